//! The paper's slope limiter (its section 5.4), which takes the factors of all fields from ν.

use super::bounds::Bounds;
use super::element::{to_corners, to_gauss, weighted_sum};
use super::state::Deviations;
use crate::simd::{Real, each};

/// A corner whose δν is below this share of ν̄ is not limited.
const NEGLIGIBLE: f64 = 1e-13;

/// The unlimited deviations at the corners, from the stored ones at the Gauss points.
#[inline(always)]
pub fn unlimited<R: Real, const D: usize, const N: usize>(
    stored: &Deviations<R, D, N>,
    gauss_masses: &[R; N],
    inverse_mass: R,
) -> Deviations<R, D, N> {
    let mut deviations = *stored;
    for field in deviations.fields_mut() {
        let offset = weighted_sum(gauss_masses, field) * inverse_mass;
        *field = to_corners(each!(q => field[q] - offset));
    }
    deviations
}

#[inline(always)]
pub fn limit<R: Real, const D: usize, const N: usize>(
    mut deviations: Deviations<R, D, N>,
    mean_nu: R,
    bounds: &[Bounds<R, D>; N],
    gauss_masses: &[R; N],
    beta: f64,
) -> Deviations<R, D, N> {
    let (corner_masses, before) = (to_gauss(*gauss_masses), deviations.nu);
    let clipped = each!(j => before[j].min((bounds[j].nu.most - mean_nu) * beta).max((bounds[j].nu.least - mean_nu) * beta));
    deviations.nu = scale_to_zero_mean(clipped, &corner_masses);
    let factors: [R; N] = each!(j => {
        R::select((mean_nu * NEGLIGIBLE).less(before[j].abs()), deviations.nu[j] / before[j], mean_nu.one())
    });
    for field in &mut deviations.fields_mut()[1..] {
        *field = scale_to_zero_mean(each!(j => field[j] * factors[j]), &corner_masses);
    }
    deviations
}

/// Shrinks the positive or the negative deviations, whichever weigh more.
#[inline(always)]
fn scale_to_zero_mean<R: Real, const N: usize>(deviations: [R; N], corner_masses: &[R; N]) -> [R; N] {
    let (zero, one) = (deviations[0].zero(), deviations[0].one());
    let above = weighted_sum(corner_masses, &each!(j => deviations[j].max(zero)));
    let below = -weighted_sum(corner_masses, &each!(j => deviations[j].min(zero)));
    let shrink_above = R::select(below.less(above), below / above, one);
    let shrink_below = R::select(above.less(below), above / below, one);
    each!(j => deviations[j] * R::select(deviations[j].is_positive(), shrink_above, shrink_below))
}
