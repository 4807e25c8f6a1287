//! Building a solver, in two steps with a round of messages between them.

use super::stars::{GhostCorner, Stars, corner_masses};
use super::storage::{Block, Cells, Corner, motion_row};
use super::surface::{Conditions, Faces, Subface, Surface};
use super::{Fixed, Solver, Worker, Workers};
use crate::deck::Source;
use crate::mesh::{Layout, Piece};
use crate::physics::eos::Eos;
use crate::scheme::element::{sum, weighted_sum};
use crate::scheme::{CellState, Conserved, Options};
use crate::simd::{InstructionSet, LANES, Lanes, Vector};
use bytemuck::zeroed_vec;
use std::sync::Mutex;

/// A cell's initial state at its Gauss points.
pub struct InitialCell<const D: usize, const N: usize> {
    pub material: u16,
    pub masses: [f64; N],
    pub values: Conserved<[f64; N], D>,
}

pub struct Physics {
    pub options: Options,
    pub materials: Vec<Eos>,
    pub source: Source,
    pub conditions: Conditions,
}

/// A solver that does not know its ghosts yet.
pub struct Draft<'a, const D: usize, const N: usize> {
    piece: &'a Piece,
    layout: Layout,
    blocks: Vec<Block<N>>,
    states: Vec<CellState<Lanes, D, N>>,
    faces: Faces<D>,
    subfaces: Vec<(Subface, u32)>,
}

impl<'a, const D: usize, const N: usize> Draft<'a, D, N> {
    /// `initial` is called for the piece's cells in their order.
    pub fn new<E>(
        piece: &'a Piece,
        layout: Layout,
        initial: impl Fn(usize) -> Result<InitialCell<D, N>, E>,
    ) -> Result<Self, E> {
        let mut blocks: Vec<Block<N>> = zeroed_vec(layout.blocks());
        let mut states: Vec<CellState<Lanes, D, N>> = zeroed_vec(layout.blocks());
        for cell in 0..piece.cells.len() {
            let InitialCell { material, masses, values } = initial(cell)?;
            let mut state = CellState { mean: Conserved::filled(0.0), deviations: values };
            for (mean, field) in state.mean.fields_mut().iter_mut().zip(state.deviations.fields_mut()) {
                // About the first point, so that a uniform field has exactly its value and no slope.
                *mean = field[0] + weighted_sum(&masses, &field.map(|value| value - field[0])) / sum(&masses);
                *field = field.map(|value| value - *mean);
            }
            let (index, lanes) = layout.lanes_of(cell);
            let block = &mut blocks[index];
            block.filled += 1;
            if !block.present_materials[..block.material_count].contains(&material) {
                block.present_materials[block.material_count] = material;
                block.material_count += 1;
            }
            for lane in lanes {
                states[index].set_lane(lane, &state);
                (block.ids[lane], block.material[lane]) = (piece.cells[cell].id, material.into());
                for j in 0..N {
                    block.gauss_masses[j][lane] = masses[j];
                    block.nodes[j][lane] = layout.slot_of_node[piece.corners[cell][j] as usize];
                }
            }
        }
        let (faces, subfaces) = Faces::new(piece, &layout);
        Ok(Self { piece, layout, blocks, states, faces, subfaces })
    }

    /// The `(item, node)` pairs of the corners that may touch another rank.
    pub fn corner_items(&self) -> impl Iterator<Item = (u32, u32)> {
        (self.layout.first_seam_block()..self.blocks.len())
            .flat_map(|block| block * LANES..block * LANES + self.blocks[block].filled)
            .flat_map(|slot| (0..N).map(move |j| (slot, j)))
            .map(|(slot, j)| {
                (Corner::<N>::new(slot, j).0, self.piece.corners[self.layout.cell_in_slot[slot] as usize][j])
            })
    }

    pub fn describe_corner(&self, item: u32) -> GhostCorner {
        let corner = Corner::<N>(item);
        let cell =
            &self.piece.cells[self.layout.cell_in_slot[corner.block() * LANES + corner.lane()] as usize];
        let mass = corner_masses(&self.blocks[corner.block()], corner.lane())[corner.j()];
        GhostCorner { node: cell.nodes[corner.j()], key: 8 * cell.id + corner.j() as u64, mass }
    }

    /// The `(item, node)` pairs of the boundary subfaces.
    pub fn subface_items(&self) -> impl Iterator<Item = (u32, u32)> {
        (0..).zip(self.subfaces.iter().map(|subface| subface.1))
    }

    pub fn describe_subface(&self, item: u32) -> Subface {
        self.subfaces[item as usize].0
    }

    /// `on_any_rank` tells whether what it is given holds on some rank. The solver must be rewound before use.
    pub fn finish(
        self,
        physics: Physics,
        instructions: InstructionSet,
        (ghost_corners, ghost_subfaces): (&[GhostCorner], &[Subface]),
        on_any_rank: impl FnOnce(bool) -> bool,
    ) -> Solver<D, N> {
        let Self { piece, layout, blocks, states, faces, subfaces } = self;
        let Physics { options, materials, source, conditions } = physics;
        let stars = Stars::new(piece, &layout, &blocks, ghost_corners);
        let subfaces: Vec<_> =
            subfaces.into_iter().map(|subface| subface.0).chain(ghost_subfaces.iter().copied()).collect();
        let (mut surface, subface_areas) = Surface::new(piece, &layout, faces, &subfaces, conditions);
        surface.moves = on_any_rank(surface.moves);

        let node_rows = || zeroed_vec::<[Lanes; LANES]>(layout.node_blocks);
        let mut motion = [node_rows(), node_rows(), node_rows()];
        for (point, &slot) in piece.points.iter().zip(&layout.slot_of_node) {
            motion[0].as_flattened_mut()[slot as usize].0 =
                motion_row::<_, D>(Vector::from_slice(point), Vector::ZERO);
        }
        let with_ghosts = blocks.len() + ghost_corners.len().div_ceil(N * LANES);
        let worker = |_| Mutex::new(Worker { ring: zeroed_vec(layout.ring), tally: Default::default() });
        Solver {
            cells: Cells {
                start: states,
                next: zeroed_vec(blocks.len()),
                means: zeroed_vec(blocks.len() + ghost_corners.len().div_ceil(LANES)),
                volume_fluxes: zeroed_vec(with_ghosts),
                fluxes: Vec::with_capacity(blocks.len()),
            },
            bounds: [node_rows(), node_rows()],
            node_factors: Vec::with_capacity(layout.node_blocks * LANES),
            constraints: (0..surface.nodes.len())
                .map(|node| surface.constraint(node, &subface_areas, &motion[0], 0.0))
                .collect(),
            reactions: vec![[Vector::ZERO; 2]; surface.nodes.len()],
            seam: zeroed_vec(with_ghosts - layout.first_seam_block()),
            workers: Workers((0..rayon::current_num_threads()).map(worker).collect()),
            motion,
            subface_areas,
            fixed: Fixed { instructions, options, materials, source, layout, blocks, stars, surface },
        }
    }
}
