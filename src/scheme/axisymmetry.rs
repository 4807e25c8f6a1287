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
    radii: [R; 4],
    /// V over the plane area: the way round at the centroid.
    pub girth: R,
}

/// The factor on a subface at radius `own`, whose edge ends at radius `other`. With it Σ A·u* is exactly dV/dt.
#[inline(always)]
pub fn subface_girth<R: Real>(own: R, other: R) -> R {
    (own + own + other) * (TAU / 3.0)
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
    #[inline(always)]
    pub fn new<const D: usize, const N: usize>(x: &[Vector<R, D>; N]) -> Self {
        Self { radii: each!(j => x[j][0]), girth: ring_volume(x) / volume(x) }
    }

    /// A third of the way along both of a corner's edges.
    #[inline(always)]
    pub fn corner_girth(&self, j: usize) -> R {
        (self.girth_at(j, 0) * 2.0 + self.girth_at(j ^ 1, 0)) * (1.0 / 3.0)
    }

    #[inline(always)]
    fn girth_at(&self, j: usize, d: usize) -> R {
        subface_girth(self.radii[j % 4], self.radii[(j ^ 2 >> d) % 4])
    }
}

/// The factors on a corner's two subfaces, if the cell is a ring.
#[inline(always)]
pub fn girths<R: Real, const D: usize>(ring: Option<Ring<R>>, j: usize) -> Option<[R; D]> {
    let ring = ring?;
    Some(each!(d => ring.girth_at(j, d)))
}

/// The isotropic share of K puts a sphere out of round, so only a corner that is nearly flat gets all of it.
#[inline(always)]
pub fn isotropic_share<R: Real, const D: usize>(areas: &[Vector<R, D>; D], inverse_sizes: [R; D]) -> R {
    let cosine = (areas[0] * inverse_sizes[0]).dot(areas[1] * inverse_sizes[1]).abs();
    (cosine - FLAT_CORNER).max(cosine.zero()) * (ISOTROPIC_SHARE / (1.0 - FLAT_CORNER))
}

/// The outward force 2π P × the plane area, added up corner by corner.
///
/// P averages the subfaces' Riemann pressures, favouring the pair of faces that are less parallel. On a polar mesh
/// those are the radial ones, which keeps a sphere round (Cheng and Shu 2010). Opposite subfaces share their girths as weights, so
/// that a face on the axis counts: nothing else stops a cold cell that runs into the axis.
pub struct Hoop<R, const D: usize> {
    /// For each axis, over its four subfaces: Σ w a p*, Σ w a, Σ n and Σ |n|².
    forces: [R; D],
    sizes: [R; D],
    normals: [Vector<R, D>; D],
    counts: [R; D],
    /// Σ w A_x, which is 2π times the plane area.
    area: R,
}

impl<R: Real, const D: usize> Hoop<R, D> {
    #[inline(always)]
    pub fn new(zero: R) -> Self {
        Self {
            forces: [zero; D],
            sizes: [zero; D],
            normals: [Vector::filled(zero); D],
            counts: [zero; D],
            area: zero,
        }
    }

    #[inline(always)]
    pub fn add_corner(
        &mut self,
        ring: Ring<R>,
        j: usize,
        areas: &[Vector<R, D>; D],
        pressure: R,
        jumps: &[Conserved<R, D>; D],
    ) {
        let squares = Vector::<R, D>(each!(d => areas[d].dot(areas[d])));
        let inverse_sizes = squares.inverse_roots();
        for d in 0..D {
            let (normal, size) = (areas[d] * inverse_sizes[d], squares[d] * inverse_sizes[d]);
            let (girth, opposite) = (ring.girth_at(j, d), ring.girth_at(j ^ 1 << d, d));
            let weight = girth + opposite;
            self.forces[d] += size.mul_add(pressure, -Vector(jumps[d].u).dot(normal)) * weight;
            self.sizes[d] += size * weight;
            self.normals[d] += normal;
            self.counts[d] += normal.dot(normal);
            self.area += areas[d][0] * girth;
        }
    }

    #[inline(always)]
    pub fn force(&self) -> R {
        let zero = self.area.zero();
        // A face that has collapsed is parallel to anything.
        let tilts: [R; D] = each!(d => {
            R::select(zero.constant(3.0).less(self.counts[d]), self.normals[d].dot(self.normals[d]), zero)
        });
        let lead = (tilts[0] - tilts[1]) / (tilts[0] + tilts[1]).max(zero.constant(EQUAL_AXES));
        let p: [R; D] = each!(d => self.forces[d] / self.sizes[d]);
        (p[0] - p[1]).mul_add(lead, p[0] + p[1]) * 0.5 * self.area
    }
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
            let (u, subfaces, ring) =
                ([(); 4].map(|()| vector::<2>(random)), corners(random, &x).subfaces, Ring::new(&x));
            assert_near(ring_volume(&x), gauss_volumes(&x, true).iter().sum());
            let areas: [_; 4] = each!(j => Vector::sum::<2>(&each!(d => subfaces[j][d] * girths::<_, 2>(Some(ring), j).unwrap()[d])));
            // The volume is a cubic in time, for which this difference is exact.
            let at = |time: f64| ring_volume::<f64, 2, 4>(&each!(j => u[j].mul_add(time, x[j])));
            assert_near(
                (0..4).map(|j| areas[j].dot(u[j])).sum(),
                (8.0 * (at(0.1) - at(-0.1)) - (at(0.2) - at(-0.2))) / 1.2,
            );

            let mut hoop = Hoop::new(0.0);
            (0..4).for_each(|j| hoop.add_corner(ring, j, &subfaces[j], 3.0, &[Conserved::filled(0.0); 2]));
            assert_near((Vector([hoop.force(), 0.0]) - Vector::sum(&areas) * 3.0).length(), 0.0);
        }
    }
}
