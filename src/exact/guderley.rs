//! Guderley's strong shock, converging on an axis or a point in a cold ideal gas, in j = 2 or 3 dimensions.
//!
//! With τ the time left until it arrives, it stands at R ∝ τ^α. Behind it write u = −α r V/τ, c² = (α r/τ)² Z and
//! ρ = ρ₀ G, as functions of s = ln(r/R). With w = 1 − V and λ = 1/α:
//!
//! - mass gives w (ln G)' = V' + j V;
//! - entropy gives (ln Z)' = (γ − 1) (ln G)' − 2 (λ − V)/w;
//! - momentum then gives (w² − Z) V' = Z (j V − 2 (λ − 1)/γ) − w V (λ − V).
//!
//! The flow passes w² = Z, and α is the one exponent for which the right side vanishes there too.

use super::Flow;
use super::runge_kutta::step;

/// Above about 1.87 the sonic point is no longer a saddle, and does not single out α.
pub const STIFFEST_GAS: f64 = 1.8;
const STEP: f64 = 1e-3;
/// The table ends at this s.
const REACH: f64 = 12.0;

/// The gas, and the shock at t = 0.
#[derive(Clone, Copy, Debug)]
pub struct Start {
    pub dimensions: i32,
    pub gamma: f64,
    pub density: f64,
    pub pressure: f64,
    pub radius: f64,
    /// The inward speed of the gas just behind it.
    pub speed: f64,
}

pub struct Guderley {
    start: Start,
    alpha: f64,
    /// V, ln Z and ln G at multiples of [`STEP`].
    profile: Vec<[f64; 3]>,
}

#[derive(Clone, Copy)]
struct Equations {
    j: f64,
    gamma: f64,
    lambda: f64,
}

impl Equations {
    fn at_shock(self) -> [f64; 3] {
        let gamma = self.gamma;
        let z = 2.0 * gamma * (gamma - 1.0) / (gamma + 1.0).powi(2);
        [2.0 / (gamma + 1.0), z.ln(), ((gamma + 1.0) / (gamma - 1.0)).ln()]
    }

    /// The right side of the momentum equation, and w² − Z.
    fn sides(self, [v, ln_z, _]: [f64; 3]) -> [f64; 2] {
        let (Self { j, gamma, lambda }, w, z) = (self, 1.0 - v, ln_z.exp());
        [z * (j * v - 2.0 * (lambda - 1.0) / gamma) - w * v * (lambda - v), w * w - z]
    }

    fn slopes(self, v: f64, dv: f64) -> [f64; 3] {
        let growth = (dv + self.j * v) / (1.0 - v);
        [dv, (self.gamma - 1.0) * growth - 2.0 * (self.lambda - v) / (1.0 - v), growth]
    }

    /// Whether the flow turns sonic before the right side vanishes. Along s/(w² − Z) nothing is singular.
    fn chokes(self) -> bool {
        let (mut state, first_side) = (self.at_shock(), self.sides(self.at_shock())[0]);
        for _ in 0..1_000_000 {
            let [right, sonic] = self.sides(state);
            if sonic > 0.0 || right * first_side < 0.0 {
                return sonic > 0.0;
            }
            state = step(state, 0.02, |state| {
                let [right, sonic] = self.sides(state);
                let [still, unit] = [0.0, 1.0].map(|dv| self.slopes(state[0], dv));
                std::array::from_fn(|k| -sonic * still[k] - right * (unit[k] - still[k]))
            });
        }
        false
    }
}

