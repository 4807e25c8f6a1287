//! The Riemann problem between two stiffened gases, each of which is an ideal gas in p + p∞.
//! E. F. Toro, Riemann Solvers and Numerical Methods for Fluid Dynamics, chapter 4.

use super::Flow;

/// A uniform initial state.
#[derive(Clone, Copy, Debug)]
pub struct Side {
    pub gamma: f64,
    pub p_infinity: f64,
    pub density: f64,
    pub velocity: f64,
    pub pressure: f64,
}

pub struct Riemann {
    left: Side,
    /// Mirrored, so that one set of formulas serves both sides.
    right: Side,
    star_pressure: f64,
    /// The speeds of the two materials' edges, which differ only if a vacuum opens.
    edges: [f64; 2],
}

impl Riemann {
    pub fn new(left: Side, right: Side) -> Self {
        let right = Side { velocity: -right.velocity, ..right };
        let closing_speed = |pressure: f64| left.velocity_behind(pressure) + right.velocity_behind(pressure);
        let mut low = 0.0 - left.p_infinity.min(right.p_infinity);
        if closing_speed(low) <= 0.0 {
            let edges = [left.velocity_behind(low), -right.velocity_behind(low)];
            return Self { left, right, star_pressure: low, edges };
        }
        let mut high = left.stiff_pressure().max(right.stiff_pressure());
        while closing_speed(high) > 0.0 {
            high *= 2.0;
        }
        // Bisection to the last bit: it is done once, and cannot fail near a vacuum as Newton's method can.
        let mut middle = low.midpoint(high);
        while low < middle && middle < high {
            *(if closing_speed(middle) > 0.0 { &mut low } else { &mut high }) = middle;
            middle = low.midpoint(high);
        }
        let contact = left.velocity_behind(high).midpoint(-right.velocity_behind(high));
        Self { left, right, star_pressure: high, edges: [contact; 2] }
    }

    pub fn is_left_of_contact(&self, speed: f64) -> bool {
        speed < self.edges[0]
    }

    /// The state on the ray x/t = `speed`.
    pub fn at(&self, speed: f64) -> Flow {
        if self.is_left_of_contact(speed) {
            self.left.sample(speed, self.star_pressure, self.edges[0])
        } else if speed >= self.edges[1] {
            let flow = self.right.sample(-speed, self.star_pressure, -self.edges[1]);
            Flow { velocity: -flow.velocity, ..flow }
        } else {
            Flow { density: 0.0, velocity: speed, pressure: self.star_pressure, energy: Some(0.0) }
        }
    }
}

/// These treat the side as the left one, whose wave runs to the left.
impl Side {
    fn stiff_pressure(&self) -> f64 {
        self.pressure + self.p_infinity
    }

    fn sound_speed(&self) -> f64 {
        (self.gamma * self.stiff_pressure() / self.density).sqrt()
    }

    fn pressure_ratio(&self, pressure: f64) -> f64 {
        (pressure + self.p_infinity) / self.stiff_pressure()
    }

    /// The speed, relative to the gas ahead, of a shock that raises the pressure to `pressure`.
    fn shock_speed(&self, pressure: f64) -> f64 {
        let mach_squared =
            1.0 + (self.gamma + 1.0) / (2.0 * self.gamma) * (self.pressure_ratio(pressure) - 1.0);
        self.sound_speed() * mach_squared.sqrt()
    }

    /// The sound speed after an isentropic expansion to `pressure`.
    fn expanded_sound_speed(&self, pressure: f64) -> f64 {
        self.sound_speed() * self.pressure_ratio(pressure).powf((self.gamma - 1.0) / (2.0 * self.gamma))
    }

    /// The velocity behind the shock or rarefaction that leads to `pressure`.
    fn velocity_behind(&self, pressure: f64) -> f64 {
        if pressure > self.pressure {
            self.velocity - (pressure - self.pressure) / (self.density * self.shock_speed(pressure))
        } else {
            self.velocity
                + 2.0 / (self.gamma - 1.0) * (self.sound_speed() - self.expanded_sound_speed(pressure))
        }
    }

    fn sample(&self, speed: f64, star_pressure: f64, star_velocity: f64) -> Flow {
        let (gamma, sound_speed) = (self.gamma, self.sound_speed());
        let shocked = star_pressure > self.pressure;
        let front = self.velocity - if shocked { self.shock_speed(star_pressure) } else { sound_speed };
        if speed <= front {
            return self.flow(self.density, self.velocity, self.pressure);
        }
        if shocked {
            let (ratio, limit) = (self.pressure_ratio(star_pressure), (gamma + 1.0) / (gamma - 1.0));
            return self.flow(
                self.density * (limit * ratio + 1.0) / (limit + ratio),
                star_velocity,
                star_pressure,
            );
        }
        let in_fan = (2.0 * sound_speed + (gamma - 1.0) * (self.velocity - speed)) / (gamma + 1.0);
        if in_fan <= self.expanded_sound_speed(star_pressure) {
            let density = self.density * self.pressure_ratio(star_pressure).powf(1.0 / gamma);
            return self.flow(density, star_velocity, star_pressure);
        }
        let density = self.density * (in_fan / sound_speed).powf(2.0 / (gamma - 1.0));
        self.flow(density, speed + in_fan, density * in_fan * in_fan / gamma - self.p_infinity)
    }

