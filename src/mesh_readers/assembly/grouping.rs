//! Sorts a file's sets into blocks of cells and groups of boundary faces.

use super::faces::Boundary;
use super::tags::Tagger;
use crate::mesh::Group;
use crate::mesh_readers::draft::{Element, Members, Set};

pub struct Grouping {
    pub blocks: Tagger,
    pub boundaries: Tagger,
    pub notices: Vec<String>,
}

/// The cells are the `elements` of dimension `dim`.
pub fn group(mut sets: Vec<Set>, elements: &[Element], boundary: &Boundary, dim: usize) -> Grouping {
    let mut cell_count = 0;
    let cell_of_element: Vec<Option<u32>> = elements
        .iter()
        .map(|element| {
            let is_cell = element.kind.dim() == dim;
            cell_count += u32::from(is_cell);
            is_cell.then(|| cell_count - 1)
        })
        .collect();
    let mut blocks = Tagger::new(cell_count as usize);
    let mut boundaries = Tagger::new(boundary.faces.len());
    let (mut unused, mut hidden) = (Vec::new(), Vec::new());

    // Node sets come last, so that they yield their labels to groups that name their faces.
    sets.sort_by_key(|set| matches!(set.members, Members::Nodes(_)));
    for Set { name, number, members } in sets {
        let group = Group { name, number, members: 0 };
        let is_used = match members {
            Members::Elements(indices) => {
                let cells =
                    indices.iter().filter_map(|&index| Some(cell_of_element[index as usize]? as usize));
                let faces = indices
                    .iter()
                    .map(|&index| &elements[index as usize])
                    .filter(|element| element.kind.dim() + 1 == dim)
                    .filter_map(|element| boundary.find(element.as_face()?));
                blocks.add(group.clone(), cells) | boundaries.add(group.clone(), faces)
            }
            Members::Faces(keys) => {
                boundaries.add(group.clone(), keys.into_iter().filter_map(|key| boundary.find(key)))
            }
            Members::Nodes(mut nodes) => {
                let Some(unique) = with_free_labels(&group, boundaries.groups()) else {
                    hidden.push(group);
                    continue;
                };
                nodes.sort_unstable();
                nodes.dedup();
                boundaries.add(unique, boundary.spanned_by(&nodes))
            }
        };
        if !is_used {
            unused.push(group);
        }
    }
    // A node set may share its name with a block, which is still there.
    unused
        .retain(|group| group.name.is_none() || blocks.groups().iter().all(|block| block.name != group.name));
    let notices = [
        left_out("groups that hold no cell and no boundary face", &unused),
        left_out("node sets with the name or number of another boundary", &hidden),
    ];
    Grouping { blocks, boundaries, notices: notices.into_iter().flatten().collect() }
}

/// The group without the name or number that another has taken, unless that leaves it neither.
fn with_free_labels(group: &Group, others: &[Group]) -> Option<Group> {
    let name = group.name.clone().filter(|_| others.iter().all(|other| other.name != group.name));
    let number = group.number.filter(|_| others.iter().all(|other| other.number != group.number));
    (name.is_some() || number.is_some()).then_some(Group { name, number, members: 0 })
}

fn left_out(what: &str, groups: &[Group]) -> Option<String> {
    const MOST_LISTED: usize = 8;
    let mut labels: Vec<String> = groups.iter().take(MOST_LISTED).map(Group::to_string).collect();
    if groups.len() > MOST_LISTED {
        labels.push(format!("and {} more", groups.len() - MOST_LISTED));
    }
    (!groups.is_empty()).then(|| format!("{what} are left out: {}", labels.join(", ")))
}
