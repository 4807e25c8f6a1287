//! Eight numbers side by side: [`Lanes`] in memory, [`Pack`] in arithmetic.

use super::{Real, each};
use bytemuck::{Pod, Zeroable};
use fearless_simd::prelude::*;
use fearless_simd::{f64x8, mask64x8, u64x8};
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

    /// The columns of eight rows picked from a table.
    #[inline(always)]
    pub fn gather(simd: S, table: &[Lanes], rows: &[u32; LANES], offset: usize) -> [Self; LANES] {
        Self::transpose(each!(lane => Self::load(simd, &table[rows[lane] as usize - offset])))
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
    fn mantissa_to_exponent(self) -> Self {
        Self((self.0.bitcast::<u64x8<S>>() << 52).bitcast())
    }
}

/// A record of [`Lanes`] that kernels can see, in place, as the same record of [`Pack`]s.
///
/// # Safety
/// `Packed<S>` must be the same `repr(C)` type or array as `Self`, with `Pack<S>` for `Lanes`.
pub unsafe trait Lanewise: Sized {
    type Packed<S: Simd>;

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

// SAFETY: an array of each.
unsafe impl<const N: usize> Lanewise for [Lanes; N] {
    type Packed<S: Simd> = [Pack<S>; N];
}

/// Makes a `repr(C)` struct `Name<R, D, N>`, which holds nothing but numbers `R`, [`Lanewise`] and zeroable.
macro_rules! lanewise {
    ($name:ident) => {
        // SAFETY: the same struct, which the caller states to be `repr(C)`.
        unsafe impl<const D: usize, const N: usize> $crate::simd::Lanewise
            for $name<$crate::simd::Lanes, D, N>
        {
            type Packed<S: $crate::simd::Simd> = $name<$crate::simd::Pack<S>, D, N>;
        }
        // SAFETY: it holds nothing but numbers.
        unsafe impl<R: bytemuck::Zeroable, const D: usize, const N: usize> bytemuck::Zeroable
            for $name<R, D, N>
        {
        }
    };
}
pub(crate) use lanewise;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{InstructionSet, dispatch};

    #[test]
    fn gathering_transposes_on_every_instruction_set() {
        let table: [Lanes; 9] = each!(row => Lanes(each!(column => (10 * row + column) as f64)));
        let rows = [8, 1, 1, 0, 3, 7, 2, 5];
        for set in InstructionSet::available() {
            let columns = dispatch!(set, simd => Pack::gather(simd, &table, &rows, 0).map(Pack::lanes));
            assert_eq!(columns, each!(column => Lanes(each!(lane => table[rows[lane] as usize][column]))));
        }
    }
}
