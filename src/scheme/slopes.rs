//! Steps 3 and 4: keep the linear part of ν, u and p, and limit each by a factor of its own.

use super::bounds::{Bounds, Span};
use super::element::{component, to_corners, weighted_sum};
use super::state::{Deviations, Mean};
use crate::simd::{Real, Vector, each};

/// Deviations below this share of ν̄, c̄ or p̄ are rounding noise, which must not flatten a slope.
const NEGLIGIBLE: f64 = 1e-12;

/// What it takes to find and evaluate gradients in one cell.
pub struct Stencil<R, const D: usize, const N: usize> {
    /// g = Σ_j A_j δ_j / V, as weights of the Gauss values: `[axis][point]`.
    weights: [[R; N]; D],
    /// x_j − x̄, with x̄ the centre of mass.
    arms: [Vector<R, D>; N],
}

impl<R: Real, const D: usize, const N: usize> Stencil<R, D, N> {
    #[inline(always)]
    pub fn new(corner_areas: &[Vector<R, D>; N], inverse_volume: R, arms: [Vector<R, D>; N]) -> Self {
        let scaled: [Vector<R, D>; N] = each!(j => corner_areas[j] * inverse_volume);
        Self { weights: each!(a => to_corners(component(&scaled, a))), arms }
    }

    #[inline(always)]
    fn gradient(&self, gauss_values: &[R; N]) -> Vector<R, D> {
        Vector(each!(a => weighted_sum(&self.weights[a], gauss_values)))
    }

    #[inline(always)]
    fn at_corners(&self, gradient: Vector<R, D>) -> [R; N] {
        each!(j => gradient.dot(self.arms[j]))
    }
}

/// The limited deviations at the corners, from the stored ones at the Gauss points.
#[inline(always)]
pub fn limit<R: Real, const D: usize, const N: usize>(
    stored: &Deviations<R, D, N>,
    mean: &Mean<R, D>,
    stencil: &Stencil<R, D, N>,
    bounds: &Bounds<R, D, N>,
    beta: f64,
) -> Deviations<R, D, N> {
    let eos = &mean.eos;
    let grad_nu = stencil.gradient(&stored.nu);
    let grad_u: [Vector<R, D>; D] = each!(a => stencil.gradient(&stored.u[a]));
    let mut grad_e = stencil.gradient(&stored.tau);
    for a in 0..D {
        grad_e = grad_u[a].mul_add(-mean.u[a], grad_e);
    }
    let grad_p = grad_e.mul_add(eos.dp_de, grad_nu * eos.dp_dnu);

    let nu = barth_jespersen(stencil.at_corners(grad_nu), mean.nu, &bounds.nu(), mean.nu, beta);
    let u = each!(a => barth_jespersen(stencil.at_corners(grad_u[a]), mean.u[a], &bounds.u(a), mean.sound_speed, beta));
    let p = barth_jespersen(
        stencil.at_corners(grad_p),
        eos.pressure,
        &bounds.pressure(),
        mean.pressure_scale,
        beta,
    );

    let de_dp = eos.dp_de.recip();
    let mut limited = Deviations { nu, u, tau: p };
    for j in 0..N {
        limited.tau[j] = nu[j].mul_add(-eos.dp_dnu, p[j]).mul_add(de_dp, mean.u.dot(limited.velocity(j)));
    }
    limited
}

/// Scales the deviations so that each corner stays within β times its node's bounds, measured from the mean.
#[inline(always)]
pub fn barth_jespersen<R: Real, const N: usize>(
    deviations: [R; N],
    mean: R,
    span: &Span<R, N>,
    scale: R,
    beta: f64,
) -> [R; N] {
    let negligible = scale * NEGLIGIBLE;
    // The least ratio is kept as a fraction, to spare a division for each corner.
    let (mut least_room, mut its_need) = (scale, scale.zero());
    for j in 0..N {
        let bound = R::select(deviations[j].is_positive(), span.most[j], span.least[j]);
        let (room, need) = ((bound - mean).abs().max(negligible), deviations[j].abs());
        let tighter = (room * its_need).less(least_room * need);
        (least_room, its_need) = (R::select(tighter, room, least_room), R::select(tighter, need, its_need));
    }
    let allowed = least_room * beta;
    let factor = R::select(allowed.less(its_need), allowed / its_need, scale.one());
    each!(j => deviations[j] * factor)
}
