//! The faces on the boundary of the domain.

use super::ghosts::Subface;
use super::rows::{Rows, motion_of};
use crate::mesh::{INTERIOR, Layout, Piece, face_corner};
use crate::scheme::geometry::face_subfaces;
use crate::simd::{Vector, each};
use crate::system::team;

/// A rank's own boundary faces. Each has 2^(D − 1) subfaces, which are numbered face by face.
pub struct Faces<const D: usize> {
    node_slots: Vec<[u32; 4]>,
}

impl<const D: usize> Faces<D> {
    pub const SUBFACES: usize = 1 << (D - 1);

    /// Also returns each subface with its node's index in the piece.
    pub fn new(piece: &Piece, layout: &Layout) -> (Self, Vec<(Subface, u32)>) {
        let (mut node_slots, mut subfaces) = (Vec::new(), Vec::new());
        for (cell, corners) in piece.cells.iter().zip(&piece.corners) {
            for face in (0..2 * D).filter(|&face| cell.faces[face] != INTERIOR) {
                let nodes: [u32; 4] = each!(k => corners[face_corner(D, face, k % Self::SUBFACES)]);
                let areas = face_subfaces::<f64, D>(
                    nodes.map(|node| Vector::from_slice(&piece.points[node as usize])),
                );
                node_slots.push(nodes.map(|node| layout.slot_of_node[node as usize]));
                subfaces.extend((0..Self::SUBFACES).map(|k| {
                    let (node, key) =
                        (piece.node_ids[nodes[k] as usize], 32 * cell.id + (4 * face + k) as u64);
                    (Subface { node, key, tag: cell.faces[face].into(), area: areas[k].in_3d() }, nodes[k])
                }));
            }
        }
        (Self { node_slots }, subfaces)
    }

    pub fn subface_count(&self) -> usize {
        self.node_slots.len() * Self::SUBFACES
    }

    pub fn measure(&self, motion: &[Rows], areas: &mut [Vector<f64, D>]) {
        const FACES_PER_TASK: usize = 256;
        let tasks =
            self.node_slots.chunks(FACES_PER_TASK).zip(areas.chunks_mut(FACES_PER_TASK * Self::SUBFACES));
        team::share(tasks, |(faces, areas)| {
            for (slots, areas) in faces.iter().zip(areas.chunks_exact_mut(Self::SUBFACES)) {
                let x = each!(k => motion_of(motion, slots[k] as usize).x);
                areas.copy_from_slice(&face_subfaces(x)[..Self::SUBFACES]);
            }
        });
    }
}