impl Guderley {
    pub fn new(start: Start) -> Self {
        let with = |lambda: f64| Equations { j: start.dimensions.into(), gamma: start.gamma, lambda };
        // Chester, Chisnell and Whitham's rule, which is within a few per cent of λ − 1.
        let gamma = start.gamma;
        let guess =
            f64::from(start.dimensions - 1) / (1.0 + 2.0 / gamma + (2.0 * gamma / (gamma - 1.0)).sqrt());
        let (mut low, mut high) = (1.0 + 0.8 * guess, 1.0 + 1.2 * guess);
        let low_chokes = with(low).chokes();
        for _ in 0..36 {
            let middle = low.midpoint(high);
            *(if with(middle).chokes() == low_chokes { &mut low } else { &mut high }) = middle;
        }
        let (equations, mut dv) = (with(low), 0.0);
        let mut profile = vec![equations.at_shock()];
        for _ in 0..(REACH / STEP) as usize {
            let state = profile[profile.len() - 1];
            // Across the sonic point V' is 0/0, and keeps the value with which it came.
            let slope = |state: [f64; 3]| match equations.sides(state) {
                [_, sonic] if sonic.abs() < STEP * state[1].exp() * 2.0 => dv,
                [right, sonic] => right / sonic,
            };
            profile.push(step(state, STEP, |state| equations.slopes(state[0], slope(state))));
            dv = slope(state);
        }
        Self { start, alpha: 1.0 / low, profile }
    }

    /// When the shock arrives at the centre.
    pub fn collapse_time(&self) -> f64 {
        self.alpha * self.start.radius / (0.5 * (self.start.gamma + 1.0) * self.start.speed)
    }

    pub fn at(&self, radius: f64, time: f64) -> Flow {
        let Start { gamma, density, pressure, .. } = self.start;
        let left = self.collapse_time() - time;
        let s = (radius / (self.start.radius * (left / self.collapse_time()).powf(self.alpha))).ln();
        if s <= 0.0 {
            return Flow {
                density,
                velocity: 0.0,
                pressure,
                energy: Some(pressure / ((gamma - 1.0) * density)),
            };
        }
        let place = (s / STEP).min(self.profile.len() as f64 - 1.5);
        let [inner, outer] = [0, 1].map(|k| self.profile[place as usize + k]);
        let [v, ln_z, ln_g] = std::array::from_fn(|k| inner[k] + place.fract() * (outer[k] - inner[k]));
        let (scale, density) = (self.alpha * radius / left, density * ln_g.exp());
        let temperature = scale * scale * ln_z.exp() / gamma;
        Flow {
            density,
            velocity: -scale * v,
            pressure: density * temperature,
            energy: Some(temperature / (gamma - 1.0)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn solution(dimensions: i32, gamma: f64) -> Guderley {
        Guderley::new(Start { dimensions, gamma, density: 1.0, pressure: 0.0, radius: 1.0, speed: 0.7 })
    }

    #[test]
    fn the_exponents_are_the_published_ones() {
        for (dimensions, gamma, alpha) in [
            (2, 1.4, 0.835_323_19),
            (2, 5.0 / 3.0, 0.815_624_90),
            (3, 1.4, 0.717_174_50),
            (3, 5.0 / 3.0, 0.688_376_82),
        ] {
            assert!((solution(dimensions, gamma).alpha - alpha).abs() < 1e-7, "{dimensions} {gamma}");
        }
    }

    #[test]
    fn the_first_sphere_of_gas_keeps_its_mass_and_its_entropy() {
        for (dimensions, gamma) in
            [(2, 1.1), (3, 1.1), (2, 1.4), (3, 5.0 / 3.0), (2, STIFFEST_GAS), (3, STIFFEST_GAS)]
        {
            let flow = solution(dimensions, gamma);
            let (end, mut outermost) = (0.95 * flow.collapse_time(), 1.0 + 1e-12);
            let entropy = |state: Flow| state.pressure / state.density.powf(gamma);
            let first = entropy(flow.at(outermost, 0.0));
            for k in 0..2000 {
                let path = |[radius, time]: [f64; 2]| [flow.at(radius, time).velocity, 1.0];
                outermost = step([outermost, end * f64::from(k) / 2000.0], end / 2000.0, path)[0];
            }
            let shell = |k: i32| outermost * ((f64::from(k) + 0.5) / 1e5).powf(1.0 / f64::from(dimensions));
            let mass = (0..100_000).map(|k| flow.at(shell(k), end).density).sum::<f64>() / 1e5
                * outermost.powi(dimensions);
            assert!((mass - 1.0).abs() < 2e-4, "{dimensions} {gamma}: {mass}");
            assert!((entropy(flow.at(outermost, end)) / first - 1.0).abs() < 2e-3, "{dimensions} {gamma}");
        }
    }
}
