//! Step 9: Zalesak's limiter (the paper's section 5.3), which keeps the mean of ν positive.
//!
//! The forward-Euler stage is the low-order solution. The antidiffusive flux into a cell at node p is
//! Δt/2 (H¹ − Hⁿ), and the share α_p of it is kept, where α_p is the least factor of the node's cells.

use super::element::{sum, weighted_sum};
use super::positivity::USABLE_MARGIN;
use crate::simd::{Real, each};

/// R⁻, from the antidiffusive volume fluxes and the low-order volume. There is no upper bound, so R⁺ = 1.
#[inline(always)]
pub fn allowed_share<R: Real, const N: usize>(volume_fluxes: &[R; N], low_order_volume: R) -> R {
    let zero = low_order_volume.zero();
    let p_minus = sum::<R, N>(&each!(j => volume_fluxes[j].min(zero)));
    let q_minus = low_order_volume.max(zero) * -USABLE_MARGIN;
    R::select(p_minus.less(q_minus), q_minus / p_minus, zero.one())
}

/// α_cp.
#[inline(always)]
pub fn corner_factors<R: Real, const N: usize>(volume_fluxes: &[R; N], r_minus: R) -> [R; N] {
    each!(j => R::select(volume_fluxes[j].less(r_minus.zero()), r_minus, r_minus.one()))
}

/// What must be taken from the second-order solution's m Ū to leave the limited one.
#[inline(always)]
pub fn rejected<R: Real, const N: usize>(fluxes: &[R; N], node_factors: &[R; N]) -> R {
    weighted_sum(&each!(j => fluxes[j].one() - node_factors[j]), fluxes)
}
