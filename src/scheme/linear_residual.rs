//! Steps 7 and 12 for a linear solution: the residual of `nodal_residual`, tested with the functions η alone.

use super::element::{modes, sum};
use super::fields::{Record, Shared, Slopes};
use super::frame::{AXIS_PAIRS, Frame, Inertia};
use super::limited_stress::LimitedStress;
use crate::simd::{Real, Vector, each};

/// The slopes of −ν ∇·H = ν (∇·u, −∇p, −∇·(p u)), with H interpolated from the corners.
///
/// The pressure keeps its bilinear modes, which come from the equation of state: without them Noh's problem
/// tangles. ν is the geometric one, det J w/W.
#[inline(always)]
pub fn interior<R: Real, const D: usize, const N: usize>(
    slopes: &Slopes<R, D>,
    mean: &Shared<R, D>,
    corner_pressures: &[R; N],
    frame: &Frame<R, D, N>,
    inertia: &Inertia<R, D, N>,
) -> Slopes<R, D> {
    let pressure_modes = modes(*corner_pressures);
    let p = Vector(each!(d => pressure_modes[1 << d]));
    // The velocity's components along the cell's axes, ∇η·u, with their slopes.
    let flow = Vector(mean.u).in_basis(&frame.gradients);
    let flow_slopes: [Vector<R, D>; D] =
        each!(d => Vector(each!(e => frame.gradients[d].dot(Vector(each!(a => slopes.u[a][e]))))));
    let div_u = sum::<R, D>(&each!(d => flow_slopes[d][d]));

    let zero = Vector::filled(div_u.zero());
    let (mut grad_p_slopes, mut div_pu_slope) = ([zero; D], zero);
    for (&twist, (d, e)) in frame.twists.iter().zip(AXIS_PAIRS).take(Frame::<R, D, N>::PAIRS) {
        let bend = pressure_modes[1 << d | 1 << e] - p.dot(twist);
        for (d, e) in [(d, e), (e, d)] {
            div_pu_slope[e] +=
                p[d].mul_add(flow_slopes[d][e], p[e].mul_add(flow_slopes[d][d], flow[d] * bend));
            for a in 0..D {
                grad_p_slopes[a][e] = frame.gradients[d][a].mul_add(bend, grad_p_slopes[a][e]);
            }
        }
    }
    let (grad_p, div_pu) = (frame.gradient(p), mean.pressure.mul_add(div_u, flow.dot(p)));
    let (nu_slope, minus_nu) = (inertia.slope(frame.centroid() * (mean.nu * inertia.mass)), -mean.nu);
    Slopes {
        nu: nu_slope * div_u,
        u: each!(a => grad_p_slopes[a].mul_add(minus_nu, -(nu_slope * grad_p[a]))),
        tau: div_pu_slope.mul_add(minus_nu, -(nu_slope * div_pu)),
    }
}

/// Adds the slopes of ν (0, ∇·S, ∇·(S u)).
#[inline(always)]
pub fn add_stress<R: Real, const D: usize, const N: usize>(
    rates: &mut Slopes<R, D>,
    slopes: &Slopes<R, D>,
    mean: &Shared<R, D>,
    stress: &LimitedStress<R, D>,
    frame: &Frame<R, D, N>,
    inertia: &Inertia<R, D, N>,
) {
    let (deviator, changes) = (stress.mean, stress.slopes.changes());
    let u: [Vector<R, D>; D] = each!(d => Vector(each!(a => slopes.u[a][d])));
    let parts: [_; D] = each!(d => changes[d].times(frame.gradients[d]));
    let div_s = Vector::sum(&parts);
    let div_su =
        div_s.dot(Vector(mean.u)) + sum::<R, D>(&each!(d => deviator.times(frame.gradients[d]).dot(u[d])));
    let div_su_slope = Vector::<R, D>(each!(e => {
        let mut total = div_su.zero();
        for d in (0..D).filter(|&d| d != e) {
            total += parts[d].dot(u[e]) + changes[e].times(frame.gradients[d]).dot(u[d]);
        }
        total
    }));
    let nu_slope = inertia.slope(frame.centroid() * (mean.nu * inertia.mass));
    rates.u = each!(a => nu_slope.mul_add(div_s[a], rates.u[a]));
    rates.tau = div_su_slope.mul_add(mean.nu, nu_slope.mul_add(div_su, rates.tau));
}

/// Where the jumps on a cell's subfaces act.
///
/// A jump that is spread over its face with the weights (2/3, 1/3) acts two thirds of the way from its corner
/// to the middle of the face, and that lies at η = `middle` ± 1 along the face's axis.
pub struct Levers<R, const D: usize, const N: usize>(
    /// For each corner, η/2 + `middle`.
    [Vector<R, D>; N],
);

impl<R: Real, const D: usize, const N: usize> Levers<R, D, N> {
    /// The factor that [`Self::moments`] leaves out.
    pub const SCALE: f64 = 2.0 / 3.0;

    /// From η at the corners, and at the middle of the cell.
    #[inline(always)]
    pub fn new(eta: &[Vector<R, D>; N], middle: Vector<R, D>) -> Self {
        Self(each!(j => eta[j].mul_add(middle[0].constant(0.5), middle)))
    }

    /// The moments of one field's jumps.
    #[inline(always)]
    pub fn moments(&self, jumps: &[[impl Record<R>; D]; N], field: usize) -> Vector<R, D> {
        let mut moments = Vector::filled(self.0[0][0].zero());
        for j in 0..N {
            let jumps: [R; D] = each!(d => jumps[j][d].fields()[field]);
            let sideways =
                each!(d => if j >> d & 1 == 1 { moments[d] + jumps[d] } else { moments[d] - jumps[d] });
            moments = self.0[j].mul_add(sum(&jumps), Vector(sideways));
        }
        moments
    }
}
