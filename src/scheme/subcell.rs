//! Step 5, the shock sensor, and the subcell pressure that it switches on against hourglass modes.

use super::bounds::Span;
use super::state::Mean;
use crate::simd::{Real, each};

/// θ = clamp(10 r − 1, 0, 1), where r is the largest 1 − p_min/p_max at the cell's nodes. Pressures are
/// measured from p̄ less its scale, which is zero in an ideal gas and deep in tension in a solid.
#[inline(always)]
pub fn sensor<R: Real, const D: usize, const N: usize>(mean: &Mean<R, D>, pressure: &Span<R, N>) -> R {
    let origin = mean.eos.pressure - mean.pressure_scale;
    let (mut widest, mut its_height) = (origin.zero(), mean.pressure_scale);
    for j in 0..N {
        let (width, height) = (pressure.most[j] - pressure.least[j], pressure.most[j] - origin);
        let wider = (widest * height).less(width * its_height);
        (widest, its_height) = (R::select(wider, width, widest), R::select(wider, height, its_height));
    }
    (widest / its_height * 10.0 - 1.0).clamp_to(0.0, 1.0)
}

/// `strength` ρ̄c̄² clamp((ν_h − ν_geo)/ν̄, ±1) for each corner, from δν and ν_geo at its Gauss point.
#[inline(always)]
pub fn pressures<R: Real, const D: usize, const N: usize>(
    mean: &Mean<R, D>,
    strength: R,
    nu_deviations: &[R; N],
    geometric_nu: &[R; N],
) -> [R; N] {
    let stiffness = strength * mean.density * mean.eos.sound_speed_squared;
    each!(q => stiffness * ((mean.nu - geometric_nu[q] + nu_deviations[q]) * mean.density).clamp_to(-1.0, 1.0))
}
