//! Step 6: keep every corner's state admissible.

use super::state::{Deviations, Mean};
use crate::simd::{Real, each};

/// The share of the mean's distance from inadmissible states that a corner, or the flux limiter, may use up.
pub const USABLE_MARGIN: f64 = 0.9;

/// Scales all deviations by one factor s. A corner's energy is ē + s δe − s² |δu|²/2.
#[inline(always)]
pub fn enforce<R: Real, const D: usize, const N: usize>(
    deviations: &mut Deviations<R, D, N>,
    mean: &Mean<R, D>,
) {
    let (volume_room, energy_room) =
        (mean.eos.volume_margin * USABLE_MARGIN, mean.eos.energy_margin * USABLE_MARGIN);
    let kinetic: [R; N] = each!(j => deviations.velocity(j).dot(deviations.velocity(j)) * 0.5);
    let linear: [R; N] = each!(j => {
        deviations.nu[j].mul_add(mean.eos.energy_floor_slope, mean.u.dot(deviations.velocity(j)) - deviations.tau[j])
    });
    let (mut volume_loss, mut energy_loss) = (mean.nu.zero(), mean.nu.zero());
    for j in 0..N {
        volume_loss = volume_loss.max(-deviations.nu[j]);
        energy_loss = energy_loss.max(linear[j] + kinetic[j]);
    }
    let too_far = volume_room.less(volume_loss) | energy_room.less(energy_loss);
    if !R::any(too_far) {
        return;
    }
    let mut inverse = volume_loss / volume_room;
    let half_inverse_room = (energy_room * 2.0).recip();
    for j in 0..N {
        let discriminant = linear[j].mul_add(linear[j], kinetic[j] * energy_room * 4.0);
        inverse = inverse.max((linear[j] + discriminant.sqrt()) * half_inverse_room);
    }
    let factor = R::select(too_far, inverse.recip(), inverse.one());
    for field in deviations.fields_mut() {
        *field = each!(j => field[j] * factor);
    }
}
