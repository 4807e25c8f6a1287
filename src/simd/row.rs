//! Arithmetic on whole rows, whatever the width of the registers.

use super::{Lanes, Simd};
use fearless_simd::f64x8;
use fearless_simd::prelude::*;

/// The eight numbers of one cell, corner or node.
#[derive(Clone, Copy)]
pub struct Row<S: Simd>(f64x8<S>);

impl<S: Simd> Row<S> {
    #[inline(always)]
    pub fn filled(simd: S, value: f64) -> Self {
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

    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }

    #[inline(always)]
    pub fn times(self, factor: f64) -> Self {
        Self(self.0 * factor)
    }

    /// `self * factor + addend`.
    #[inline(always)]
    pub fn mul_add(self, factor: f64, addend: Self) -> Self {
        Self(self.0.mul_add(factor, addend.0))
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }

    /// The first four numbers of this row, and the last four of the other.
    #[inline(always)]
    pub fn then(self, other: Self) -> Self {
        Self(self.0.split().0.combine(other.0.split().1))
    }
}
