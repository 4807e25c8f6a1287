//! Step 9: Zalesak's limiter (the paper's section 5.3), which keeps the mean of ν positive.
//!
//! The forward-Euler stage is the low-order solution. The antidiffusive flux into a cell at node p is
//! Δt/2 (H¹ − Hⁿ), and the share α_p of it is kept, where α_p is the least factor of the node's cells.

use super::positivity::USABLE_MARGIN;
use crate::simd::{Real, each};

/// α_cp, from the antidiffusive volume fluxes and the low-order volume's distance from its bound.
/// There is no upper bound, so R⁺ = 1.
#[inline(always)]
pub fn corner_factors<R: Real, const N: usize>(volume_fluxes: &[R; N], low_order_margin: R) -> [R; N] {
    let (zero, one) = (low_order_margin.zero(), low_order_margin.one());
    let mut p_minus = zero;
    for flux in volume_fluxes {
        p_minus += flux.min(zero);
    }
    let q_minus = low_order_margin.max(zero) * -USABLE_MARGIN;
    let r_minus = R::select(p_minus.less(q_minus), q_minus / p_minus, one);
    each!(j => R::select(volume_fluxes[j].less(zero), r_minus, one))
}

/// What must be taken from the second-order solution's m Ū to leave the limited one.
#[inline(always)]
pub fn rejected<R: Real, const N: usize>(fluxes: &[R; N], node_factors: &[R; N]) -> R {
    let mut sum = fluxes[0].zero();
    for j in 0..N {
        sum = (sum.one() - node_factors[j]).mul_add(fluxes[j], sum);
    }
    sum
}
