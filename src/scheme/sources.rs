//! Step 8: heating and gravity, at the Gauss points' current positions.

use super::cell::Rules;
use super::element::sum;
use super::fields::{Conserved, Record};
use super::geometry::Quadrature;
use crate::deck::{Formula, Source};
use crate::simd::{Real, Vector, each};

pub fn any(source: &Source) -> bool {
    source.energy.is_some() || source.gravity.is_some()
}

/// What the sources add to W_q dU_q/dt, given ū and δu at the Gauss points. `girth` is that of a ring.
#[inline(always)]
pub fn gains<R: Real, const D: usize, const N: usize>(
    rules: Rules,
    masses: &[R; N],
    girth: Option<R>,
    x: &[Vector<R, D>; N],
    mean_velocity: Vector<R, D>,
    velocity_deviations: &[[R; N]; D],
) -> Conserved<[R; N], D> {
    let (quadrature, time) = (Quadrature::new(x), rules.stage.time);
    let mut gains = Conserved::<_, D>::filled([masses[0].zero(); N]);
    for q in 0..N {
        let position = x[0] + quadrature.offset(q);
        if let Some(heating) = &rules.source.energy {
            gains.tau[q] = evaluate(heating, position, time) * quadrature.metric(q).volume;
            if let Some(girth) = girth {
                gains.tau[q] = gains.tau[q] * girth;
            }
        }
        if let Some(gravity) = &rules.source.gravity {
            for a in 0..D {
                gains.u[a][q] = evaluate(&gravity[a], position, time) * masses[q];
                gains.tau[q] =
                    gains.u[a][q].mul_add(mean_velocity[a] + velocity_deviations[a][q], gains.tau[q]);
            }
        }
    }
    gains
}

/// The acceleration at a point, if there is gravity.
#[inline(always)]
pub fn gravity<R: Real, const D: usize>(rules: Rules, position: Vector<R, D>) -> Option<Vector<R, D>> {
    let gravity = rules.source.gravity.as_ref()?;
    Some(Vector(each!(a => evaluate(&gravity[a], position, rules.stage.time))))
}

/// The power per volume at a point, if there is any.
#[inline(always)]
pub fn heating<R: Real, const D: usize>(rules: Rules, position: Vector<R, D>) -> Option<R> {
    Some(evaluate(rules.source.energy.as_ref()?, position, rules.stage.time))
}

/// What they add to m dŪ/dt.
#[inline(always)]
pub fn total<R: Real, const D: usize, const N: usize>(gains: &Conserved<[R; N], D>) -> Conserved<R, D> {
    Conserved { nu: sum(&gains.nu), u: each!(a => sum(&gains.u[a])), tau: sum(&gains.tau) }
}

#[inline(always)]
fn evaluate<R: Real, const D: usize>(formula: &Formula, position: Vector<R, D>, time: f64) -> R {
    match formula.constant() {
        Some(value) => position[0].constant(value),
        None => R::one_by_one(position.0, |at| formula.eval(Vector(at).in_3d(), time)),
    }
}
