//! How well shaped a cell is.

use super::{Piece, Shape};
use crate::simd::Vector;

/// The least scaled Jacobian at a vertex: 1 for the regular shape, 0 or less for a flat or folded one.
pub fn quality(piece: &Piece, cell: usize) -> f64 {
    let shape = piece.cells.at(cell).shape();
    // For each vertex its neighbours, right-handed, and the determinant of those directions in the regular shape.
    let (neighbours, ideal): (&[&[usize]], f64) = match shape {
        Shape::Triangle => (&[&[1, 2], &[2, 0], &[0, 1]], 0.75f64.sqrt()),
        Shape::Quadrilateral => (&[&[1, 3], &[2, 0], &[3, 1], &[0, 2]], 1.0),
        Shape::Tetrahedron => (&[&[1, 2, 3], &[2, 0, 3], &[0, 1, 3], &[0, 2, 1]], 0.5f64.sqrt()),
        Shape::Wedge => {
            (&[&[2, 1, 3], &[0, 2, 4], &[1, 0, 5], &[4, 5, 0], &[5, 3, 1], &[3, 4, 2]], 0.75f64.sqrt())
        }
        // The apex has four edges, and is sound if the base's corners are.
        Shape::Pyramid => (&[&[1, 3, 4], &[2, 0, 4], &[3, 1, 4], &[0, 2, 4]], 0.5f64.sqrt()),
        Shape::Hexahedron => (
            &[&[1, 3, 4], &[2, 0, 5], &[3, 1, 6], &[0, 2, 7], &[7, 5, 0], &[4, 6, 1], &[5, 7, 2], &[6, 4, 3]],
            1.0,
        ),
    };
    let point =
        |vertex: usize| Vector(piece.points[piece.corners[cell][shape.corner_of_vertex()[vertex]] as usize]);
    let at_vertex = |(vertex, around): (usize, &&[usize])| {
        let [a, b, c] = [0, 1, 2]
            .map(|k| around.get(k).map_or(Vector([0.0, 0.0, 1.0]), |&other| point(other) - point(vertex)));
        a.cross(b).dot(c) / (a.length() * b.length() * c.length() * ideal)
    };
    neighbours.iter().enumerate().map(at_vertex).fold(1.0, f64::min)
}
