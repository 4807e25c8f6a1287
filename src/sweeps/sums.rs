//! Adding up the balances around nodes.

use super::balances::{Balances, TAIL};
use super::rows::Rows;
use super::stars::{Place, Stars};
use crate::simd::{LANES, Lanes, Row, Simd, each, for_each_unrolled, prefetch};

/// Reads from a ring's balances and from the seam's.
pub struct Sums<'a, const N: usize> {
    stars: &'a Stars,
    rows: [*const Lanes; 2],
    tails: [[*const f64; TAIL]; 2],
}

impl<'a, const N: usize> Sums<'a, N> {
    pub fn new(stars: &'a Stars, ring: &'a Balances<N>, seam: &'a Balances<N>) -> Self {
        let spaces = [ring, seam];
        for (space, length) in spaces.iter().zip(stars.lengths()) {
            assert!(
                space.rows.len() >= length
                    && space.tails[..Balances::<N>::TAILS].iter().all(|tail| tail.len() >= length)
            );
        }
        Self {
            stars,
            rows: spaces.map(|space| space.rows.as_ptr().cast()),
            tails: spaces.map(|space| space.tails.each_ref().map(|tail| tail.as_ptr().cast())),
        }
    }

    /// The first eight entries of each node's sum, and the rest.
    #[inline(always)]
    pub fn in_block<S: Simd>(&self, simd: S, node_block: usize) -> (Rows, [Lanes; TAIL]) {
        let (starts, on_seam) = (self.stars.starts(node_block), self.stars.on_seam(node_block));
        let mut tails = [Lanes::default(); TAIL];
        let rows = each!(lane => {
            let places = self.stars.places(starts[lane] as usize..starts[lane + 1] as usize);
            let (row, tail) = match on_seam >> lane & 1 {
                0 => self.add::<S, 0>(simd, places),
                _ => self.add::<S, 1>(simd, places),
            };
            for k in 0..Balances::<N>::TAILS {
                tails[k][lane] = tail[k];
            }
            row.lanes()
        });
        (rows, tails)
    }

    /// The seam's balances are long out of the cache when their nodes are solved.
    #[inline(always)]
    pub fn prefetch_seam(&self, node_block: usize) {
        let mut lanes = self.stars.on_seam(node_block);
        while lanes != 0 {
            let entries = self.stars.around(node_block * LANES + lanes.trailing_zeros() as usize);
            for &Place(place) in self.stars.places(entries) {
                let (row, tails) = self.addresses(place as usize & 1, place as usize & !1);
                prefetch(row, 1);
                tails[..Balances::<N>::TAILS].iter().for_each(|&tail| prefetch(tail, 1));
            }
            lanes &= lanes - 1;
        }
    }

    #[inline(always)]
    fn addresses(&self, space: usize, offset: usize) -> (*const Lanes, [*const f64; TAIL]) {
        (
            self.rows[space].wrapping_byte_add(offset * LANES),
            each!(k => self.tails[space][k].wrapping_byte_add(offset)),
        )
    }

    /// `SEAM` is 0 if all places are known to lie in the ring, which halves the work.
    #[inline(always)]
    fn add<S: Simd, const SEAM: usize>(&self, simd: S, places: &[Place]) -> (Row<S>, [f64; TAIL]) {
        let (mut row, mut tail) = (Row::filled(simd, 0.0), [0.0; TAIL]);
        for_each_unrolled(
            places,
            #[inline(always)]
            |Place(place)| {
                let addresses = self.addresses(place as usize & SEAM, place as usize & !SEAM);
                // SAFETY: `Stars::new` put every place within the lengths that `Sums::new` has checked.
                unsafe {
                    row = row.plus(Row::load(simd, &*addresses.0));
                    for k in 0..Balances::<N>::TAILS {
                        tail[k] += *addresses.1[k];
                    }
                }
            },
        );
        (row, tail)
    }
}
