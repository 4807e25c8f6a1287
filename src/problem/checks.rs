//! What can be checked of a deck only once the mesh is known.

use crate::deck::{Boundary, Deck, Formula};
use crate::mesh::{INTERIOR, Piece, face_corner, show_point};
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
    for (index, cell) in piece.cells.iter().enumerate() {
        for (key, formulas) in [
            ("energy", deck.source.energy.as_slice()),
            ("gravity", deck.source.gravity.as_deref().unwrap_or(&[])),
        ] {
            if !formulas.is_empty() {
                finite(formulas, piece.centre(index), &|| format!("source.{key}"))?;
            }
        }
        for face in (0..2 * dim).filter(|&face| cell.faces[face] != INTERIOR) {
            let condition = conditions.of_tag[cell.faces[face] as usize] as usize;
            let (key, formulas) = match &conditions.list[condition] {
                Boundary::Piston { velocity } => ("velocity", &velocity[..]),
                Boundary::Pressure { value } => ("value", std::slice::from_ref(value)),
                Boundary::Wall | Boundary::Free => continue,
            };
            let name = || {
                format!(
                    "boundaries.{}.{key}",
                    deck.boundaries.get_index(condition).map_or("", |entry| entry.0)
                )
            };
            for k in 0..1 << (dim - 1) {
                finite(
                    formulas,
                    piece.points[piece.corners[index][face_corner(dim, face, k)] as usize],
                    &name,
                )?;
            }
        }
    }
    Ok(())
}
