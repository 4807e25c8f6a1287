//! `mesh.refine` for a mesh file: each rank cuts its own cells.
//!
//! Children follow each other in the order of their parents. New nodes follow the old ones, in the order of the old
//! nodes that they lie between. So neither depends on the ranks.

use crate::math::space::{Vector, mean};
use crate::mesh::children::{Child, Site, best_way, children, corners_in};
use crate::mesh::{Catalogue, Cell, Curve, Groups, INTERIOR, Label, Piece, Shape, middle_sites};
use crate::parallel::{Ranks, holder_of};
use bytemuck::{Pod, Zeroable};
use std::array::from_fn;

/// Some cells of a mesh that may be cut further.
pub struct Coarse {
    pub catalogue: Catalogue,
    pub piece: Piece,
    /// For each cell, or none if the whole mesh is straight.
    pub curves: Vec<Curve>,
}

/// The ids of the two or four nodes around a new one, ascending. Inside a hexahedron: its lowest, and the cell's.
type Key = [u64; 4];
const VACANT: u64 = u64::MAX;

/// Cells that share a node place it alike but for rounding, so the one with the lowest id decides.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Proposal {
    key: Key,
    cell: u64,
    place: Vector,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct NewNode {
    id: u64,
    place: Vector,
}

fn key(cell: &Cell, site: Site) -> Key {
    let mut nodes: [u64; 8] =
        from_fn(|corner| if site >> corner & 1 == 1 { cell.nodes[corner] } else { VACANT });
    nodes.sort_unstable();
    if nodes[4] == VACANT { from_fn(|k| nodes[k]) } else { [nodes[0], VACANT, cell.id, 0] }
}

/// Sorts them, and keeps the one that decides for each key.
fn settle(proposals: &mut Vec<Proposal>) {
    proposals.sort_unstable_by_key(|proposal| (proposal.key, proposal.cell));
    proposals.dedup_by_key(|proposal| proposal.key);
    proposals.shrink_to_fit();
}

fn find(proposals: &[Proposal], key: Key) -> usize {
    proposals.partition_point(|proposal| proposal.key < key)
}

/// For each shape by its VTK type.
fn by_shape<T>(make: impl Fn(Shape) -> T) -> Vec<Option<T>> {
    (0..=Shape::Pyramid as u32).map(|code| Shape::from_vtk(code).map(&make)).collect()
}

pub fn child_count(cell: Label) -> u64 {
    if cell.shape() == Shape::Pyramid { 10 } else { 1 << cell.shape().dim() }
}

impl Coarse {
    /// Halves every edge, so many times. Collective.
    pub fn refined(self, ranks: Ranks, times: u32) -> Self {
        (1..=times).fold(self, |mesh, time| mesh.cut(ranks, time < times))
    }

    /// The children get curves only if asked, as those are large.
    pub fn cut(mut self, ranks: Ranks, keeps_curves: bool) -> Self {
        let (proposals, new_nodes) = self.number_nodes(ranks);
        let first_children = self.number_children(ranks);
        let (Self { mut catalogue, piece, curves }, tables) =
            (self, by_shape(|shape| [0, 1, 2].map(|way| children(shape, way))));
        let mut cells = Vec::with_capacity(piece.cells.iter().map(child_count).sum::<u64>() as usize);
        let mut child_curves = Vec::new();
        for (index, (cell, first)) in piece.whole_cells().zip(first_children).enumerate() {
            let way = best_way(cell.shape(), &piece.corners[index].map(|node| piece.points[node as usize]));
            let node = |site: Site| match site.is_power_of_two() {
                true => cell.nodes[site.ilog2() as usize],
                false => new_nodes[find(&proposals, key(&cell, site))].id,
            };
            for (id, Child { shape, corners, faces }) in
                (first..).zip(&tables[cell.vtk_type as usize].as_ref().expect("a shape")[way])
            {
                let nodes = from_fn(|j| if j < 1 << piece.dim { node(corners[j]) } else { 0 });
                let faces = faces.map(|face| face.map_or(INTERIOR, |face| cell.faces[face]));
                cells.push(Cell { id, nodes, faces, block: cell.block, vtk_type: *shape as u32 });
                child_curves
                    .extend(curves.get(index).filter(|_| keeps_curves).map(|curve| curve.part(*corners)));
            }
        }
        drop((proposals, curves));
        count_members(ranks, &mut catalogue.blocks, cells.iter().map(|cell| cell.block));
        count_members(
            ranks,
            &mut catalogue.boundaries,
            cells.iter().flat_map(|cell| cell.faces).filter(|&tag| tag != INTERIOR),
        );

        // The ids of the old nodes ascend, and so do those of the new ones after them.
        let (dim, mut points) = (piece.dim, piece.points);
        points.extend(new_nodes.iter().map(|node| node.place));
        drop((piece.cells, piece.corners, new_nodes));
        let Ok(piece) = Piece::new(dim, cells, |_| Ok::<_, std::convert::Infallible>(points));
        Self { catalogue, piece, curves: child_curves }
    }

    /// This rank's new nodes, in the order of their keys.
    fn number_nodes(&mut self, ranks: Ranks) -> (Vec<Proposal>, Vec<NewNode>) {
        let (piece, tables) = (&self.piece, by_shape(middle_sites));
        let sites = |shape: Shape| tables[shape as usize].as_deref().unwrap_or_default();
        let mut proposals = Vec::new();
        for (index, cell) in piece.whole_cells().enumerate() {
            proposals.extend(sites(cell.shape()).iter().map(|&site| {
                let curved =
                    self.curves.get(index).and_then(|curve| curve.place(sites(curve.shape()?), site));
                let straight = || {
                    mean(corners_in(site).map(|corner| piece.points[piece.corners[index][corner] as usize]))
                };
                Proposal { key: key(&cell, site), cell: cell.id, place: curved.unwrap_or_else(straight) }
            }));
        }
        settle(&mut proposals);
        let before = self.catalogue.nodes;
        let nodes = ranks.ask(
            &proposals,
            |proposal| holder_of(proposal.key[0], before, ranks.count()),
            |asked| {
                let mut kept = asked.to_vec();
                settle(&mut kept);
                let first = before + ranks.sum_before(kept.len() as u64);
                self.catalogue.nodes += ranks.sum(kept.len() as u64);
                let node = |index: usize| NewNode { id: first + index as u64, place: kept[index].place };
                asked.iter().map(|proposal| node(find(&kept, proposal.key))).collect()
            },
        );
        (proposals, nodes)
    }

    /// The id of each cell's first child.
    fn number_children(&mut self, ranks: Ranks) -> Vec<u64> {
        let (counts, before) = (
            Vec::from_iter(self.piece.cells.iter().map(|cell| [cell.id, child_count(cell)])),
            self.catalogue.cells,
        );
        self.catalogue.cells = ranks.sum(counts.iter().map(|count| count[1]).sum());
        ranks.offsets(&counts, before)
    }
}

fn count_members(ranks: Ranks, groups: &mut Groups, tags: impl Iterator<Item = u32>) {
    let mut counts = vec![0; groups.groups.len()];
    tags.flat_map(|tag| &groups.tags[tag as usize]).for_each(|&group| counts[group as usize] += 1);
    groups.groups.iter_mut().zip(counts).for_each(|(group, count)| group.members = ranks.sum(count));
}
