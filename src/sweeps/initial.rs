//! A cell's initial state.

use crate::physics::eos::{Eos, EquationOfState};
use crate::scheme::axisymmetry::gauss_girths;
use crate::scheme::boundary::FarField;
use crate::scheme::element::{sum, to_corners, weighted_sum};
use crate::scheme::fields::{Conserved, Record};
use crate::simd::{Vector, each};

/// At its Gauss points.
pub struct InitialCell<const D: usize, const N: usize> {
    pub material: u16,
    /// In axisymmetry, those of the plane.
    pub masses: [f64; N],
    pub values: Conserved<[f64; N], D>,
}

impl<const D: usize, const N: usize> InitialCell<D, N> {
    /// The Gauss points' masses, and the means. A ring's mass is spread as in the plane, and so is its velocity
    /// averaged, or a sphere would start out of round. Its mass and its internal energy are exact.
    pub fn masses_and_means(
        &self,
        x: &[Vector<f64, D>; N],
        axisymmetric: bool,
    ) -> ([f64; N], Conserved<f64, D>) {
        // About the first point, so that a uniform field has exactly its value and no slope.
        let mean = |weights: &[f64; N], values: [f64; N]| {
            values[0] + weighted_sum(weights, &values.map(|value| value - values[0])) / sum(weights)
        };
        let (girths, Conserved { nu, u, tau }) = (gauss_girths(x, axisymmetric), self.values);
        let (plane, whole): (_, [f64; N]) = (self.masses, each!(q => self.masses[q] * girths[q]));
        let kinetic = each!(q => tau[q] - self.values.at(q).internal_energy());
        let means = Conserved {
            nu: mean(&whole, nu),
            u: u.map(|component| mean(&plane, component)),
            tau: mean(&whole, tau) + (mean(&plane, kinetic) - mean(&whole, kinetic)),
        };
        (plane.map(|mass| mass * (sum(&whole) / sum(&plane))), means)
    }

    /// The state at a corner, or at the Gauss point beside it if the corner's is not admissible.
    pub fn far_field(&self, j: usize, materials: &[Eos]) -> FarField {
        let mut at_corners = self.values;
        at_corners.fields_mut().iter_mut().for_each(|field| *field = to_corners(*field));
        let response = |state: &Conserved<f64, D>| {
            materials[usize::from(self.material)].response(state.nu, state.internal_energy())
        };
        let state =
            Some(at_corners.at(j)).filter(|state| response(state).admissible()).unwrap_or(self.values.at(j));
        let eos = response(&state);
        FarField {
            density: state.nu.recip(),
            pressure: eos.pressure,
            velocity: Vector(state.u).in_3d(),
            sound_speed: eos.sound_speed_squared.sqrt(),
            shock_slope: eos.shock_slope,
        }
    }
}
