//! Abaqus input files, flat or as an assembly of instances of parts.

mod cards;
mod placement;
mod scope;
mod sets;
mod topology;

use super::Checked;
use super::draft::{Draft, Members, Set};
use cards::Card;
use placement::Placement;
use scope::{Named, Scope, add_to_set};
use sets::Instance;
use std::collections::BTreeSet;
use std::path::Path;

/// Keywords that make or move nodes and elements by rules, without which the mesh would be wrong.
const GENERATORS: [&str; 6] = ["NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY"];

pub fn read(path: &Path, bytes: &[u8]) -> Checked<Draft> {
    let cards = cards::read(path, bytes)?;
    if cards.is_empty() {
        return Err(
            "not Abaqus input: it has no *keywords (AVS UCD files, also named .inp, are not read)".into()
        );
    }
    let outline = Outline::of(&cards)?;
    let mut draft = Draft::default();
    let mut instances = Vec::new();
    let mut blocks = Named::new();
    for Body { name, placement, cards } in outline.bodies()? {
        let first = draft.elements.len() as u32;
        let mut scope = Scope::read(&cards, &placement, &mut draft)?;
        sets::read(&cards, &mut scope, &[], &draft)?;
        add_to_set(&mut blocks, name, first..draft.elements.len() as u32);
        instances.push(Instance { name: name.into(), scope });
    }
    let mut model = Scope::read(&outline.model, &Placement::IDENTITY, &mut draft)?;
    sets::read(&outline.model, &mut model, &instances, &draft)?;

    let mut element_sets = visible(&model, &instances, |scope| &scope.elements.sets);
    for name in surface_scaffolding(&cards) {
        element_sets.retain(|key, _| key.rsplit('.').next() != Some(&name));
    }
    if instances.len() > 1 {
        blocks.append(&mut element_sets);
        element_sets = blocks;
    }
    publish(&mut draft, element_sets, Members::Elements);
    publish(&mut draft, visible(&model, &instances, |scope| &scope.surfaces), Members::Faces);
    publish(&mut draft, visible(&model, &instances, |scope| &scope.node_surfaces), Members::Nodes);
    publish(&mut draft, visible(&model, &instances, |scope| &scope.nodes.sets), Members::Nodes);
    Ok(draft)
}

/// A `*Part` or `*Instance` card, and the cards up to its end.
type Section<'a> = (&'a Card, Vec<&'a Card>);

#[derive(Default)]
struct Outline<'a> {
    parts: Vec<Section<'a>>,
    instances: Vec<Section<'a>>,
    model: Vec<&'a Card>,
}

/// The cards that make one instance.
struct Body<'a> {
    name: &'a str,
    placement: Placement,
    cards: Vec<&'a Card>,
}

impl<'a> Outline<'a> {
    fn of(cards: &'a [Card]) -> Checked<Self> {
        let mut outline = Self::default();
        let mut rest = cards;
        while let [card, following @ ..] = rest {
            rest = following;
            match card.keyword.as_str() {
                keyword @ ("PART" | "INSTANCE") => {
                    let (inside, after) = following.split_at(length_of_section(card, following)?);
                    let sections =
                        if keyword == "PART" { &mut outline.parts } else { &mut outline.instances };
                    sections.push((card, inside.iter().collect()));
                    rest = after;
                }
                "ASSEMBLY" => _ = length_of_section(card, following)?,
                _ => outline.model.push(card),
            }
        }
        match cards.iter().find(|card| GENERATORS.contains(&card.keyword.as_str())) {
            Some(card) => Err(card.heading.locate(format!(
                "*{} is not supported: export the mesh with its nodes and elements listed",
                card.keyword
            ))),
            None => Ok(outline),
        }
    }

    fn bodies(&self) -> Checked<Vec<Body<'a>>> {
        // Some exporters write parts and no assembly.
        if self.instances.is_empty() {
            let in_place = |(part, cards): &Section<'a>| Body {
                name: part.parameter("name").unwrap_or("Part"),
                placement: Placement::IDENTITY,
                cards: cards.clone(),
            };
            return Ok(self.parts.iter().map(in_place).collect());
        }
        self.instances.iter().map(|instance| self.body(instance)).collect()
    }

    fn body(&self, (instance, own): &Section<'a>) -> Checked<Body<'a>> {
        let part = instance.required("part")?;
        let (_, inherited) = self
            .parts
            .iter()
            .find(|(card, _)| card.parameter("name").is_some_and(|name| name.eq_ignore_ascii_case(part)))
            .ok_or_else(|| instance.heading.locate(format!("there is no part {part}")))?;
        Ok(Body {
            name: instance.required("name")?,
            placement: Placement::of_instance(instance)?,
            cards: [&inherited[..], own].concat(),
        })
    }
}

fn length_of_section(opening: &Card, following: &[Card]) -> Checked<usize> {
    let keyword = &opening.keyword;
    following.iter().position(|card| card.keyword.strip_prefix("END") == Some(keyword)).ok_or_else(|| {
        opening.heading.locate(format!("*{keyword} has no *END {keyword}; is the file truncated?"))
    })
}

/// The sets of one family under the names that a deck can use. An instance's set keeps its own
/// name, for all instances together, and is also `instance.set` where that name is ambiguous.
fn visible<T: Ord + Copy>(
    model: &Scope,
    instances: &[Instance],
    family: fn(&Scope) -> &Named<T>,
) -> Named<T> {
    let mut sets = family(model).clone();
    for instance in instances {
        for (key, (name, members)) in family(&instance.scope) {
            let hidden = family(model).contains_key(key);
            if !hidden {
                add_to_set(&mut sets, name, members.iter().copied());
            }
            if hidden || instances.len() > 1 {
                add_to_set(&mut sets, &format!("{}.{name}", instance.name), members.iter().copied());
            }
        }
    }
    sets
}

/// The element sets, in capitals, that a preprocessor made only to define its surfaces.
fn surface_scaffolding(cards: &[Card]) -> Vec<String> {
    let with = |keyword: &'static str| cards.iter().filter(move |card| card.keyword == keyword);
    let internal: BTreeSet<String> = with("ELSET")
        .filter(|card| card.parameter("internal").is_some())
        .filter_map(|card| card.parameter("elset").map(str::to_uppercase))
        .collect();
    with("SURFACE")
        .flat_map(|card| &card.data)
        .filter_map(|line| line.fields().next().map(str::to_uppercase))
        .filter(|name| internal.contains(name))
        .collect()
}

fn publish<T>(draft: &mut Draft, sets: Named<T>, members: fn(Vec<T>) -> Members) {
    let set = |(name, list)| Set { name: Some(name), number: None, members: members(list) };
    draft.sets.extend(sets.into_values().map(set));
}
