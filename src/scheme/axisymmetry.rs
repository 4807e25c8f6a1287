//! Cells that are rings about the axis x = 0.
//!
//! Masses, volumes and the forces on the means are those of the whole revolution. The frame, the limiter and the
//! slopes' residual stay those of the plane: hoop terms there would gain no order, and spoil a sphere's symmetry.

use super::constants::{EQUAL_AXES, FLAT_CORNER, ISOTROPIC_SHARE};
use super::fields::Conserved;
use super::geometry::{Quadrature, volume};
use crate::simd::{Real, Vector, each};
use std::f64::consts::TAU;

/// What turns a quadrilateral's plane measures into a ring's.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Ring<R> {
    /// 2π r/3 at each corner.
    thirds: [R; 4],
    /// For each face, as `[axis][side]`: the factor of a² p* in the hoop force, but for its subface's weight.
    hoop_factors: [[R; 2]; 2],
    /// V over the plane area: the way round at the centroid.
    pub girth: R,
}

/// The factor on a subface at radius `own`, whose edge ends at radius `other`. With it Σ A·u* is exactly dV/dt.
#[inline(always)]
pub fn subface_girth<R: Real>(own: R, other: R) -> R {
    (own + own + other) * (TAU / 3.0)
}

/// 1/r at the centroid of a ring's section.
#[inline(always)]
pub fn inverse_radius<R: Real>(girth: R) -> R {
    girth.constant(TAU) / girth
}

/// By Pappus's rule for two triangles.
#[inline(always)]
pub fn ring_volume<R: Real, const D: usize, const N: usize>(x: &[Vector<R, D>; N]) -> R {
    let diagonal = (x[3] - x[0]).turned_right();
    let parts: [R; 2] = each!(k => (x[k + 1] - x[0]).dot(diagonal) * (x[0][0] + x[3][0] + x[k + 1][0]));
    (parts[0] - parts[1]) * (TAU / 6.0)
}

/// 2π r at each Gauss point, or else ones.
pub fn gauss_girths<const D: usize, const N: usize>(x: &[Vector<f64, D>; N], axisymmetric: bool) -> [f64; N] {
    if axisymmetric { Quadrature::new(x).offsets[0].map(|offset| TAU * (x[0][0] + offset)) } else { [1.0; N] }
}

/// Each Gauss point's share of the volume.
pub fn gauss_volumes<const D: usize, const N: usize>(
    x: &[Vector<f64, D>; N],
    axisymmetric: bool,
) -> [f64; N] {
    let (volumes, girths) = (Quadrature::new(x).volumes(), gauss_girths(x, axisymmetric));
    each!(q => volumes[q] * girths[q])
}

impl<R: Real> Ring<R> {
    /// `inverse_sizes` are 1/a of the subfaces.
    #[inline(always)]
    pub fn new<const D: usize, const N: usize>(
        x: &[Vector<R, D>; N],
        subfaces: &[[Vector<R, D>; D]; N],
        inverse_sizes: &[[R; D]; N],
    ) -> Self {
        let (zero, area) = (x[0][0].zero(), volume(x));
        let ring = Self {
            thirds: each!(j => x[j][0] * (TAU / 3.0)),
            hoop_factors: [[zero; 2]; 2],
            girth: ring_volume(x) / area,
        };
        // Both subfaces of a face are alike.
        let inverses: [[R; 2]; 2] = each!(d => each!(side => inverse_sizes[side << d][d]));
        let normals: [[_; 2]; 2] = each!(d => each!(side => subfaces[side << d][d] * inverses[d][side]));
        let tilts: [R; 2] = each!(d => {
            let ([low, high], sum) = (normals[d], normals[d][0] + normals[d][1]);
            // A face that has collapsed is parallel to anything.
            R::select(zero.constant(1.5).less(high.dot_add(high, low.dot(low))), sum.dot(sum) * 4.0, zero)
        });
        let lead = (tilts[0] - tilts[1]) / (tilts[0] + tilts[1]).max(zero.constant(EQUAL_AXES));
        let hoop_factors = each!(d => {
            let size = normals[d][1].dot_add(subfaces[1 << d][d], normals[d][0].dot(subfaces[0][d]));
            let share = if d == 0 { lead + 1.0 } else { lead.one() - lead };
            let factor =
                share * area * (0.5 * TAU) / (size * (ring.hoop_weight(0, d) + ring.hoop_weight(3, d)));
            each!(side => factor * inverses[d][side])
        });
        Self { hoop_factors, ..ring }
    }

