//! Adding up the balances around nodes.

use super::balances::Balances;
use super::stars::{Place, Stars};
use crate::simd::{LANES, Lanes, Pack, Simd, each, for_each_unrolled, prefetch};

/// Reads from a ring's balances and from the seam's.
pub struct Sums<'a> {
    stars: &'a Stars,
    rows: [*const Lanes; 2],
    ninths: [*const f64; 2],
}

impl<'a> Sums<'a> {
    pub fn new<const N: usize>(stars: &'a Stars, ring: &'a Balances<N>, seam: &'a Balances<N>) -> Self {
        let spaces = [ring, seam];
        for (space, length) in spaces.iter().zip(stars.lengths()) {
            assert!(space.rows.len() >= length && space.ninths.len() >= length);
        }
        Self {
            stars,
            rows: spaces.map(|space| space.rows.as_ptr().cast()),
            ninths: spaces.map(|space| space.ninths.as_ptr().cast()),
        }
    }

    /// The first eight entries of each node's sum, and their ninths.
    #[inline(always)]
    pub fn in_block<S: Simd>(&self, simd: S, node_block: usize) -> ([Pack<S>; LANES], Lanes) {
        let (starts, on_seam) = (self.stars.starts(node_block), self.stars.on_seam(node_block));
        let mut ninths = Lanes::default();
        let rows = each!(lane => {
            let places = self.stars.places(starts[lane] as usize..starts[lane + 1] as usize);
            let (row, ninth) = match on_seam >> lane & 1 {
                0 => self.add::<S, 0>(simd, places),
                _ => self.add::<S, 1>(simd, places),
            };
            ninths[lane] = ninth;
            row
        });
        (rows, ninths)
    }

    /// The seam's balances are long out of the cache when their nodes are solved.
    #[inline(always)]
    pub fn prefetch_seam(&self, node_block: usize) {
        let mut lanes = self.stars.on_seam(node_block);
        while lanes != 0 {
            let entries = self.stars.around(node_block * LANES + lanes.trailing_zeros() as usize);
            for &Place(place) in self.stars.places(entries) {
                let (row, ninth) = self.addresses(place as usize & 1, place as usize & !1);
                prefetch(row, 1);
                prefetch(ninth, 1);
            }
            lanes &= lanes - 1;
        }
    }

    #[inline(always)]
    fn addresses(&self, space: usize, offset: usize) -> (*const Lanes, *const f64) {
        (self.rows[space].wrapping_byte_add(offset * LANES), self.ninths[space].wrapping_byte_add(offset))
    }

    /// `SEAM` is 0 if all places are known to lie in the ring, which halves the work.
    #[inline(always)]
    fn add<S: Simd, const SEAM: usize>(&self, simd: S, places: &[Place]) -> (Pack<S>, f64) {
        let (mut row, mut ninth) = (Pack::splat(simd, 0.0), 0.0);
        for_each_unrolled(
            places,
            #[inline(always)]
            |Place(place)| {
                let addresses = self.addresses(place as usize & SEAM, place as usize & !SEAM);
                // SAFETY: `Stars::new` put every place within the lengths that `Sums::new` has checked.
                unsafe {
                    row += Pack::load(simd, &*addresses.0);
                    ninth += *addresses.1;
                }
            },
        );
        (row, ninth)
    }
}
