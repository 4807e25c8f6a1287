//! The deck's choices for the scheme, with the defaults filled in.

use crate::deck::{Limiter, Settings, Solver};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Options {
    pub solver: Solver,
    pub limiter: Limiter,
    pub subcell_pressure: f64,
    pub beta: f64,
    pub flux_limiter: bool,
    pub cfl: f64,
    pub volume_change: f64,
}

impl Options {
    pub fn of(settings: &Settings) -> Self {
        let scheme = &settings.scheme;
        let (solver, limiter, subcell_pressure) = scheme.parts();
        // The bilinear modes, which only some limiters keep, need a shorter step.
        let linear = solver == Solver::Tensor && matches!(limiter, Limiter::PerField | Limiter::Flat);
        Self {
            solver,
            limiter,
            subcell_pressure,
            beta: scheme.beta,
            flux_limiter: scheme.flux_limiter,
            cfl: settings.time.cfl.unwrap_or(if linear { 0.8 } else { 0.5 }),
            volume_change: settings.time.volume_change,
        }
    }
}
