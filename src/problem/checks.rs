//! What can be checked of a deck only once the mesh is known.

use super::boundaries::name_of;
use crate::deck::{Deck, Formula};
use crate::mesh::{Piece, show_point};
use crate::sweeps::Conditions;
use crate::system::error::{Error, Result};

pub fn gauge_outside(deck: &Deck, index: usize) -> Error {
    deck.error_at(
        &format!("gauges[{index}].at"),
        format!("{} lies outside the mesh", show_point(&deck.gauges[index].at)),
    )
}

/// The formulas of the sources and boundaries must be finite at the start.
pub fn check_formulas(deck: &Deck, piece: &Piece, conditions: &Conditions) -> Result<()> {
    let dim = piece.dim;
    let finite = |formulas: &[Formula], at: [f64; 3], key: &dyn Fn() -> String| match formulas
        .iter()
        .take(dim)
        .map(|formula| formula.eval(at, 0.0))
        .find(|value| !value.is_finite())
    {
        Some(value) => {
            Err(deck.error_at(&key(), format!("is {value} at {} and t = 0", show_point(&at[..dim]))))
        }
        None => Ok(()),
    };
    let gravity = deck.source.gravity.as_deref().unwrap_or_default();
    for (key, formulas) in [("energy", deck.source.energy.as_slice()), ("gravity", gravity)] {
        for cell in (0..piece.cells.len()).filter(|_| !formulas.is_empty()) {
            finite(formulas, piece.centre(cell), &|| format!("source.{key}"))?;
        }
    }
    for face in piece.boundary_faces() {
        let condition = conditions.of_tag[face.tag as usize] as usize;
        let Some((key, formulas)) = conditions.list[condition].formulas() else { continue };
        let name = || format!("boundaries.{}.{key}", name_of(deck, condition));
        face.points.into_iter().try_for_each(|point| finite(formulas, point, &name))?;
    }
    Ok(())
}
