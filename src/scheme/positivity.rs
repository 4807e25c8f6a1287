//! Step 6: keep every corner's state admissible, by scaling all deviations with one factor s.
//!
//! A corner's internal energy is ē + s δe − s² |δu|²/2, with δe = δτ − ū·δu.

use super::state::{Conserved, Mean};
use crate::simd::{Real, Vector};

/// The share of the mean's distance from inadmissible states that a corner, or the flux limiter, may use up.
pub const USABLE_MARGIN: f64 = 0.9;

/// e − ē at a corner, written so that nothing large cancels.
#[inline(always)]
pub fn energy_gain<R: Real, const D: usize>(deviation: &Conserved<R, D>, mean: &Mean<R, D>) -> R {
    let du = Vector(deviation.u);
    deviation.tau - du.mul_add(mean.nu.constant(0.5), mean.u).dot(du)
}

/// Whether a corner keeps enough of the margins at s = 1.
#[inline(always)]
pub fn goes_too_far<R: Real, const D: usize>(nu_deviation: R, energy_gain: R, mean: &Mean<R, D>) -> R::Mask {
    let energy_loss = nu_deviation.mul_add(mean.eos.energy_floor_slope, -energy_gain);
    nu_deviation.less(mean.eos.volume_margin * -USABLE_MARGIN)
        | (mean.eos.energy_margin * USABLE_MARGIN).less(energy_loss)
}

/// 1/s for the largest s that one corner allows.
#[inline(always)]
pub fn inverse_factor<R: Real, const D: usize>(deviation: &Conserved<R, D>, mean: &Mean<R, D>) -> R {
    let (du, room) = (Vector(deviation.u), mean.eos.energy_margin * USABLE_MARGIN);
    let linear = deviation.nu.mul_add(mean.eos.energy_floor_slope, mean.u.dot(du) - deviation.tau);
    let root = linear.mul_add(linear, du.dot(du) * room * 2.0).sqrt();
    ((linear + root) / (room * 2.0)).max(deviation.nu / (mean.eos.volume_margin * -USABLE_MARGIN))
}
