//! The stress deviator between the limiter and the end of a stage.

use super::axisymmetry::Ring;
use super::deviator::Deviator;
use super::fields::Stress;
use super::nodal_solver::Shear;
use super::stage::{Registers, Stage, StageKind};
use crate::simd::{Real, Vector};

#[derive(Clone, Copy)]
pub struct LimitedStress<'a, R, const D: usize> {
    pub mean: &'a Deviator<R, D>,
    pub slopes: &'a Deviator<Vector<R, D>, D>,
    /// z_t.
    pub impedance: R,
}

impl<'a, R: Real, const D: usize> LimitedStress<'a, R, D> {
    /// With the mean and the slopes that the next register has.
    #[inline(always)]
    pub fn new(stage: Stage, stress: &'a Registers<Stress<R, D>>, nu: R) -> Self {
        let impedance = shear_impedance(stage.input(stress), nu);
        Self { mean: &stress.next.mean, slopes: &stress.next.slopes, impedance }
    }

    #[inline(always)]
    pub fn at(&self, j: usize, eta: Vector<R, D>, ring: Option<&Ring<R>>) -> Shear<R, D> {
        let girth = if let Some(ring) = ring { ring.corner_girth(j) } else { eta[0].one() };
        Shear { deviator: self.slopes.at(*self.mean, eta), impedance: self.impedance, girth }
    }
}

#[inline(always)]
pub fn shear_impedance<R: Real, const D: usize>(stress: &Stress<R, D>, nu: R) -> R {
    (stress.history.shear_modulus / nu).sqrt()
}

/// Leaves S̄ at the time of the fluxes and the limited slopes in the next register, until the nodes are solved.
#[inline(always)]
pub fn keep<R: Real, const D: usize>(
    stage: Stage,
    stress: &mut Registers<Stress<R, D>>,
    mean: Deviator<R, D>,
    changes: &[Deviator<R, D>; D],
) {
    stress.next.mean = mean;
    stress.next.slopes = Deviator::of_changes(changes);
    if stage.kind == StageKind::First {
        stress.start.slopes = stress.next.slopes;
    }
}
