//! Step 8: the DG residual in strong form, ρ dU/dt = −∇·H with H = (−u, p I, p u).
//!
//! Rates are at the Gauss points and carry their masses: W_q dU_q/dt.

use super::element::{component, lift, rise, to_gauss};
use super::geometry::{Metric, Quadrature};
use super::nodal_solver::Corners;
use super::state::Conserved;
use crate::deck::Solver;
use crate::simd::{Real, Vector, each};

/// −∇·H det J w of the interpolated corner fluxes, and det J w itself.
/// `gauss_velocity` may be off by a constant.
#[inline(always)]
pub fn interior<R: Real, const D: usize, const N: usize>(
    corners: &Corners<R, D, N>,
    gauss_velocity: &[[R; N]; D],
    quadrature: &Quadrature<R, D, N>,
) -> (Conserved<[R; N], D>, [R; N]) {
    let pressure = to_gauss(corners.pressure);
    let power: [[R; N]; D] = each!(a => {
        let velocity = component(&corners.velocity, a);
        to_gauss(each!(j => corners.pressure[j] * velocity[j]))
    });
    let (zero, scale) = (pressure[0].zero(), Metric::<R, D>::SCALE);
    let (mut rates, mut volumes) = (Conserved::filled([zero; N]), [zero; N]);
    for q in 0..N {
        let metric = quadrature.metric(q);
        let (mut div_u, mut grad_p, mut div_pu) = (zero, Vector::<R, D>::filled(zero), zero);
        for d in 0..D {
            grad_p = metric.normals[d].mul_add(rise(&pressure, q, d), grad_p);
            for a in 0..D {
                div_u = metric.normals[d][a].mul_add(rise(&gauss_velocity[a], q, d), div_u);
                div_pu = metric.normals[d][a].mul_add(rise(&power[a], q, d), div_pu);
            }
        }
        (rates.nu[q], rates.tau[q], volumes[q]) = (div_u * scale, div_pu * -scale, metric.volume);
        for a in 0..D {
            rates.u[a][q] = grad_p[a] * -scale;
        }
    }
    (rates, volumes)
}

/// What the Riemann solution does to a cell.
pub struct Surface<R, const D: usize, const N: usize> {
    /// Each subface's jump, its corner's own flux less the Riemann flux, as `[axis][corner]`.
    jumps: Conserved<[[R; N]; D], D>,
    /// What enters the cell at each corner: (A·u*, −F, −F·u*). Around a node these cancel.
    pub inflow: Conserved<[R; N], D>,
}

impl<R: Real, const D: usize, const N: usize> Surface<R, D, N> {
    #[inline(always)]
    pub fn new(corners: &Corners<R, D, N>, node_velocity: &[Vector<R, D>; N], solver: Solver) -> Self {
        let zero = corners.pressure[0].zero();
        let (mut jumps, mut inflow) = (Conserved::filled([[zero; N]; D]), Conserved::filled([zero; N]));
        for j in 0..N {
            let (u_star, pressure) = (node_velocity[j], corners.pressure[j]);
            let (slip, area) = (u_star - corners.velocity[j], Vector::sum(&corners.subfaces[j]));
            let mut push = area * -pressure;
            for d in 0..D {
                let flow = corners.subfaces[j][d].dot(slip);
                let force_jump = corners.force_jump(j, d, solver, slip, flow);
                push += force_jump;
                jumps.nu[d][j] = flow;
                jumps.tau[d][j] = flow.mul_add(-pressure, force_jump.dot(u_star));
                for a in 0..D {
                    jumps.u[a][d][j] = force_jump[a];
                }
            }
            (inflow.nu[j], inflow.tau[j]) = (area.dot(u_star), push.dot(u_star));
            for a in 0..D {
                inflow.u[a][j] = push[a];
            }
        }
        Self { jumps, inflow }
    }

    /// One field's rates.
    #[inline(always)]
    pub fn rates(&self, field: usize) -> [R; N] {
        lift(&self.jumps.fields()[field])
    }
}
