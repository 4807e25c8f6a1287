//! The exact solution of a run on its mesh.

use super::misfit::Judge;
use super::{Domain, Exact, Face};
use crate::deck::Deck;
use crate::mesh::{BoundaryFace, Catalogue, Piece, is_on_axis, show_point};
use crate::parallel::Ranks;
use crate::problem::{conditions, name_of};
use crate::system::error::{Error, Result};

pub struct Reference {
    pub exact: Option<Exact>,
    /// Why the errors against it are not those of the scheme.
    pub notice: Option<String>,
}

impl Reference {
    /// Collective.
    pub fn new(ranks: Ranks, deck: &Deck, catalogue: &Catalogue, piece: &Piece) -> Result<Self> {
        let [min, max] = ranks.extent(piece.extent());
        let faces = piece.boundary_faces().map(|face| Face(face.points)).collect();
        let domain = Domain { dim: piece.dim, min, max, faces, ranks };
        let exact = Exact::from_deck(deck, &domain)?;
        let Some((named, symmetry)) = exact.as_ref().and_then(|exact| Some((exact, exact.symmetry()?)))
        else {
            return Ok(Self { exact, notice: None });
        };
        let (judge, conditions) = (
            Judge::new(named, &symmetry, &domain, &piece.periods, deck.time.end),
            conditions(deck, catalogue)?,
        );
        let on_axis = |&BoundaryFace { points: [from, to, ..], .. }: &BoundaryFace| {
            deck.mesh.is_axisymmetric() && is_on_axis(from[0].max(to[0]), (to[1] - from[1]).abs())
        };
        let breaches = piece.boundary_faces().filter(|face| !on_axis(face)).filter_map(|face| {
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
