//! Step 4: limit the slopes of ν, p and u. Nothing here depends on the coordinate axes.
//!
//! ν and p each get the factor of Barth and Jespersen. The change of u along each of the cell's own axes is a
//! vector, which gets a minmod factor from the nodes' mean velocities on the two faces that the axis joins.

use super::bounds::Span;
use super::element::sum;
use super::frame::{Frame, Slopes};
use super::state::Mean;
use crate::simd::{Real, Vector, each};

/// Deviations below this share of ν̄, c̄ or p̄ are rounding noise, which must not flatten a slope.
const NEGLIGIBLE: f64 = 1e-12;
/// u may change along one axis by this share of its change along the others, whatever the faces say. Without
/// that, a shock that crosses the mesh would flatten the flow along it too.
const CROSS_SHARE: f64 = 2.0 / 3.0;
/// In smooth flow p may exceed its bounds by this many ρ |δu| |δu'|, δu' being the change along the weaker axes.
/// That is the size of the pressure's curvature in a vortex, and is zero in a plane wave along the mesh.
const VORTEX_ALLOWANCE: f64 = 8.0;

/// Slopes fade out as a cell's twist grows by between once and twice this much. A cell that is losing its
/// convexity would otherwise hide its internal energy in its slopes, and be crushed.
const HARMLESS_TWIST: f64 = 0.3;

/// δp = ∂p/∂ν δν + ∂p/∂e (δτ − ū·δu).
#[inline(always)]
fn pressure_slope<R: Real, const D: usize>(slopes: &Slopes<R, D>, mean: &Mean<R, D>) -> Vector<R, D> {
    let mut e = slopes.tau;
    for a in 0..D {
        e = slopes.u[a].mul_add(-mean.u[a], e);
    }
    e.mul_add(mean.eos.dp_de, slopes.nu * mean.eos.dp_dnu)
}

/// Looks at a cell's corners one by one, then gives the limited slopes.
pub struct SlopeLimiter<'a, R, const D: usize> {
    mean: &'a Mean<R, D>,
    slopes: &'a Slopes<R, D>,
    pressure_slope: Vector<R, D>,
    /// For ν and p, the largest ratio so far of a corner's deviation to the room that its node leaves.
    excess: [R; 2],
}

#[inline(always)]
fn excess<R: Real>(deviation: R, mean: R, span: Span<R>, scale: R) -> R {
    let room = R::select(deviation.is_positive(), span.most, span.least) - mean;
    deviation.abs() / scale.mul_add(scale.constant(NEGLIGIBLE), room.abs())
}

/// min(1, room/need), for any need from zero up.
#[inline(always)]
fn factor<R: Real>(room: R, need: R) -> R {
    (room / need.max(need.constant(f64::MIN_POSITIVE))).min(need.one())
}

impl<'a, R: Real, const D: usize> SlopeLimiter<'a, R, D> {
    #[inline(always)]
    pub fn new(slopes: &'a Slopes<R, D>, mean: &'a Mean<R, D>) -> Self {
        Self { mean, slopes, pressure_slope: pressure_slope(slopes, mean), excess: [mean.nu.zero(); 2] }
    }

    #[inline(always)]
    pub fn see_corner(&mut self, eta: Vector<R, D>, nu_span: Span<R>, pressure_span: Span<R>) {
        let (mean, [nu, p]) = (self.mean, &mut self.excess);
        *nu = nu.max(excess(self.slopes.nu.dot(eta), mean.nu, nu_span, mean.nu));
        *p = p.max(excess(
            self.pressure_slope.dot(eta),
            mean.eos.pressure,
            pressure_span,
            mean.pressure_scale,
        ));
    }

    /// `slips` are ũ − ū at the corners, and `theta` is the shock sensor. β scales all bounds about the mean, and
    /// β = 0 leaves no slopes.
    #[inline(always)]
    pub fn limited<const N: usize>(
        &self,
        (frame, initial_twist): (&Frame<R, D, N>, R),
        slips: &[Vector<R, D>; N],
        theta: R,
        beta: f64,
    ) -> Slopes<R, D> {
        let (mean, slopes) = (self.mean, self.slopes);
        let growth = (frame.twist() - initial_twist) * (1.0 / HARMLESS_TWIST);
        let beta = (theta.constant(2.0) - growth).clamp_to(0.0, 1.0) * beta;
        // The axes of a collapsed cell, whose twist is 1 or more, tell no directions apart: a shock would kink.
        let cross_share = (theta.one() - initial_twist.min(theta.one()) * theta) * CROSS_SHARE;
        let changes: [Vector<R, D>; D] = each!(d => Vector(each!(a => slopes.u[a][d])));
        let squares: [R; D] = each!(d => changes[d].dot(changes[d]));
        let others: [R; D] =
            each!(d => if D == 2 { squares[1 - d] } else { squares[(d + 1) % D] + squares[(d + 2) % D] });

        // ũ on a face lies halfway to the neighbour's mean, so twice ũ − ū is the room there.
        let negligible = mean.sound_speed * NEGLIGIBLE;
        let at_middle = frame.middle.in_basis(&slopes.u);
        let velocity_factors = Vector::<R, D>(each!(d => {
            let mut faces = [at_middle * theta.constant(-0.5 * N as f64); 2];
            for j in 0..N {
                faces[j >> d & 1] += slips[j];
            }
            let towards = faces[1].dot(changes[d]).min(-faces[0].dot(changes[d])).max(theta.zero()) * (4.0 / N as f64);
            let free = (others[d] * squares[d]).sqrt().mul_add(cross_share, negligible * negligible);
            factor((towards + free) * beta, squares[d])
        }));
        let u: [Vector<R, D>; D] = each!(a => Vector(each!(d => slopes.u[a][d] * velocity_factors[d])));

        let mut weaker = others[0];
        for other in others {
            weaker = weaker.min(other);
        }
        let allowance = weaker.sqrt()
            * sum(&squares).sqrt()
            * mean.density
            * (theta.one() - theta)
            * beta
            * VORTEX_ALLOWANCE;
        let reach = sum::<R, D>(&each!(d => self.pressure_slope[d].abs()));
        let p =
            self.pressure_slope * (factor(beta, self.excess[1]) + factor(allowance, reach)).min(theta.one());
        let nu = slopes.nu * factor(beta, self.excess[0]);

        let mut tau = nu.mul_add(-mean.eos.dp_dnu, p) * mean.eos.dp_de.recip();
        for a in 0..D {
            tau = u[a].mul_add(mean.u[a], tau);
        }
        Slopes { nu, u, tau }
    }
}