    /// One corner's part of the outward force 2π P × the plane area.
    ///
    /// P averages the subfaces' Riemann pressures p*, favouring the pair of faces that are less parallel. On a polar
    /// mesh those are the radial ones, which keeps a sphere round (Cheng and Shu 2010).
    #[inline(always)]
    pub fn hoop_force<const D: usize>(
        &self,
        j: usize,
        areas: &[Vector<R, D>; D],
        pressure: R,
        jumps: &[Conserved<R, D>; D],
    ) -> R {
        let squares_times_pressure: [R; 2] =
            each!(d => areas[d].mul_add(pressure, -Vector(jumps[d].u)).dot(areas[d]));
        Vector(squares_times_pressure)
            .dot(Vector(each!(d => self.hoop_factors[d][j >> d & 1] * self.hoop_weight(j, d))))
    }

    /// Opposite subfaces share their girths, so that a face on the axis counts: nothing else stops a cold cell that
    /// runs into the axis.
    #[inline(always)]
    fn hoop_weight(&self, j: usize, d: usize) -> R {
        self.girth_at(j & !(1 << d), d) + self.girth_at(j | 1 << d, d)
    }

    /// A third of the way along both of a corner's edges.
    #[inline(always)]
    pub fn corner_girth(&self, j: usize) -> R {
        (self.girth_at(j, 0) * 2.0 + self.girth_at(j ^ 1, 0)) * (1.0 / 3.0)
    }

    /// [`subface_girth`].
    #[inline(always)]
    fn girth_at(&self, j: usize, d: usize) -> R {
        self.thirds[j % 4].mul_add(self.girth.constant(2.0), self.thirds[(j ^ 2 >> d) % 4])
    }
}

/// The factors on a corner's two subfaces, if the cell is a ring.
#[inline(always)]
pub fn girths<R: Real, const D: usize>(ring: Option<&Ring<R>>, j: usize) -> Option<[R; D]> {
    let ring = ring?;
    Some(each!(d => ring.girth_at(j, d)))
}

/// The isotropic share of K puts a sphere out of round, so only a corner that is nearly flat gets all of it.
#[inline(always)]
pub fn isotropic_share<R: Real, const D: usize>(areas: &[Vector<R, D>; D], inverse_sizes: [R; D]) -> R {
    let cosine = (areas[0] * inverse_sizes[0]).dot(areas[1] * inverse_sizes[1]).abs();
    (cosine - FLAT_CORNER).max(cosine.zero()) * (ISOTROPIC_SHARE / (1.0 - FLAT_CORNER))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scheme::fields::Record;
    use crate::scheme::samples::*;

    #[test]
    fn subfaces_give_the_rate_of_volume_and_a_uniform_pressure_no_force() {
        let random = &mut Rng::with_seed(8);
        for _ in 0..200 {
            let x = cell::<2, 4>(random, 0.25).map(|corner| corner + Vector([0.25, 0.0]));
            let (u, subfaces) = ([(); 4].map(|()| vector::<2>(random)), corners(random, &x).subfaces);
            let ring =
                &Ring::new(&x, &subfaces, &subfaces.map(|areas| areas.map(|area| 1.0 / area.length())));
            assert_near(ring_volume(&x), gauss_volumes(&x, true).iter().sum());
            let areas: [_; 4] = each!(j => Vector::sum::<2>(&each!(
                d => subfaces[j][d] * girths::<_, 2>(Some(ring), j).unwrap()[d]
            )));
            // The volume is a cubic in time, for which this difference is exact.
            let at = |time: f64| ring_volume::<f64, 2, 4>(&each!(j => u[j].mul_add(time, x[j])));
            assert_near(
                (0..4).map(|j| areas[j].dot(u[j])).sum(),
                (8.0 * (at(0.1) - at(-0.1)) - (at(0.2) - at(-0.2))) / 1.2,
            );

            let hoop =
                (0..4).map(|j| ring.hoop_force(j, &subfaces[j], 3.0, &[Conserved::filled(0.0); 2])).sum();
            assert_near((Vector([hoop, 0.0]) - Vector::sum(&areas) * 3.0).length(), 0.0);
        }
    }
}
