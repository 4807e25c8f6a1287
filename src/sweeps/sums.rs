//! Adding up the balances around nodes.

use super::balances::{Balances, MOST_QUADS};
use super::stars::{Place, Stars};
use crate::simd::{Four, LANES, Quad, Simd, each, prefetch, reduce_unrolled};

/// The entries of a node's terms.
pub type Sum = [Quad; MOST_QUADS];

/// Reads from a ring's balances and from the seam's.
pub struct Sums<'a, const N: usize> {
    stars: &'a Stars,
    spaces: [*const Quad; 2],
}

impl<'a, const N: usize> Sums<'a, N> {
    const QUADS: usize = Balances::<N>::PER_CORNER;

    pub fn new(stars: &'a Stars, ring: &'a Balances<N>, seam: &'a Balances<N>) -> Self {
        let spaces = [ring, seam];
        for (space, blocks) in spaces.iter().zip(stars.lengths()) {
            assert!(space.quads.len() >= blocks * Balances::<N>::PER_BLOCK);
        }
        Self { stars, spaces: spaces.map(|space| space.quads.as_ptr()) }
    }

    #[inline(always)]
    pub fn in_block<S: Simd>(&self, simd: S, node_block: usize, sums: &mut [Sum; LANES]) {
        let (starts, on_seam) = (self.stars.starts(node_block), self.stars.on_seam(node_block));
        for lane in 0..LANES {
            let places = self.stars.places(starts[lane] as usize..starts[lane + 1] as usize);
            let sum = match on_seam >> lane & 1 {
                0 => self.add::<S, 0>(simd, places),
                _ => self.add::<S, 1>(simd, places),
            };
            for k in 0..Self::QUADS {
                sums[lane][k] = sum[k].quad();
            }
        }
    }

    /// The seam's balances are long out of the cache when their nodes are solved.
    #[inline(always)]
    pub fn prefetch_seam(&self, node_block: usize) {
        let mut lanes = self.stars.on_seam(node_block);
        while lanes != 0 {
            let entries = self.stars.around(node_block * LANES + lanes.trailing_zeros() as usize);
            for &place in self.stars.places(entries) {
                prefetch(self.address::<1>(place), Self::QUADS);
            }
            lanes &= lanes - 1;
        }
    }

    /// `SEAM` is 0 if the place is known to lie in the ring, which halves the work.
    #[inline(always)]
    fn address<const SEAM: usize>(&self, Place(place): Place) -> *const Quad {
        self.spaces[place as usize & SEAM].cast::<f64>().wrapping_add(place as usize & !SEAM).cast()
    }

    #[inline(always)]
    fn add<S: Simd, const SEAM: usize>(&self, simd: S, places: &[Place]) -> [Four<S>; MOST_QUADS] {
        let sum = reduce_unrolled(
            places,
            // SAFETY: `Stars::new` put every place within the lengths that `Sums::new` has checked.
            #[inline(always)]
            |&place| each!(k => Four::load(simd, unsafe { &*self.address::<SEAM>(place).add(k % Self::QUADS) })),
            #[inline(always)]
            |sum: [Four<S>; MOST_QUADS], next| each!(k => sum[k].plus(next[k])),
        );
        sum.unwrap_or([Four::filled(simd, 0.0); MOST_QUADS])
    }
}
