//! A cell's initial state.

use crate::physics::eos::{Eos, EquationOfState};
use crate::scheme::boundary::FarField;
use crate::scheme::element::to_corners;
use crate::scheme::fields::{Conserved, Record};
use crate::simd::Vector;

/// At its Gauss points.
pub struct InitialCell<const D: usize, const N: usize> {
    pub material: u16,
    /// In axisymmetry, those of the plane.
    pub masses: [f64; N],
    pub values: Conserved<[f64; N], D>,
}

impl<const D: usize, const N: usize> InitialCell<D, N> {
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
