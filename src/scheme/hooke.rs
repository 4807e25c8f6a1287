//! Steps 12 and 13 for the stress deviator, as if the solid were elastic: dS/dt = 2 G dev D + W S − S W.
//!
//! The mean takes ∇u = Σ u*⊗A/V. The slopes take the moments of the jumps (u* − u)⊗A, as ν's do of their trace.

use super::deviator::Deviator;
use super::fields::{Record, Stress};
use super::frame::Inertia;
use super::linear_residual::SurfaceMoments;
use super::nodal_solver::Corners;
use super::runge_kutta::{Registers, Stage};
use crate::simd::{Real, Vector, each};

/// How the nodes deform a cell, added up corner by corner.
pub struct Deformation<R, const D: usize> {
    /// Σ u*⊗A in the plane, by rows.
    gradient: [Vector<R, D>; D],
    moments: SurfaceMoments<R, Deviator<Vector<R, D>, D>, D>,
}

/// A cell at the start of a stage.
#[derive(Clone, Copy)]
pub struct Extent<R> {
    pub nu: R,
    /// That of a ring, and else 1.
    pub girth: R,
    /// dV/dt.
    pub growth: R,
}

impl<R: Real, const D: usize> Deformation<R, D> {
    #[inline(always)]
    pub fn new(middle: Vector<R, D>) -> Self {
        Self { gradient: [Vector::filled(middle[0].zero()); D], moments: SurfaceMoments::new(middle) }
    }

    #[inline(always)]
    pub fn add_corner<const N: usize>(
        &mut self,
        j: usize,
        eta: Vector<R, D>,
        corners: &Corners<R, D, N>,
        u_star: Vector<R, D>,
    ) {
        let (area, slip) = (Vector::sum(&corners.subfaces[j]), u_star - corners.velocity[j]);
        self.gradient = each!(a => area.mul_add(u_star[a], self.gradient[a]));
        self.moments.add_corner(
            j,
            eta,
            &each!(d => Deviator::<R, D>::of_product(slip, corners.subfaces[j][d])),
        );
    }

    /// Sets the next mean and slopes of S. Returns the equivalent strain rate.
    #[inline(always)]
    pub fn advance<const N: usize, const REVOLVED: bool>(
        &self,
        stage: Stage,
        stress: &mut Registers<Stress<R, D>>,
        inertia: &Inertia<R, D, N>,
        Extent { nu, girth, growth }: Extent<R>,
    ) -> R {
        let (inverse_volume, dt) = ((nu * inertia.mass).recip(), nu.constant(stage.dt));
        let gradient: [_; D] = each!(a => self.gradient[a] * (inverse_volume * girth));
        // A ring's hoop takes what the plane leaves of the change in volume.
        let hoop =
            if REVOLVED { growth * inverse_volume - gradient[0][0] - gradient[1][1] } else { nu.zero() };
        let stretching = Deviator::of_matrix(&gradient, hoop);

        let (input, limited) = (stage.input(stress), stress.next.slopes.changes());
        let (mean, stiffness) = (input.mean, input.history.shear_modulus * (2.0 * stage.dt));
        let mean = stretching.mul_add(stiffness, mean.spin(&gradient).mul_add(dt, mean));
        let mut jumps = Deviator::<_, D>::filled(Vector::filled(nu.zero()));
        for field in 0..Deviator::<R, D>::FIELDS {
            jumps.0[field] = inertia.slope(self.moments.of(field));
        }
        let (jumps, stiffness) = (jumps.changes(), stiffness * girth / nu);
        let changes: [_; D] =
            each!(d => jumps[d].mul_add(stiffness, limited[d].spin(&gradient).mul_add(dt, limited[d])));

        let (half, start) = (nu.constant(0.5), stress.start.slopes.changes());
        (stress.next.mean, stress.next.slopes) = match stage.is_second() {
            false => (mean, Deviator::of_changes(&changes)),
            true => (
                mean.mul_add(half, stress.start.mean.scaled(half)),
                Deviator::of_changes(&each!(d => changes[d].mul_add(half, start[d].scaled(half)))),
            ),
        };
        stretching.von_mises() * (2.0 / 3.0)
    }
}
