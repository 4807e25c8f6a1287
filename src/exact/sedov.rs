//! Sedov's point blast in a cold, uniform ideal gas, in j = 1, 2 or 3 dimensions.
//!
//! The shock stands at R = (E t² / (α ρ₀))^(1/(j+2)). Behind it, with λ = r/R, write u = Ṙ λ V and
//! y = ln((γV − 1)/(1 − V)), and label each particle by q = −ln(the fraction of the swept-up mass
//! that lies inside it). Relative to their values just behind the shock, where q = y = 0:
//!
//! - mass gives ρ = e^(−q) / (λ^j (1 − V)), and d ln λ/dq = −(1 − V)/j;
//! - energy gives p/ρ = λ² V² e^(−y);
//! - entropy gives p/ρ^γ = e^q.
//!
//! Eliminating ρ and p leaves an equation for y(q) that is integrated once and tabulated. Unlike
//! the closed form it needs no special cases: not γ = 2, nor the sphere that is hollow above γ = 7.

use super::Flow;
use super::runge_kutta::step;
use std::f64::consts::PI;

pub struct Sedov {
    dimensions: f64,
    gamma: f64,
    density: f64,
    ambient_pressure: f64,
    /// R at t = 1.
    unit_radius: f64,
    /// From the shock inwards.
    profile: Vec<Sample>,
}

/// Values relative to those just behind the shock. Logarithms are nearly linear towards the centre.
#[derive(Clone, Copy)]
struct Sample {
    ln_radius: f64,
    ln_density: f64,
    ln_pressure: f64,
    velocity_over_radius: f64,
}

impl Sedov {
    /// `energy` is that in the whole space: per unit length or area in two or one dimensions.
    pub fn new(dimensions: i32, gamma: f64, density: f64, ambient_pressure: f64, energy: f64) -> Self {
        let j = f64::from(dimensions);
        let (profile, integral) = similarity_profile(j, gamma);
        let unit_ball = [2.0, PI, 4.0 * PI / 3.0][dimensions as usize - 1];
        let alpha = 0.5 * unit_ball * (4.0 / ((j + 2.0) * (gamma + 1.0))).powi(2) * integral;
        let unit_radius = (energy / (alpha * density)).powf(1.0 / (j + 2.0));
        Self { dimensions: j, gamma, density, ambient_pressure, unit_radius, profile }
    }

    pub fn shock_radius(&self, time: f64) -> f64 {
        self.unit_radius * time.powf(2.0 / (self.dimensions + 2.0))
    }

    pub fn behind_shock(&self, time: f64) -> Flow {
        let shock_speed = 2.0 / (self.dimensions + 2.0) * self.shock_radius(time) / time;
        let velocity = 2.0 / (self.gamma + 1.0) * shock_speed;
        let density = self.density * (self.gamma + 1.0) / (self.gamma - 1.0);
        Flow { density, velocity, pressure: self.density * shock_speed * velocity, energy: None }
    }

    /// The specific internal energy is left out: it is infinite at the centre.
    pub fn at(&self, radius: f64, time: f64) -> Flow {
        let shock_radius = self.shock_radius(time);
        if radius >= shock_radius {
            return Flow {
                density: self.density,
                velocity: 0.0,
                pressure: self.ambient_pressure,
                energy: None,
            };
        }
        let lambda = radius / shock_radius;
        let sample = self.interpolate(lambda.ln());
        let shock = self.behind_shock(time);
        Flow {
            density: shock.density * sample.ln_density.exp(),
            velocity: shock.velocity * sample.velocity_over_radius * lambda,
            pressure: shock.pressure * sample.ln_pressure.exp(),
            energy: None,
        }
    }

    fn interpolate(&self, ln_radius: f64) -> Sample {
        let next = self.profile.partition_point(|sample| sample.ln_radius >= ln_radius);
        let outer = self.profile[next - 1];
        let Some(inner) = self.profile.get(next) else {
            return Sample { ln_density: f64::NEG_INFINITY, ..outer };
        };
        let weight = (ln_radius - outer.ln_radius) / (inner.ln_radius - outer.ln_radius);
        let blend = |a: f64, b: f64| a + weight * (b - a);
        Sample {
            ln_radius,
            ln_density: blend(outer.ln_density, inner.ln_density),
            ln_pressure: blend(outer.ln_pressure, inner.ln_pressure),
            velocity_over_radius: blend(outer.velocity_over_radius, inner.velocity_over_radius),
        }
    }
}

