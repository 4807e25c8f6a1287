//! Part of step 11: how far a node has strayed from a curved wall as it was meshed.
//!
//! The wall is taken to pass smoothly through its first nodes, by Phong tessellation (Boubekeur and Alexa 2008)
//! with the factor ½, which gives a circle to fourth order.

use crate::simd::{Vector, each};

/// A segment in 2D and a triangle in 3D, with the wall's unit normals at its corners.
#[derive(Clone, Copy, Debug)]
pub struct Facet<const D: usize> {
    pub corners: [Vector<f64, D>; D],
    pub normals: [Vector<f64, D>; D],
}

/// A point of the wall.
pub struct Foot<const D: usize> {
    pub place: Vector<f64, D>,
    pub normal: Vector<f64, D>,
}

impl<const D: usize> Facet<D> {
    /// The barycentric coordinates of the point's projection, moved into the facet. Not finite if it has no area.
    fn weights(&self, point: Vector<f64, D>) -> [f64; D] {
        let [a, b, to] = [self.corners[1], self.corners[D - 1], point].map(|end| end - self.corners[0]);
        let (along, across) = if D == 2 {
            (to.dot(a) / a.dot(a), 0.0)
        } else {
            let normal = a.cross(b);
            (to.cross(b).dot(normal) / normal.dot(normal), a.cross(to).dot(normal) / normal.dot(normal))
        };
        let weights: [f64; D] = each!(k => [1.0 - along - across, along, across][k].max(0.0));
        weights.map(|weight| weight / weights.iter().sum::<f64>())
    }

    /// About the nearest point of the smooth wall over this facet.
    pub fn foot(&self, point: Vector<f64, D>) -> Foot<D> {
        let weights = self.weights(point);
        let blend = |terms: [Vector<f64, D>; D]| Vector::sum::<D>(&each!(k => terms[k] * weights[k]));
        let (flat, normal) = (blend(self.corners), blend(self.normals));
        let bulge =
            blend(each!(k => self.normals[k] * (0.5 * (self.corners[k] - flat).dot(self.normals[k]))));
        Foot { place: flat + bulge, normal: normal * normal.length().recip() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scheme::samples::*;

    in_2d_and_3d!(a_facet_of_a_sphere_follows_the_sphere);

    fn a_facet_of_a_sphere_follows_the_sphere<const D: usize, const N: usize>(random: &mut Rng) {
        let unit = |vector: Vector<f64, D>| vector * vector.length().recip();
        let normals: [_; D] = each!(k => unit(Vector(each!(a => 1.0 + 0.2 * f64::from(a == k)))));
        let facet = Facet { corners: normals.map(|normal| normal * 3.0), normals };
        let point = unit(Vector::sum::<D>(&each!(k => normals[k] * random.f64()))) * 3.001;
        let foot = facet.foot(point);
        // The flat facet lies up to 0.01 inside.
        assert!((foot.place.length() - 3.0).abs() < 1e-4);
        assert!(((foot.place - point).dot(foot.normal) + 0.001).abs() < 1e-4);
    }
}
