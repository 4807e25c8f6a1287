//! Step 6: the subcell pressure, which the sensor switches on against hourglass modes.

use super::constants::{SOLUTION_WEIGHT, TWIST_CAP};
use super::means::Mean;
use crate::simd::{Real, each};

/// `strength` ρ̄c̄² times each corner's squeeze: by how much of ν̄ the solution's δν exceeds the geometric one,
/// det J w/W − ν̄, at the corner's Gauss point.
#[inline(always)]
pub fn pressures<R: Real, const D: usize, const N: usize>(
    mean: &Mean<R, D>,
    strength: R,
    nu_deviations: &[R; N],
    volumes: &[R; N],
    masses: &[R; N],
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