/// Also returns the mean specific total energy, in units of the kinetic one just behind the shock.
fn similarity_profile(j: f64, gamma: f64) -> (Vec<Sample>, f64) {
    // The table ends this close to the centre, or to the edge of a hollow, in e-foldings.
    const DEPTH: f64 = 30.0;
    let v_shock = 2.0 / (gamma + 1.0);
    let one_less_v = |y: f64| (gamma - 1.0) / (gamma + y.exp());
    let slopes = |[q, y, ln_radius, _]: [f64; 4]| {
        let w = one_less_v(y);
        let v = 1.0 - w;
        let dy = (gamma - 2.0 - (gamma - 1.0 + 2.0 / j) * w)
            / (gamma * v - 2.0 * (gamma * v - 1.0) * w / ((gamma - 1.0) * v));
        let ln_kinetic = 2.0 * (ln_radius + (v / v_shock).ln()) - q;
        [1.0, dy, -w / j, ln_kinetic.exp() + (ln_kinetic - y).exp()]
    };

    let mut profile = Vec::new();
    let mut unknowns = [0.0; 4];
    loop {
        let [q, y, ln_radius, energy] = unknowns;
        let ln_density = -q - j * ln_radius - (one_less_v(y) / (1.0 - v_shock)).ln();
        let velocity_over_radius = (1.0 - one_less_v(y)) / v_shock;
        profile.push(Sample {
            ln_radius,
            ln_density,
            ln_pressure: gamma * ln_density + q,
            velocity_over_radius,
        });
        if ln_radius < -DEPTH || y > DEPTH {
            return (profile, energy);
        }
        unknowns = step(unknowns, 1e-3 * (1.0 + q), slopes);
    }
}

/// Published values are from J. R. Kamm and F. X. Timmes, report LA-UR-07-2849 (2007).
#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn profiles_match_tables_1_to_3() {
        for (dimensions, lambda, expected) in [
            (1, 0.9013, [0.8598, 0.5159, 0.6922]),
            (1, 0.4912, [0.4244, 0.0641, 0.4037]),
            (1, 0.1040, [0.0891, 0.0013, 0.3900]),
            (2, 0.9476, [0.9097, 0.5161, 0.7122]),
            (2, 0.6390, [0.5521, 0.0362, 0.3867]),
            (3, 0.9622, [0.9238, 0.4984, 0.7082]),
            (3, 0.7950, [0.6952, 0.0620, 0.4021]),
            (3, 0.2000, [0.1714, 0.0000, 0.3655]),
        ] {
            let blast = Sedov::new(dimensions, 1.4, 3.0, 0.0, 7.0);
            let (flow, shock) = (blast.at(lambda * blast.shock_radius(2.0), 2.0), blast.behind_shock(2.0));
            let found = [
                flow.velocity / shock.velocity,
                flow.density / shock.density,
                flow.pressure / shock.pressure,
            ];
            assert!((0..3).all(|k| (found[k] - expected[k]).abs() < 1e-4), "{found:?} at {lambda}");
        }
    }

    #[test]
    fn shocks_stand_where_published() {
        // The report's planar energy is that of a half space.
        for (dimensions, energy, radius) in
            [(1, 2.0 * 0.0673185, 0.5), (2, 0.311357, 0.75), (3, 0.851072, 1.0)]
        {
            let found = Sedov::new(dimensions, 1.4, 1.0, 0.0, energy).shock_radius(1.0);
            assert!((found - radius).abs() < 1e-4, "{found}");
        }
    }

    #[test]
    fn holds_its_mass_and_energy_for_every_gamma() {
        const SHELLS: usize = 100_000;
        for (dimensions, unit_ball) in [(1, 2.0), (2, PI), (3, 4.0 * PI / 3.0)] {
            for gamma in [1.05, 1.4, 5.0 / 3.0, 2.0, 3.0, 7.0, 9.0] {
                let blast = Sedov::new(dimensions, gamma, 2.0, 0.0, 5.0);
                let radius = |shell: f64| blast.shock_radius(0.3) * shell / SHELLS as f64;
                let ball = |shell: f64| unit_ball * radius(shell).powi(dimensions);
                let (mut mass, mut energy) = (0.0, 0.0);
                for shell in (0..SHELLS).map(|shell| shell as f64) {
                    let (flow, volume) =
                        (blast.at(radius(shell + 0.5), 0.3), ball(shell + 1.0) - ball(shell));
                    mass += volume * flow.density;
                    energy +=
                        volume * (0.5 * flow.density * flow.velocity.powi(2) + flow.pressure / (gamma - 1.0));
                }
                let errors = [mass / (2.0 * ball(SHELLS as f64)) - 1.0, energy / 5.0 - 1.0];
                assert!(errors.iter().all(|e| e.abs() < 1e-5), "{errors:?}: {dimensions}D, gamma {gamma}");
            }
        }
    }

    #[test]
    fn is_finite_at_the_centre_and_at_the_start() {
        let blast = Sedov::new(3, 1.4, 1.0, 1e-6, 1.0);
        let centre = blast.at(0.0, 1.0);
        assert!(centre.density == 0.0 && centre.velocity == 0.0 && centre.pressure > 0.01);
        assert_eq!(blast.at(0.0, 0.0).pressure, 1e-6);
    }
}
