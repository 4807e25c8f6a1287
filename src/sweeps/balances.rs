//! Where the corners' terms wait for their nodes.

use super::rows::Rows;
use super::window::{Divisible, Window};
use crate::mesh::{BATCH, Part};
use crate::scheme::nodal_solver::{Terms, term_entries};
use crate::simd::{
    LANES, LaneRange, Lanes, Pack, Simd, each, prefetch, prefetch_share, store_rows, zeroed_vec,
};
use crate::system::team;

/// The entries that do not fit in a row, in 3D.
pub const TAIL: usize = term_entries(3) - LANES;

/// The terms of some blocks, as `[block][corner][lane]`.
pub struct Balances<const N: usize> {
    /// The first eight entries of each, side by side so that a node adds whole rows.
    pub rows: Vec<[Rows; N]>,
    /// An array for each further entry. Empty in 2D.
    pub tails: [Vec<[Lanes; N]>; TAIL],
}

impl<const N: usize> Balances<N> {
    /// How many of the tails are in use.
    pub const TAILS: usize = term_entries(N.ilog2() as usize).saturating_sub(LANES);

    pub fn zeroed(blocks: usize) -> Self {
        Self {
            rows: zeroed_vec(blocks),
            tails: std::array::from_fn(|_| zeroed_vec(blocks * Self::TAILS / TAIL)),
        }
    }

    #[inline(always)]
    pub fn in_ring(&mut self, place: usize) -> BlockBalances<'_, N> {
        // These blocks' nodes are solved next, and their places are written after that.
        let ahead = ((place + 3 * BATCH / 2) % self.rows.len()) as isize - place as isize;
        BlockBalances {
            rows: &mut self.rows[place],
            tails: self.tails.each_mut().map(|tail| tail.get_mut(place)),
            ahead,
        }
    }

    /// Copies out the entries of these corners.
    #[inline(always)]
    pub fn read<const D: usize>(&self, corners: impl Iterator<Item = usize> + Clone, values: &mut [f64]) {
        let rows = self.rows.as_flattened().as_flattened();
        let tails: [&[f64]; TAIL] = self.tails.each_ref().map(|tail| bytemuck::cast_slice(tail));
        let mut ahead = corners.clone().skip(4 * LANES);
        for (corner, entries) in corners.zip(values.chunks_exact_mut(term_entries(D))) {
            if let Some(corner) = ahead.next() {
                prefetch(&rows[corner], 1);
                tails[..Self::TAILS].iter().for_each(|tail| prefetch(&tail[corner], 1));
            }
            let (row, rest) = entries.split_at_mut(entries.len().min(LANES));
            row.copy_from_slice(&rows[corner].0[..row.len()]);
            rest.iter_mut().zip(tails).for_each(|(entry, tail)| *entry = tail[corner]);
        }
    }

    /// Copies in the entries of all corners from block `first` on.
    pub fn write<const D: usize>(&mut self, first: usize, values: &[f64]) {
        const CORNERS_PER_TASK: usize = 1024;
        let rows = self.rows[first..].as_flattened_mut().as_flattened_mut().chunks_mut(CORNERS_PER_TASK);
        let mut tails = self.tails.each_mut().map(|tail| {
            bytemuck::cast_slice_mut::<_, f64>(tail.get_mut(first..).unwrap_or_default())
                .chunks_mut(CORNERS_PER_TASK)
        });
        let places =
            rows.map(move |rows| (rows, tails.each_mut().map(|tail| tail.next().unwrap_or_default())));
        team::share(
            values.chunks(CORNERS_PER_TASK * term_entries(D)).zip(places),
            |(values, (rows, mut tails))| {
                for (corner, entries) in values.chunks_exact(term_entries(D)).enumerate() {
                    let (row, rest) = entries.split_at(entries.len().min(LANES));
                    rows[corner].0[..row.len()].copy_from_slice(row);
                    rest.iter().zip(&mut tails).for_each(|(&entry, tail)| tail[corner] = entry);
                }
            },
        );
    }

    /// These begin with block `first`.
    pub fn window(&mut self, first: usize) -> BalanceWindow<'_, N> {
        let tails = self.tails.each_mut().map(|tail| Window::by_block(first, tail));
        BalanceWindow { rows: Window::by_block(first, &mut self.rows), tails }
    }
}

pub struct BalanceWindow<'a, const N: usize> {
    rows: Window<'a, [Rows; N]>,
    tails: [Window<'a, [Lanes; N]>; TAIL],
}

impl<const N: usize> BalanceWindow<'_, N> {
    pub fn of(&mut self, block: usize) -> BlockBalances<'_, N> {
        let tails = self.tails.each_mut().map(|tail| tail.items.get_mut(block - tail.first));
        BlockBalances { rows: &mut self.rows[block], tails, ahead: 1 }
    }
}

impl<const N: usize> Divisible for BalanceWindow<'_, N> {
    fn take(&mut self, part: &Part) -> Self {
        Self { rows: self.rows.take(part), tails: self.tails.each_mut().map(|tail| tail.take(part)) }
    }
}

pub struct BlockBalances<'a, const N: usize> {
    rows: &'a mut [Rows; N],
    tails: [Option<&'a mut [Lanes; N]>; TAIL],
    /// How many blocks further on the one to prefetch lies.
    ahead: isize,
}

impl<const N: usize> BlockBalances<'_, N> {
    #[inline(always)]
    pub fn set<S: Simd, const D: usize>(&mut self, range: LaneRange<S>, j: usize, terms: &Terms<Pack<S>, D>) {
        let entries = terms.entries();
        prefetch_share(std::ptr::from_ref(self.rows).wrapping_offset(self.ahead), range, j, N);
        store_rows(range.simd, each!(k => entries[k]), &mut self.rows[j][range.lanes()]);
        for k in 0..Balances::<N>::TAILS {
            if let Some(tail) = &mut self.tails[k] {
                prefetch_share(std::ptr::from_ref(*tail).wrapping_offset(self.ahead), range, j, N);
                range.store(entries[LANES + k], &mut tail[j]);
            }
        }
    }
}
