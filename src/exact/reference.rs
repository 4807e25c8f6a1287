//! The exact solution of a run on its mesh.

use super::misfit::Judge;
use super::{Domain, Exact, Face};
use crate::deck::Deck;
use crate::mesh::{Catalogue, Piece, show_point};
use crate::parallel::Ranks;
use crate::problem::{conditions, name_of};
use crate::system::error::{Error, Result};
use std::array::from_fn;

pub struct Reference {
    pub exact: Option<Exact>,
    /// Why the errors against it are not those of the scheme.
    pub notice: Option<String>,
}

impl Reference {
    /// Collective.
    pub fn new(ranks: Ranks, deck: &Deck, catalogue: &Catalogue, piece: &Piece) -> Result<Self> {
        let [min, max] = ranks.reduce(&piece.extent(), |a, b| {
            *a = [from_fn(|k| a[0][k].min(b[0][k])), from_fn(|k| a[1][k].max(b[1][k]))];
        });
        let faces = piece.boundary_faces().map(|face| Face(face.points)).collect();
        let domain = Domain { dim: piece.dim, min, max, faces, ranks };
        let exact = Exact::from_deck(deck, &domain)?;
        let Some((named, symmetry)) = exact.as_ref().and_then(|exact| Some((exact, exact.symmetry()?)))
        else {
            return Ok(Self { exact, notice: None });
        };
        let (judge, conditions) =
            (Judge::new(named, &symmetry, &domain, deck.time.end), conditions(deck, catalogue)?);
        let breaches = piece.boundary_faces().filter_map(|face| {
            let condition = conditions.of_tag[face.tag as usize] as usize;
            Some((judge.breach(&Face(face.points), &conditions.list[condition])?, condition))
        });
        let first = breaches.min_by(|a, b| a.0.0.total_cmp(&b.0.0));
        let earliest = -ranks.max(first.map_or(f64::NEG_INFINITY, |first| -first.0.0));
        let mine = first.filter(|first| first.0.0 == earliest).map(|((time, place), condition)| {
            Error::input(format!(
                "exact.solution does not fit this deck: by t = {time:.3e} it breaks the condition of the boundary `{}` \
                 at {}. The errors that are reported will include that difference",
                name_of(deck, condition),
                show_point(&place[..piece.dim])
            ))
        });
        let notice = ranks.agree(mine.map_or(Ok(()), Err)).err().map(|error| error.message);
        Ok(Self { exact, notice })
    }
}
