//! Step 4: limit the slopes of ν, p and u. Nothing here depends on the coordinate axes.
//!
//! ν and p each get the factor of Barth and Jespersen. The change of u along each of the cell's own axes is a
//! vector, which gets a minmod factor from the nodes' mean velocities on the two faces that the axis joins.

use super::bounds::Span;
use super::constants::{CROSS_SHARE, HARMLESS_TWIST, NEGLIGIBLE_DEVIATION, VORTEX_ALLOWANCE};
use super::element::sum;
use super::fields::Slopes;
use super::frame::{Frame, Inertia};
use super::means::Mean;
use crate::simd::{Real, Vector, each};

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
    deviation.abs() / scale.mul_add(scale.constant(NEGLIGIBLE_DEVIATION), room.abs())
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
        frame: &Frame<R, D, N>,
        inertia: &Inertia<R, D, N>,
        slips: &[Vector<R, D>; N],
        theta: R,
        beta: f64,
    ) -> Slopes<R, D> {
        let (mean, slopes) = (self.mean, self.slopes);
        let growth = (frame.twist() - inertia.twist) * (1.0 / HARMLESS_TWIST);
        let beta = (theta.constant(2.0) - growth).clamp_to(0.0, 1.0) * beta;
        // The axes of a collapsed cell, whose twist is 1 or more, tell no directions apart: a shock would kink.
        let cross_share = (theta.one() - inertia.twist.min(theta.one()) * theta) * CROSS_SHARE;
        let changes: [Vector<R, D>; D] = each!(d => Vector(each!(a => slopes.u[a][d])));
        let squares: [R; D] = each!(d => changes[d].dot(changes[d]));
        let others: [R; D] =
            each!(d => if D == 2 { squares[1 - d] } else { squares[(d + 1) % D] + squares[(d + 2) % D] });

        // ũ on a face lies halfway to the neighbour's mean, so twice ũ − ū is the room there.
        let negligible = mean.sound_speed * NEGLIGIBLE_DEVIATION;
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scheme::element::weighted_sum;
    use crate::scheme::fields::{Conserved, Record};
    use crate::scheme::samples::*;

    in_2d_and_3d!(slope_limiter_keeps_means_and_bounds, slope_limiter_leaves_linear_fields_alone);

    fn unchanged<const D: usize, const N: usize>(frame: &Frame<f64, D, N>) -> Inertia<f64, D, N> {
        Inertia { twist: frame.twist(), ..bytemuck::Zeroable::zeroed() }
    }

    fn pressure_deviation<const D: usize>(deviation: &Conserved<f64, D>, mean: &Mean<f64, D>) -> f64 {
        mean.eos.dp_dnu * deviation.nu + mean.eos.dp_de * (deviation.tau - mean.u.dot(Vector(deviation.u)))
    }

    fn slope_limiter_keeps_means_and_bounds<const D: usize, const N: usize>(random: &mut Rng) {
        let (x, mean, beta) = (cell::<D, N>(random, 0.25), mean::<D>(random), 0.5 + 0.5 * random.f64());
        let (shares, slopes) = (Inertia::new(&x, &masses(random)).0.shares, random_slopes(random));
        let frame = Frame::new(&x, &shares);
        let (eta, mut limiter) = (frame.corners(&x), SlopeLimiter::new(&slopes, &mean));
        let spans: [_; N] = each!(_ => [span(random, mean.nu), span(random, mean.eos.pressure)]);
        (0..N).for_each(|j| limiter.see_corner(eta[j], spans[j][0], spans[j][1]));
        let limited = limiter.limited(&frame, &unchanged(&frame), &each!(_ => vector(random)), 1.0, beta);
        let deviations = eta.map(|eta| limited.at(eta));
        for field in 0..D + 2 {
            assert_near(weighted_sum(&shares, &deviations.map(|corner| corner.fields()[field])), 0.0);
        }
        for (corner, [nu, p]) in deviations.iter().zip(spans) {
            for (deviation, span, mean) in
                [(corner.nu, nu, mean.nu), (pressure_deviation(corner, &mean), p, mean.eos.pressure)]
            {
                assert!((span.least - 1e-10..span.most + 1e-10).contains(&(mean + deviation / beta)));
            }
        }

        // In a plane wave along the mesh, the velocity on a face stays short of the neighbour's mean.
        let x = cell::<D, N>(random, 0.0);
        let (frame, neighbours) = (Frame::new(&x, &[1.0 / N as f64; N]), [signed(random), signed(random)]);
        let mut wave = Slopes::filled(Vector::ZERO);
        wave.u[0][0] = signed(random);
        let slips = each!(j => Vector(each!(a => if a == 0 { 0.5 * neighbours[j & 1] } else { 0.0 })));
        let change =
            SlopeLimiter::new(&wave, &mean).limited(&frame, &unchanged(&frame), &slips, 1.0, 1.0).u[0][0];
        for (on_face, neighbour) in [(-change, neighbours[0]), (change, neighbours[1])] {
            assert!((neighbour.min(0.0) - 1e-10..neighbour.max(0.0) + 1e-10).contains(&on_face));
        }
    }

    fn slope_limiter_leaves_linear_fields_alone<const D: usize, const N: usize>(random: &mut Rng) {
        let (x, mean, slopes) = (cell::<D, N>(random, 0.25), mean::<D>(random), random_slopes(random));
        let frame = Frame::new(&x, &Inertia::new(&x, &masses(random)).0.shares);
        let (eta, mut limiter) = (frame.corners(&x), SlopeLimiter::new(&slopes, &mean));
        let up_to = |mean: f64, deviation: f64| Span {
            least: mean + 2.0 * deviation.min(0.0),
            most: mean + 2.0 * deviation.max(0.0),
        };
        for eta in eta {
            let corner = slopes.at(eta);
            limiter.see_corner(
                eta,
                up_to(mean.nu, corner.nu),
                up_to(mean.eos.pressure, pressure_deviation(&corner, &mean)),
            );
        }
        let limited =
            limiter.limited(&frame, &unchanged(&frame), &eta.map(|eta| Vector(slopes.at(eta).u)), 1.0, 1.0);
        limited
            .fields()
            .iter()
            .zip(slopes.fields())
            .for_each(|(&after, &before)| assert_near((after - before).length(), 0.0));
    }
}
