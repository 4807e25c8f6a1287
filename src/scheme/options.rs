//! The deck's choices for the scheme, with the defaults filled in.

use super::constants::{LINEAR_CFL, NODAL_CFL, SUBCELL_PRESSURE};
use crate::deck::{Coefficient, Limiter, Parts, Settings, Solver};
use crate::physics::Material;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Options {
    pub axisymmetric: bool,
    /// Whether any material has strength or can spall.
    pub solid: bool,
    pub solver: Solver,
    pub limiter: Limiter,
    pub subcell_pressure: f64,
    pub beta: f64,
    pub flux_limiter: bool,
    pub cfl: f64,
    pub volume_change: f64,
}

fn keeps_bilinear_modes(limiter: Limiter) -> bool {
    matches!(limiter, Limiter::ClipAndScale | Limiter::None)
}

impl Options {
    /// Whether a cell keeps its bilinear modes. Otherwise it is a mean and a slope for each field.
    pub fn is_nodal(&self) -> bool {
        keeps_bilinear_modes(self.limiter)
    }

    pub fn of(settings: &Settings) -> Self {
        let scheme = &settings.scheme;
        let Parts { solver, limiter, subcell_pressure } = scheme.parts();
        let linear = solver == Solver::Tensor && !keeps_bilinear_modes(limiter);
        Self {
            axisymmetric: settings.mesh.is_axisymmetric(),
            solid: settings.materials.values().any(Material::is_solid),
            solver,
            limiter,
            subcell_pressure: match subcell_pressure {
                Coefficient::Switch(true) => SUBCELL_PRESSURE,
                Coefficient::Switch(false) => 0.0,
                Coefficient::Value(value) => value,
            },
            beta: scheme.beta,
            flux_limiter: scheme.flux_limiter,
            cfl: settings.time.cfl.unwrap_or(if linear { LINEAR_CFL } else { NODAL_CFL }),
            volume_change: settings.time.volume_change,
        }
    }
}
