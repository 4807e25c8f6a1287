//! Eight numbers side by side: [`Lanes`] in memory, [`Pack`] in arithmetic.

use super::real::{INVERSE_ROOT_BITS, TWO_TO_52};
use super::{Real, Vector, each};
use bytemuck::{Pod, Zeroable};
use fearless_simd::prelude::*;
use fearless_simd::{f64x4, f64x8, mask64x8, u64x8};
use std::ops::{Add, AddAssign, Div, Index, IndexMut, Mul, Neg, Sub, SubAssign};

pub const LANES: usize = 8;

/// One cache line: a value for each cell of a block, or up to eight values of one node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Lanes(pub [f64; LANES]);

impl Index<usize> for Lanes {
    type Output = f64;

    #[inline(always)]
    fn index(&self, lane: usize) -> &f64 {
        &self.0[lane]
    }
}

impl IndexMut<usize> for Lanes {
    #[inline(always)]
    fn index_mut(&mut self, lane: usize) -> &mut f64 {
        &mut self.0[lane]
    }
}

#[derive(Clone, Copy, Debug)]
#[repr(transparent)]
pub struct Pack<S: Simd>(f64x8<S>);

impl<S: Simd> Pack<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        Self(f64x8::splat(simd, value))
    }

    #[inline(always)]
    pub fn load(simd: S, lanes: &Lanes) -> Self {
        Self(f64x8::load_array_ref(simd, &lanes.0))
    }

    #[inline(always)]
    pub fn lanes(self) -> Lanes {
        Lanes(self.0.to_array())
    }

    /// Turns eight rows into eight columns.
    #[inline(always)]
    pub fn transpose(mut rows: [Self; LANES]) -> [Self; LANES] {
        for _ in 0..3 {
            let before = rows;
            for k in 0..LANES / 2 {
                let (low, high) = before[k].0.interleave(before[k + LANES / 2].0);
                (rows[2 * k], rows[2 * k + 1]) = (Self(low), Self(high));
            }
        }
        rows
    }

    /// Loads eight rows as columns. Loading them by halves saves a third of the shuffles.
    #[inline(always)]
    pub fn load_columns(simd: S, rows: [&Lanes; LANES]) -> [Self; LANES] {
        let halves: [[f64x8<S>; 4]; 2] = each!(half => {
            let parts: [_; LANES] = each!(row => f64x4::load_array_ref(simd, &rows[row].0.as_chunks().0[half]));
            let mut packs: [_; 4] = each!(k => parts[2 * k].combine(parts[2 * k + 1]));
            for _ in 0..2 {
                let ((a, c), (b, d)) = (packs[0].deinterleave(packs[1]), packs[2].deinterleave(packs[3]));
                packs = [a, b, c, d];
            }
            packs
        });
        each!(column => Self(halves[column / 4][column % 4]))
    }

    /// Stores columns as eight rows.
    #[inline(always)]
    pub fn store_rows(columns: [Self; LANES], rows: &mut [Lanes]) {
        let transposed = Self::transpose(columns);
        for (lane, row) in rows[..LANES].iter_mut().enumerate() {
            *row = transposed[lane].lanes();
        }
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident),*) => {$(
        impl<S: Simd> $trait for Pack<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }

        impl<S: Simd> $trait<f64> for Pack<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                Self(self.0.$method(other))
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);

impl<S: Simd> Neg for Pack<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl<S: Simd> AddAssign for Pack<S> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

impl<S: Simd> SubAssign for Pack<S> {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        self.0 -= other.0;
    }
}

impl<S: Simd> Real for Pack<S> {
    type Mask = mask64x8<S>;

    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        Self::splat(self.0.simd, value)
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, addend: Self) -> Self {
        Self(self.0.mul_add(factor.0, addend.0))
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0.abs())
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }

    #[inline(always)]
    fn less(self, other: Self) -> Self::Mask {
        self.0.simd_lt(other.0)
    }

    #[inline(always)]
    fn select(mask: Self::Mask, if_true: Self, if_false: Self) -> Self {
        Self(mask.select(if_true.0, if_false.0))
    }

    #[inline(always)]
    fn any(mask: Self::Mask) -> bool {
        mask.any_true()
    }

    #[inline(always)]
    fn one_by_one<const K: usize>(arguments: [Self; K], function: impl Fn([f64; K]) -> f64) -> Self {
        #[inline(never)]
        fn apply<const K: usize>(arguments: &[Lanes; K], function: impl Fn([f64; K]) -> f64) -> Lanes {
            Lanes(each!(lane => function(each!(k => arguments[k][lane]))))
        }
        Self::load(arguments[0].0.simd, &apply(&each!(k => arguments[k].lanes()), function))
    }

    #[inline(never)]
    #[cold]
    fn out_of_line<T>(self, work: impl FnOnce() -> T) -> T {
        self.0.simd.vectorize(work)
    }

    #[inline(always)]
    fn inverse_root_guess(self) -> Self {
        Self((u64x8::splat(self.0.simd, INVERSE_ROOT_BITS) - (self.0.bitcast::<u64x8<S>>() >> 1)).bitcast())
    }

    #[inline(always)]
    fn mantissa_to_exponent(self) -> Self {
        Self((self.0.bitcast::<u64x8<S>>() << 52).bitcast())
    }

    #[inline(always)]
    fn exponent_to_mantissa(self) -> Self {
        Self((self.0.bitcast::<u64x8<S>>() >> 52 | u64x8::splat(self.0.simd, TWO_TO_52.to_bits())).bitcast())
    }
}

/// A record of [`Lanes`] that kernels can see, in place, as the same record of [`Pack`]s.
///
/// # Safety
/// It must hold nothing but `Lanes`, and `Packed<S>` must be the same `repr(C)` type or array as `Self`, with `Pack<S>` for `Lanes`.
pub unsafe trait Lanewise: Sized {
    type Packed<S: Simd>;

    /// The record that these lanes begin with.
    #[inline(always)]
    fn at_start_of(lanes: &mut [Lanes]) -> &mut Self {
        assert!(size_of::<Self>() <= size_of_val(lanes));
        // SAFETY: the record fits, and is made of `Lanes`.
        unsafe { &mut *lanes.as_mut_ptr().cast() }
    }

    #[inline(always)]
    fn packed<S: Simd>(&self, _: S) -> &Self::Packed<S> {
        const { assert!(size_of::<Self>() == size_of::<Self::Packed<S>>()) };
        // SAFETY: a `Pack` is laid out as `Lanes` are, plus an empty token of which the caller has one.
        unsafe { &*std::ptr::from_ref(self).cast() }
    }

    #[inline(always)]
    fn packed_mut<S: Simd>(&mut self, _: S) -> &mut Self::Packed<S> {
        const { assert!(size_of::<Self>() == size_of::<Self::Packed<S>>()) };
        // SAFETY: as in `packed`, and any bits are valid `Lanes`.
        unsafe { &mut *std::ptr::from_mut(self).cast() }
    }
}

// SAFETY: the case that the others build on.
unsafe impl Lanewise for Lanes {
    type Packed<S: Simd> = Pack<S>;
}

// SAFETY: an array of each.
unsafe impl<T: Lanewise, const N: usize> Lanewise for [T; N] {
    type Packed<S: Simd> = [T::Packed<S>; N];
}

// SAFETY: a vector is a transparent array.
unsafe impl<T: Lanewise, const D: usize> Lanewise for Vector<T, D> {
    type Packed<S: Simd> = Vector<T::Packed<S>, D>;
}
