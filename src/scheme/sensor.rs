//! Step 3: the shock sensor θ, which is zero in resolved flow.

use super::bounds::Span;
use super::constants::SENSOR_GAIN;
use super::means::Mean;
use crate::simd::Real;

pub struct Sensor<R> {
    /// Pressures are measured from p̄ less its scale, which is zero in an ideal gas and deep in tension in a solid.
    origin: R,
    /// Of 1 − p_min/p_max at the nodes seen so far.
    largest_jump: R,
}

impl<R: Real> Sensor<R> {
    #[inline(always)]
    pub fn new<const D: usize>(mean: &Mean<R, D>) -> Self {
        Self { origin: mean.eos.pressure - mean.pressure_scale, largest_jump: mean.nu.zero() }
    }

    #[inline(always)]
    pub fn see(&mut self, pressure: Span<R>) {
        self.largest_jump =
            self.largest_jump.max((pressure.most - pressure.least) / (pressure.most - self.origin));
    }

    #[inline(always)]
    pub fn theta(&self) -> R {
        (self.largest_jump * SENSOR_GAIN - 1.0).clamp_to(0.0, 1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scheme::samples::*;

    #[test]
    fn it_rises_between_jumps_of_a_tenth_and_a_fifth() {
        let mean = mean::<2>(&mut Rng::with_seed(1));
        for (jump, theta) in [(0.0, 0.0), (0.09, 0.0), (0.15, 0.5), (0.21, 1.0), (0.999, 1.0)] {
            let mut sensor = Sensor::new(&mean);
            sensor.see(Span { least: (1.0 - jump) * mean.eos.pressure, most: mean.eos.pressure });
            assert_near(sensor.theta(), theta);
        }
    }
}
