//! The corners around each node, in the order of their cells' global ids. Every sum at a node runs in this
//! order on every rank that has the node, which is why results do not depend on the partition.

use super::storage::{Block, Corner, Scratch};
use crate::mesh::{Layout, Piece};
use crate::simd::{LANES, Lanes, Pack, Simd, for_each_unrolled, prefetch, zeroed_vec};
use bytemuck::{Pod, Zeroable};
use std::marker::PhantomData;
use std::mem::offset_of;
use std::ops::Range;

/// Where a corner's balance waits: its row and its ninth entry, in bytes over eight from the start of the ring or
/// of the seam's scratch space. Since a row lies on a cache line, its lowest bit is free to mark the seam.
#[derive(Clone, Copy, Zeroable)]
struct Place {
    row: u32,
    ninth: u32,
}

/// A ring and the seam's scratch space, which hold every [`Place`].
#[derive(Clone, Copy)]
pub struct ScratchSpace<'a> {
    /// The second is one number short, to make up for the mark.
    starts: [*const f64; 2],
    borrowed: PhantomData<&'a f64>,
}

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
    places: Vec<Place>,
    /// The least lengths of a ring and of the seam's scratch space, in blocks.
    lengths: [usize; 2],
    /// Its share of the node's mass. Empty where the cells count equally.
    pub shares: Vec<f64>,
}

pub fn corner_mass<const D: usize, const N: usize>(block: &Block<D, N>, j: usize, lane: usize) -> f64 {
    block.inertia.mass[lane] * block.inertia.shares[j][lane]
}

impl Stars {
    pub fn new<const D: usize, const N: usize>(
        piece: &Piece,
        layout: &Layout,
        blocks: &[Block<D, N>],
        ghosts: &[GhostCorner],
        by_mass: bool,
    ) -> Self {
        let ghost_slot =
            |ghost: &GhostCorner| layout.slot_of_node[piece.node_ids.partition_point(|&id| id < ghost.node)];
        let mut starts = vec![0u32; layout.node_blocks * LANES + 1];
        let own_slots = (0..piece.cells.len()).flat_map(|cell| piece.corners_of(cell));
        let own_slots = own_slots.map(|&node| layout.slot_of_node[node as usize]);
        own_slots.chain(ghosts.iter().map(ghost_slot)).for_each(|slot| starts[slot as usize + 1] += 1);
        (1..starts.len()).for_each(|slot| starts[slot] += starts[slot - 1]);

        let (count, mut ends) = (starts[starts.len() - 1] as usize, starts.clone());
        let mut stars = Self {
            starts,
            cells: zeroed_vec(count),
            places: zeroed_vec(count),
            lengths: [0; 2],
            shares: vec![0.0; if by_mass { count } else { 0 }],
        };
        let mut append = |node_slot: u32, row: usize, corner: Corner<N>, mass: f64| {
            let entry = ends[node_slot as usize] as usize;
            ends[node_slot as usize] += 1;
            let in_seam = corner.block().checked_sub(layout.first_seam_block());
            let (space, block) =
                in_seam.map_or_else(|| (0, corner.block() % layout.ring), |block| (1, block));
            stars.lengths[space] = stars.lengths[space].max(block + 1);
            let offset = |field: usize, size: usize| {
                let bytes = block * size_of::<Scratch<Lanes, D, N>>()
                    + field
                    + (corner.j() * LANES + corner.lane()) * size;
                u32::try_from(bytes / 8 + space).expect("a rank's seam takes under 32 GB")
            };
            let place = Place {
                row: offset(offset_of!(Scratch<Lanes, D, N>, balance_rows), size_of::<Lanes>()),
                ninth: offset(offset_of!(Scratch<Lanes, D, N>, balance_ninths), size_of::<f64>()),
            };
            (stars.cells[entry], stars.places[entry]) = (row as u32, place);
            if by_mass {
                stars.shares[entry] = mass;
            }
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
            for j in 0..N {
                append(
                    block.nodes.row(j, lane) as u32,
                    slot as usize,
                    Corner::new(slot as usize, j),
                    corner_mass(block, j, lane),
                );
            }
        }
        for node in (0..layout.node_blocks * LANES).filter(|_| by_mass) {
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

    /// For the block of nodes that begins at this slot.
    #[inline(always)]
    pub fn prefetch(&self, node_slot: usize) {
        prefetch(self.starts.get(node_slot + 4 * LANES));
        prefetch(
            self.starts
                .get(node_slot)
                .and_then(|&start| self.places[start as usize..].first_chunk::<{ 8 * LANES }>()),
        );
    }

    pub fn scratch_space<'a, const D: usize, const N: usize>(
        &self,
        ring: &'a [Scratch<Lanes, D, N>],
        seam: &'a [Scratch<Lanes, D, N>],
    ) -> ScratchSpace<'a> {
        assert!(ring.len() >= self.lengths[0] && seam.len() >= self.lengths[1]);
        ScratchSpace {
            starts: [ring.as_ptr().cast(), seam.as_ptr().cast::<f64>().wrapping_sub(1)],
            borrowed: PhantomData,
        }
    }

    /// The sum of a node's balances: their first eight entries, and their ninth.
    #[inline(always)]
    pub fn balance<S: Simd>(&self, simd: S, node_slot: usize, scratch: ScratchSpace) -> (Pack<S>, f64) {
        let (mut row, mut ninth) = (Pack::splat(simd, 0.0), 0.0);
        for_each_unrolled(
            &self.places[self.around(node_slot)],
            #[inline(always)]
            |place| {
                let start = scratch.starts[place.row as usize & 1];
                // SAFETY: `new` put every place on these fields of blocks that `scratch_space` has found to exist.
                unsafe {
                    row += Pack::load(simd, &*start.wrapping_add(place.row as usize).cast());
                    ninth += *start.wrapping_add(place.ninth as usize);
                }
            },
        );
        (row, ninth)
    }

    /// The corner of an entry, among all `blocks` blocks and the ghosts.
    pub fn corner<const D: usize, const N: usize>(&self, entry: usize, blocks: usize) -> Corner<N> {
        let row = self.cells[entry] as usize;
        let within_block = self.places[entry].row as usize * 8 % size_of::<Scratch<Lanes, D, N>>();
        match row.checked_sub(blocks * LANES) {
            Some(ghost) => Corner::ghost(blocks, ghost),
            None => Corner::new(
                row,
                (within_block - offset_of!(Scratch<Lanes, D, N>, balance_rows)) / size_of::<[Lanes; LANES]>(),
            ),
        }
    }
}
