//! Noh's implosion: cold ideal gas streams inwards at one speed and stops behind a shock.
//! W. F. Noh, J. Comput. Phys. 72 (1987) 78.

use super::Flow;

pub struct Noh {
    pub dimensions: i32,
    pub gamma: f64,
    pub density: f64,
    /// Too small to affect the flow.
    pub pressure: f64,
    pub speed: f64,
}

impl Noh {
    pub fn at(&self, radius: f64, time: f64) -> Flow {
        let gamma = self.gamma;
        let travelled = self.speed * time;
        if radius < 0.5 * (gamma - 1.0) * travelled {
            let density = self.density * ((gamma + 1.0) / (gamma - 1.0)).powi(self.dimensions);
            let energy = 0.5 * self.speed * self.speed;
            return Flow {
                density,
                velocity: 0.0,
                pressure: (gamma - 1.0) * density * energy,
                energy: Some(energy),
            };
        }
        let compression = if time > 0.0 { (1.0 + travelled / radius).powi(self.dimensions - 1) } else { 1.0 };
        let density = self.density * compression;
        let pressure = self.pressure * compression.powf(gamma);
        Flow { density, velocity: -self.speed, pressure, energy: Some(pressure / ((gamma - 1.0) * density)) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn has_the_published_plateaus_and_shock_position() {
        for (dimensions, plateau, ahead) in [(1, 4.0, 1.0), (2, 16.0, 4.0), (3, 64.0, 16.0)] {
            let noh = Noh { dimensions, gamma: 5.0 / 3.0, density: 1.0, pressure: 0.0, speed: 1.0 };
            let (inside, outside) = (noh.at(0.2 - 1e-9, 0.6), noh.at(0.2 + 1e-9, 0.6));
            assert!(
                (inside.density - plateau).abs() < 1e-12 && (inside.pressure - plateau / 3.0).abs() < 1e-12
            );
            assert!((outside.density - ahead).abs() < 1e-6);
            assert_eq!((inside.velocity, outside.velocity), (0.0, -1.0));
            assert_eq!(noh.at(0.0, 0.0).density, 1.0);
        }
    }

    #[test]
    fn the_shock_conserves_mass_and_momentum_for_any_gamma() {
        for gamma in [1.1, 1.4, 3.0] {
            let noh = Noh { dimensions: 3, gamma, density: 2.0, pressure: 0.0, speed: 5.0 };
            let shock = 2.5 * (gamma - 1.0);
            let [behind, ahead] = [1.0 - 1e-12, 1.0 + 1e-12].map(|side| {
                let flow = noh.at(shock * side, 1.0);
                let flux = flow.density * (flow.velocity - shock);
                [flux, flux * (flow.velocity - shock) + flow.pressure]
            });
            assert!((0..2).all(|k| (behind[k] / ahead[k] - 1.0).abs() < 1e-9), "gamma {gamma}");
        }
    }
}
