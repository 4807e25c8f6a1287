//! Heating and gravity, at the Gauss points' current positions.

use super::state::Conserved;
use crate::deck::{Formula, Source};
use crate::simd::{Lanes, Pack, Real, Simd, Vector, each};

pub struct GaussPoints<'a, R, const D: usize, const N: usize> {
    pub positions: [Vector<R, D>; N],
    pub velocities: [[R; N]; D],
    pub masses: &'a [R; N],
    pub volumes: &'a [R; N],
}

pub fn any(source: &Source) -> bool {
    source.energy.is_some() || source.gravity.is_some()
}

/// What the sources add to W_q dU_q/dt.
#[inline(always)]
pub fn gains<S: Simd, const D: usize, const N: usize>(
    simd: S,
    source: &Source,
    time: f64,
    points: &GaussPoints<Pack<S>, D, N>,
) -> Conserved<[Pack<S>; N], D> {
    let mut gains = Conserved::<_, D>::filled([Pack::splat(simd, 0.0); N]);
    for q in 0..N {
        let position: [Lanes; D] = each!(a => points.positions[q][a].lanes());
        if let Some(heating) = &source.energy {
            gains.tau[q] = Pack::load(simd, &evaluate(heating, &position, time)) * points.volumes[q];
        }
        if let Some(gravity) = &source.gravity {
            for a in 0..D {
                gains.u[a][q] = Pack::load(simd, &evaluate(&gravity[a], &position, time)) * points.masses[q];
                gains.tau[q] = gains.u[a][q].mul_add(points.velocities[a][q], gains.tau[q]);
            }
        }
    }
    gains
}

#[inline(never)]
fn evaluate<const D: usize>(formula: &Formula, position: &[Lanes; D], time: f64) -> Lanes {
    match formula.constant() {
        Some(value) => Lanes(each!(_ => value)),
        None => {
            Lanes(each!(lane => formula.eval(Vector::<f64, D>(each!(a => position[a][lane])).in_3d(), time)))
        }
    }
}
