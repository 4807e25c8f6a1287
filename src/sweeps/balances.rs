//! Where the corners' balances wait for their nodes.

use super::rows::Rows;
use super::window::{Divisible, Window};
use crate::mesh::{BATCH, Part};
use crate::scheme::nodal_solver::{Balance, balance_entries};
use crate::simd::{LANES, Lanes, Pack, Simd, each, prefetch, prefetch_share, zeroed_vec};
use crate::system::team;

/// The balances of some blocks, as `[block][corner][lane]`.
pub struct Balances<const N: usize> {
    /// The first eight entries of each, side by side so that a node adds whole rows.
    pub rows: Vec<[Rows; N]>,
    /// Unused in 2D.
    pub ninths: Vec<[Lanes; N]>,
}

impl<const N: usize> Balances<N> {
    pub fn zeroed(blocks: usize) -> Self {
        Self { rows: zeroed_vec(blocks), ninths: zeroed_vec(blocks) }
    }

    #[inline(always)]
    pub fn in_ring(&mut self, place: usize) -> BlockBalances<'_, N> {
        // These blocks' nodes are solved next, and their places are written after that.
        let ahead = ((place + 3 * BATCH / 2) % self.rows.len()) as isize - place as isize;
        BlockBalances { rows: &mut self.rows[place], ninths: &mut self.ninths[place], ahead }
    }

    /// Copies out the entries of these corners.
    #[inline(always)]
    pub fn read<const D: usize>(&self, corners: impl Iterator<Item = usize> + Clone, values: &mut [f64]) {
        let (rows, ninths) = (self.rows.as_flattened().as_flattened(), self.ninths.as_flattened());
        let mut ahead = corners.clone().skip(4 * LANES);
        for (corner, entries) in corners.zip(values.chunks_exact_mut(balance_entries(D))) {
            if let Some(corner) = ahead.next() {
                prefetch(&rows[corner], 1);
                prefetch(&ninths[corner / LANES], 1);
            }
            let (row, ninth) = entries.split_at_mut(entries.len().min(LANES));
            row.copy_from_slice(&rows[corner].0[..row.len()]);
            ninth.fill(ninths[corner / LANES][corner % LANES]);
        }
    }

    /// Copies in the entries of all corners from block `first` on.
    pub fn write<const D: usize>(&mut self, first: usize, values: &[f64]) {
        const BLOCKS_PER_TASK: usize = 16;
        let places = self.rows[first..]
            .chunks_mut(BLOCKS_PER_TASK)
            .zip(self.ninths[first..].chunks_mut(BLOCKS_PER_TASK));
        let tasks = values.chunks(BLOCKS_PER_TASK * N * LANES * balance_entries(D)).zip(places);
        team::share(tasks, |(values, (rows, ninths))| {
            let ninths: &mut [f64] = bytemuck::cast_slice_mut(ninths);
            let places = rows.as_flattened_mut().as_flattened_mut().iter_mut().zip(ninths);
            for (values, (row, ninth)) in values.chunks_exact(balance_entries(D)).zip(places) {
                let in_row = values.len().min(LANES);
                row.0[..in_row].copy_from_slice(&values[..in_row]);
                *ninth = values[values.len() - 1];
            }
        });
    }

    /// These begin with block `first`.
    pub fn window(&mut self, first: usize) -> BalanceWindow<'_, N> {
        BalanceWindow {
            rows: Window::by_block(first, &mut self.rows),
            ninths: Window::by_block(first, &mut self.ninths),
        }
    }
}

pub struct BalanceWindow<'a, const N: usize> {
    rows: Window<'a, [Rows; N]>,
    ninths: Window<'a, [Lanes; N]>,
}

impl<const N: usize> BalanceWindow<'_, N> {
    pub fn of(&mut self, block: usize) -> BlockBalances<'_, N> {
        BlockBalances { rows: &mut self.rows[block], ninths: &mut self.ninths[block], ahead: 1 }
    }
}

impl<const N: usize> Divisible for BalanceWindow<'_, N> {
    fn take(&mut self, part: &Part) -> Self {
        Self { rows: self.rows.take(part), ninths: self.ninths.take(part) }
    }
}

pub struct BlockBalances<'a, const N: usize> {
    rows: &'a mut [Rows; N],
    ninths: &'a mut [Lanes; N],
    /// How many blocks further on the one to prefetch lies.
    ahead: isize,
}

impl<const N: usize> BlockBalances<'_, N> {
    #[inline(always)]
    pub fn prefetch<const D: usize>(&self, j: usize) {
        prefetch_share(std::ptr::from_ref(self.rows).wrapping_offset(self.ahead), j, N);
        if balance_entries(D) > LANES {
            prefetch_share(std::ptr::from_ref(self.ninths).wrapping_offset(self.ahead), j, N);
        }
    }

    #[inline(always)]
    pub fn set<S: Simd, const D: usize>(&mut self, j: usize, balance: &Balance<Pack<S>, D>) {
        let entries = balance.entries();
        Pack::store_rows(each!(k => entries[k]), &mut self.rows[j]);
        if balance_entries(D) > LANES {
            self.ninths[j] = entries[LANES].lanes();
        }
    }
}
