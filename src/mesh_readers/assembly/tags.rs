//! Gives each cell or face one tag, which stands for all the groups that it is in.

use crate::mesh::{Group, Groups};

/// A set of groups: those of an earlier set, and one more.
struct Combination {
    earlier: usize,
    group: Option<u32>,
    /// The latest combination that extends this one.
    extension: usize,
}

pub struct Tagger {
    groups: Vec<Group>,
    combinations: Vec<Combination>,
    combination_of_member: Vec<usize>,
}

impl Tagger {
    pub fn new(members: usize) -> Self {
        let empty = Combination { earlier: 0, group: None, extension: 0 };
        Self { groups: Vec::new(), combinations: vec![empty], combination_of_member: vec![0; members] }
    }

    pub fn groups(&self) -> &[Group] {
        &self.groups
    }

    /// Adds a group unless it is empty, and tells whether it did. `members` may repeat.
    pub fn add(&mut self, mut group: Group, members: impl IntoIterator<Item = usize>) -> bool {
        let index = Some(self.groups.len() as u32);
        for member in members {
            let current = self.combination_of_member[member];
            if self.combinations[current].group == index {
                continue;
            }
            if self.combinations[self.combinations[current].extension].group != index {
                self.combinations[current].extension = self.combinations.len();
                self.combinations.push(Combination { earlier: current, group: index, extension: 0 });
            }
            self.combination_of_member[member] = self.combinations[current].extension;
            group.members += 1;
        }
        let has_members = group.members > 0;
        self.groups.extend(has_members.then_some(group));
        has_members
    }

    /// The groups and each member's tag. Only combinations that some member ended in get a tag.
    pub fn finish(self) -> (Groups, Vec<u32>) {
        let mut groups = Groups { groups: self.groups, ..Groups::default() };
        let mut tag_of_combination = vec![None; self.combinations.len()];
        tag_of_combination[0] = Some(0);
        let tags = self.combination_of_member.iter().map(|&combination| {
            *tag_of_combination[combination].get_or_insert_with(|| {
                let chain = std::iter::successors(Some(&self.combinations[combination]), |link| {
                    Some(&self.combinations[link.earlier])
                });
                let mut set: Vec<u32> = chain.map_while(|link| link.group).collect();
                set.reverse();
                groups.tags.push(set);
                groups.tags.len() as u32 - 1
            })
        });
        let tags = tags.collect();
        (groups, tags)
    }
}
