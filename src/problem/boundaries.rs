//! Matching the deck's boundaries with the mesh's.

use crate::deck::{Boundary, Deck};
use crate::distribute::periodic;
use crate::mesh::Catalogue;
use crate::sweeps::Conditions;
use crate::system::error::Result;

pub const DEFAULT: &str = "default";

/// The list has the deck's boundaries in their order, then a wall. Where groups overlap, the later key wins,
/// but a periodic one always.
pub fn conditions(deck: &Deck, catalogue: &Catalogue) -> Result<Conditions> {
    let default = deck.boundaries.get_index_of(DEFAULT).unwrap_or(deck.boundaries.len());
    let mut of_tag = vec![default as u32; catalogue.boundaries.tags.len()];
    for (index, name) in (0..).zip(deck.boundaries.keys()).filter(|(_, name)| *name != DEFAULT) {
        let named = catalogue.boundaries.select(name).map_err(|others| {
            deck.error_at(
                &format!("boundaries.{name}"),
                format!("the mesh has no boundary `{name}`; {others}"),
            )
        })?;
        of_tag
            .iter_mut()
            .zip(named)
            .filter(|(_, named)| *named)
            .for_each(|(condition, _)| *condition = index);
    }
    for pair in periodic::pairs(deck, catalogue)? {
        for (tag, condition) in of_tag.iter_mut().enumerate() {
            *condition =
                if pair.sides.iter().any(|side| side[tag]) { pair.condition as u32 } else { *condition };
        }
    }
    let list = deck.boundaries.values().cloned().chain([Boundary::WALL]).collect();
    Ok(Conditions { list, of_tag, feature_angle: deck.mesh.feature_angle })
}

/// The deck's key for an entry of the list.
pub fn name_of(deck: &Deck, condition: usize) -> &str {
    deck.boundaries.get_index(condition).map_or(DEFAULT, |entry| entry.0)
}
