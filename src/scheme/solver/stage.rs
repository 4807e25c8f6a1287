//! The stages of a step.

use crate::simd::{Real, Vector};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum StageKind {
    First,
    Second,
    /// A first stage of no length that leaves the solution alone. It finds the limits on the step, the nodes'
    /// velocities and the limited slopes.
    Probe,
}

#[derive(Clone, Copy, Debug)]
pub struct Stage {
    pub kind: StageKind,
    /// The time of the state that the stage starts from.
    pub time: f64,
    pub dt: f64,
    pub limits_fluxes: bool,
}

impl Stage {
    #[inline(always)]
    pub(super) fn is_second(&self) -> bool {
        self.kind == StageKind::Second
    }

    /// The factor of this stage's rates in its result.
    #[inline(always)]
    pub(super) fn weight(&self) -> f64 {
        if self.is_second() { 0.5 * self.dt } else { self.dt }
    }

    /// SSP-RK2 on the limited states: U¹ = Uⁿ + Δt L(Uⁿ), then Uⁿ⁺¹ = (Uⁿ + U¹ + Δt L(U¹))/2.
    #[inline(always)]
    pub(super) fn combine<R: Real, const K: usize>(
        &self,
        start: &mut Vector<R, K>,
        next: &mut Vector<R, K>,
        limited: Vector<R, K>,
        rate: Vector<R, K>,
    ) {
        let euler = rate.mul_add(rate[0].constant(self.dt), limited);
        match self.kind {
            StageKind::First => (*start, *next) = (limited, euler),
            StageKind::Second => *next = (*start + euler) * rate[0].constant(0.5),
            StageKind::Probe => *next = limited,
        }
    }
}
