//! Part of step 7: an irregular cell's spin relaxes towards that of its neighbours.
//!
//! The nodal solver does not resist shear. The errors of irregular cells therefore pile up in rows that slide past
//! each other in a zig-zag, and fall more slowly than the rest. They show as a spin that differs from cell to cell.

use super::constants::{IRREGULAR_TWIST, SPIN_RELAXATION};
use super::element::{component, modes};
use super::fields::Slopes;
use super::frame::{AXIS_PAIRS, Frame, Inertia, invert};
use super::means::Mean;
use crate::simd::{Real, Vector, each};

/// W = (∇u − ∇uᵀ)/2, by its entries for [`AXIS_PAIRS`]. The last two are idle in 2D.
#[derive(Clone, Copy, Debug)]
pub struct Spin<R, const D: usize>(pub [R; 3]);

/// What a node makes of the spins around it.
#[derive(Clone, Copy, Debug)]
pub struct NodeSpin<R, const D: usize> {
    /// W̃, their average.
    pub mean: Spin<R, D>,
    /// In how many directions a boundary makes that average one-sided.
    pub sides: R,
}

impl<R: Real, const D: usize> Spin<R, D> {
    /// Those that are not idle.
    pub const ENTRIES: usize = D * (D - 1) / 2;

    /// Of a cell with these corners.
    #[inline(always)]
    pub fn of<const N: usize>(slopes: &Slopes<R, D>, x: &[Vector<R, D>; N]) -> Self {
        let shape: [[R; N]; D] = each!(a => modes(component(x, a)));
        let gradients = invert::<R, D>(each!(d => Vector(each!(a => shape[a][1 << d]))));
        let across: [Vector<R, D>; D] = each!(a => Vector(component(&gradients, a)));
        Self(each!(k => {
            let (a, b) = AXIS_PAIRS[k % Self::ENTRIES];
            (slopes.u[a].dot(across[b]) - slopes.u[b].dot(across[a])) * 0.5
        }))
    }

    #[inline(always)]
    fn square(self) -> R {
        if D == 2 { self.0[0] * self.0[0] } else { Vector(self.0).dot(Vector(self.0)) }
    }

    #[inline(always)]
    fn times(self, v: Vector<R, D>) -> Vector<R, D> {
        let [xy, xz, yz] = self.0;
        let z = v[D - 1];
        Vector(each!(a => match (D, a) {
            (2, 0) => xy * v[1],
            (2, _) => -(xy * v[0]),
            (_, 0) => xy.mul_add(v[1], xz * z),
            (_, 1) => yz.mul_add(z, -(xy * v[0])),
            _ => -xz.mul_add(v[0], yz * v[1]),
        }))
    }
}

/// From 0 for a cell that began as nearly a parallelepiped, to 1. A collapsed cell gains nothing, and has 0.
#[inline(always)]
pub fn irregularity<R: Real, const D: usize, const N: usize>(inertia: &Inertia<R, D, N>) -> R {
    (inertia.twist * (1.0 / IRREGULAR_TWIST) - 1.0).clamp_to(0.0, 1.0)
        * (inertia.mass.one() - inertia.collapsed)
}

/// W̃ − W, with W̃ averaged over the corners. It is 0 beside a boundary, where it would be a gradient of the spin
/// rather than noise.
#[inline(always)]
pub fn lag<R: Real, const D: usize, const N: usize>(
    Spin(own): Spin<R, D>,
    at_corner: impl Fn(usize) -> NodeSpin<R, D>,
) -> Spin<R, D> {
    let NodeSpin { mean: Spin(mut total), sides } = at_corner(0);
    let (mut fewest, mut most) = (sides, sides);
    for j in 1..N {
        let NodeSpin { mean: Spin(mean), sides } = at_corner(j);
        (total, fewest, most) = (each!(k => total[k] + mean[k]), fewest.min(sides), most.max(sides));
    }
    Spin(each!(k => R::select(fewest.less(most), sides.zero(), total[k] * (1.0 / N as f64) - own[k])))
}

/// Adds a rigid rotation to the slopes' rates, which leaves e alone. Its rate is about c̄/h, with h measured across
/// the axis of the `lag`.
#[inline(always)]
pub fn relax<R: Real, const D: usize, const N: usize>(
    rates: &mut Slopes<R, D>,
    lag: Spin<R, D>,
    mean: &Mean<R, D>,
    frame: &Frame<R, D, N>,
    share: R,
) {
    let mut fineness = share.zero();
    for gradient in frame.gradients {
        let turned = lag.times(gradient);
        fineness = turned.dot_add(turned, fineness);
    }
    // In a square each ∇η is 2/h long.
    let inverse_width = (fineness / (lag.square() * 8.0 + f64::MIN_POSITIVE)).sqrt();
    let rate = inverse_width * mean.sound_speed * share * SPIN_RELAXATION;
    for d in 0..D {
        let change = lag.times(frame.edges[d]) * rate;
        rates.tau[d] = change.dot_add(mean.u, rates.tau[d]);
        for a in 0..D {
            rates.u[a][d] += change[a];
        }
    }
}
