//! Step 5, the shock sensor, and the subcell pressure that it switches on against hourglass modes.

use super::bounds::Span;
use super::state::Mean;
use crate::simd::{Real, each};

/// 1 − p_min/p_max at a node. Pressures are measured from p̄ less its scale, which is zero in an ideal gas and
/// deep in tension in a solid.
#[inline(always)]
pub fn pressure_jump<R: Real, const D: usize>(mean: &Mean<R, D>, span: Span<R>) -> R {
    (span.most - span.least) / (span.most - (mean.eos.pressure - mean.pressure_scale))
}

/// θ, from the largest jump at the cell's nodes. It is zero in resolved flow.
#[inline(always)]
pub fn sensor<R: Real>(largest_jump: R) -> R {
    (largest_jump * 10.0 - 1.0).clamp_to(0.0, 1.0)
}

/// The weight of the solution's own slope of ν, against the geometric one.
const SOLUTION_WEIGHT: f64 = 0.75;
/// The squeeze is at most this many times the largest geometric deviation. So a cell that is not twisted gets
/// no subcell pressure, which would only smear plane waves.
const TWIST_CAP: f64 = 4.0;

/// `strength` ρ̄c̄² times each corner's squeeze: by how much of ν̄ the solution's δν exceeds the geometric one,
/// det J w/W − ν̄, at the corner's Gauss point.
#[inline(always)]
pub fn pressures<R: Real, const D: usize, const N: usize>(
    mean: &Mean<R, D>,
    strength: R,
    nu_deviations: &[R; N],
    (volumes, masses): (&[R; N], &[R; N]),
) -> [R; N] {
    let geometric: [R; N] = each!(q => volumes[q] / masses[q] - mean.nu);
    let mut largest = strength.zero();
    for deviation in geometric {
        largest = largest.max(deviation.abs());
    }
    let cap = (largest * TWIST_CAP).min(mean.nu);
    let stiffness = strength * mean.density * mean.density * mean.eos.sound_speed_squared;
    each!(q => {
        let squeeze = nu_deviations[q].mul_add(cap.constant(SOLUTION_WEIGHT), -geometric[q]).min(cap).max(-cap);
        // Exactly the zero that a block of cells without any strength is given.
        R::select(strength.is_positive(), stiffness * squeeze, strength.zero())
    })
}
