//! The corners around each node, in the order of their cells' global ids. Every sum at a node runs in this
//! order on every rank that has the node, which is why results do not depend on the partition.

use super::storage::{Block, Corner};
use crate::mesh::{Layout, Piece};
use crate::scheme::element::to_gauss;
use crate::simd::{LANES, each};
use bytemuck::{Pod, Zeroable};
use std::ops::Range;

/// Marks a corner whose balance waits in the seam's scratch space, not in a ring.
pub const IN_SEAM: u32 = 1 << 31;

/// A corner, as it is described to the other ranks at its node.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct GhostCorner {
    pub node: u64,
    /// Eight times the cell's global id, plus the corner.
    pub key: u64,
    pub mass: f64,
}

/// Ghost corners are numbered on from the rank's own, as if they filled further blocks of the seam.
pub struct Stars {
    starts: Vec<u32>,
    /// Each corner's row among the cell means.
    pub cells: Vec<u32>,
    /// Its [`Corner`] in the scratch space.
    pub scratch: Vec<u32>,
    /// Its share of the node's mass.
    pub shares: Vec<f64>,
}

pub fn corner_masses<const N: usize>(block: &Block<N>, lane: usize) -> [f64; N] {
    to_gauss(each!(q => block.gauss_masses[q][lane]))
}

impl Stars {
    pub fn new<const N: usize>(
        piece: &Piece,
        layout: &Layout,
        blocks: &[Block<N>],
        ghosts: &[GhostCorner],
    ) -> Self {
        let ghost_slot =
            |ghost: &GhostCorner| layout.slot_of_node[piece.node_ids.partition_point(|&id| id < ghost.node)];
        let mut starts = vec![0u32; layout.node_blocks * LANES + 1];
        let own_slots = (0..piece.cells.len()).flat_map(|cell| piece.corners_of(cell));
        let own_slots = own_slots.map(|&node| layout.slot_of_node[node as usize]);
        own_slots.chain(ghosts.iter().map(ghost_slot)).for_each(|slot| starts[slot as usize + 1] += 1);
        (1..starts.len()).for_each(|slot| starts[slot] += starts[slot - 1]);

        let (count, mut ends) = (starts[starts.len() - 1] as usize, starts.clone());
        let mut stars =
            Self { starts, cells: vec![0; count], scratch: vec![0; count], shares: vec![0.0; count] };
        let mut append = |node_slot: u32, row: usize, corner: Corner<N>, mass: f64| {
            let entry = ends[node_slot as usize] as usize;
            ends[node_slot as usize] += 1;
            let scratch = match corner.block().checked_sub(layout.first_seam_block()) {
                Some(block) => corner.in_block(block).0 | IN_SEAM,
                None => corner.in_block(corner.block() % layout.ring).0,
            };
            (stars.cells[entry], stars.scratch[entry], stars.shares[entry]) = (row as u32, scratch, mass);
        };
        let mut waiting: Vec<_> = ghosts.iter().enumerate().collect();
        waiting.sort_unstable_by_key(|(_, ghost)| std::cmp::Reverse(ghost.key));
        for cell in 0..=piece.cells.len() {
            let key = piece.cells.get(cell).map_or(u64::MAX, |cell| 8 * cell.id);
            while let Some((index, ghost)) = waiting.pop_if(|(_, ghost)| ghost.key < key) {
                append(
                    ghost_slot(ghost),
                    blocks.len() * LANES + index,
                    Corner::ghost(blocks.len(), index),
                    ghost.mass,
                );
            }
            let Some(&slot) = layout.slot_of_cell.get(cell) else { break };
            let (block, lane) = (&blocks[slot as usize / LANES], slot as usize % LANES);
            for (j, mass) in corner_masses(block, lane).into_iter().enumerate() {
                append(block.nodes[j][lane], slot as usize, Corner::new(slot as usize, j), mass);
            }
        }
        for node in 0..layout.node_blocks * LANES {
            let entries = stars.around(node);
            let mass: f64 = stars.shares[entries.clone()].iter().sum();
            stars.shares[entries].iter_mut().for_each(|share| *share /= mass);
        }
        stars
    }

    #[inline(always)]
    pub fn around(&self, node_slot: usize) -> Range<usize> {
        self.starts[node_slot] as usize..self.starts[node_slot + 1] as usize
    }

    /// The corner of an entry, among all `blocks` blocks and the ghosts.
    pub fn corner<const N: usize>(&self, entry: usize, blocks: usize) -> Corner<N> {
        let row = self.cells[entry] as usize;
        match row.checked_sub(blocks * LANES) {
            Some(ghost) => Corner::ghost(blocks, ghost),
            None => Corner::new(row, Corner::<N>(self.scratch[entry]).j()),
        }
    }
}