    fn flow(&self, density: f64, velocity: f64, pressure: f64) -> Flow {
        let per_volume = (pressure + self.gamma * self.p_infinity) / (self.gamma - 1.0);
        Flow {
            density,
            velocity,
            pressure,
            energy: Some(if density > 0.0 { per_volume / density } else { 0.0 }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn air([density, velocity, pressure]: [f64; 3]) -> Side {
        Side { gamma: 1.4, p_infinity: 0.0, density, velocity, pressure }
    }

    #[test]
    fn star_states_match_toros_five_tests() {
        for (left, right, expected) in [
            ([1.0, 0.0, 1.0], [0.125, 0.0, 0.1], [0.30313, 0.92745, 0.42632, 0.26557]),
            ([1.0, -2.0, 0.4], [1.0, 2.0, 0.4], [0.00189, 0.0, 0.02185, 0.02185]),
            ([1.0, 0.0, 1000.0], [1.0, 0.0, 0.01], [460.894, 19.5975, 0.57506, 5.99924]),
            ([1.0, 0.0, 0.01], [1.0, 0.0, 100.0], [46.0950, -6.19633, 5.99242, 0.57511]),
            ([5.99924, 19.5975, 460.894], [5.99242, -6.19633, 46.0950], [1691.64, 8.68975, 14.2823, 31.0426]),
        ] {
            let problem = Riemann::new(air(left), air(right));
            let [left, right] = [-1e-9, 1e-9].map(|side| problem.at(problem.edges[0] + side));
            let found = [left.pressure, right.velocity, left.density, right.density];
            assert!(
                (0..4).all(|k| (found[k] - expected[k]).abs() < 1e-5 * expected[k].abs().max(1.0)),
                "{found:?}"
            );
        }
    }

    #[test]
    fn a_vacuum_opens_at_the_escape_speed() {
        let problem = Riemann::new(air([1.4, -6.0, 1.0]), air([1.4, 7.0, 1.0]));
        assert!((problem.edges[0] + 1.0).abs() < 1e-12 && (problem.edges[1] - 2.0).abs() < 1e-12);
        assert_eq!(problem.at(0.5), Flow { density: 0.0, velocity: 0.5, pressure: 0.0, energy: Some(0.0) });
    }

    /// At t = 1 the totals in [−reach, reach] have changed by the fluxes of the initial states.
    #[test]
    fn conserves_mass_momentum_and_energy() {
        const RAYS: usize = 400_000;
        let water =
            |velocity, pressure| Side { gamma: 4.4, p_infinity: 6e8, density: 1000.0, velocity, pressure };
        for (left, right, reach) in [
            (water(0.0, 1e9), air([50.0, 0.0, 1e5]), 3000.0),
            (air([1200.0, 100.0, 2e9]), water(0.0, 1e5), 4000.0),
            (water(-100.0, 1e5), water(150.0, 1e5), 2000.0),
            (air([1.4, -6.0, 1.0]), air([1.0, 7.0, 1.0]), 10.0),
        ] {
            let problem = Riemann::new(left, right);
            let conserved = |flow: Flow| {
                let total_energy = flow.energy.unwrap() + 0.5 * flow.velocity.powi(2);
                [1.0, flow.velocity, total_energy].map(|per_mass| per_mass * flow.density)
            };
            let inflow = |flow: Flow, sign: f64, k: usize| {
                let work = [0.0, flow.pressure, flow.pressure * flow.velocity][k];
                conserved(flow)[k] * (reach + sign * flow.velocity) + sign * work
            };
            let width = 2.0 * reach / RAYS as f64;
            for k in 0..3 {
                let parts =
                    (0..RAYS).map(|i| width * conserved(problem.at((i as f64 + 0.5) * width - reach))[k]);
                let (total, size) =
                    parts.fold((0.0, 0.0), |(total, size), part| (total + part, size + part.abs()));
                let expected = inflow(problem.at(-reach), 1.0, k) + inflow(problem.at(reach), -1.0, k);
                assert!((total - expected).abs() < 2e-5 * size, "{left:?}: {total} for {expected}");
            }
        }
    }
}
