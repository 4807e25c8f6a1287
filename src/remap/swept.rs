//! The regions that a cell's faces sweep as its nodes move.

use crate::mesh::face_corner;
use crate::scheme::Quadrature;
use crate::scheme::axisymmetry::subface_girth;
use crate::scheme::geometry::face_subfaces;
use crate::scheme::means::specific_volume;
use crate::simd::{Real, Vector, each, unrolled};
use bytemuck::Zeroable;
use std::f64::consts::TAU;

#[derive(Clone, Copy, Zeroable)]
#[repr(C)]
pub struct Region<R, const D: usize> {
    /// Positive if the cell loses it.
    pub volume: R,
    /// ∫ (x − x_c) dV, about the centroid x_c of the old cell.
    pub moment: Vector<R, D>,
}

#[derive(Clone, Copy, Zeroable)]
pub struct Volumes<R, const D: usize> {
    pub old: R,
    pub new: R,
    /// The centroid of the new cell, from that of the old.
    pub shift: Vector<R, D>,
}

/// The volume of a box, and its moment about the origin. That lies at `radius` from the axis, if there is one.
#[inline(always)]
fn integrate<R: Real, const D: usize, const N: usize>(
    x: &[Vector<R, D>; N],
    radius: Option<R>,
) -> Region<R, D> {
    let (quadrature, zero) = (Quadrature::new(x), x[0][0].zero());
    let (mut volume, mut moment) = (zero, Vector::filled(zero));
    unrolled!(q in N => {
        let (offset, mut share) = (quadrature.offset(q), quadrature.metric(q).volume);
        if let Some(radius) = radius {
            share = share * (offset[0] + x[0][0] + radius) * TAU;
        }
        (volume, moment) = (volume + share, offset.mul_add(share, moment));
    });
    Region { volume, moment: x[0].mul_add(volume, moment) }
}

/// Both are exact, so the new volume is the old one less the faces'. Each region is a box between the old and the
/// new face.
#[inline(always)]
pub fn measure<R: Real, const D: usize, const N: usize>(
    [old, new]: [&[Vector<R, D>; N]; 2],
    axisymmetric: bool,
) -> ([Region<R, D>; 6], Volumes<R, D>) {
    let (places, zero): ([[_; N]; 2], _) =
        (each!(k => each!(j => [old, new][k][j] - old[0])), old[0][0].zero());
    let radius = (D == 2 && axisymmetric).then_some(old[0][0]);
    // The two cells follow the faces.
    let mut boxes = [Region { volume: zero, moment: Vector::filled(zero) }; 8];
    for index in 0..2 * D + 2 {
        let corners: [_; N] = each!(j => match (index.checked_sub(2 * D), 1 << (index / 2)) {
            (Some(cell), _) => places[cell][j],
            (None, bit) if (j & bit != 0) == (index % 2 == 1) => places[0][j],
            (None, bit) => places[1][(j ^ bit) % N],
        });
        boxes[index] = integrate(&corners, radius);
    }
    let (before, after) = (boxes[2 * D], boxes[2 * D + 1]);
    let centroid = before.moment * before.volume.recip();
    (
        each!(face => Region {
            moment: centroid.mul_add(-boxes[face].volume, boxes[face].moment),
            ..boxes[face]
        }),
        Volumes {
            old: before.volume,
            new: after.volume,
            shift: after.moment * after.volume.recip() - centroid,
        },
    )
}

/// About how much of the smaller of its two volumes a cell loses through its faces.
#[inline(always)]
pub fn largest_share<R: Real, const D: usize, const N: usize>(
    old: &[Vector<R, D>; N],
    new: &[Vector<R, D>; N],
    axisymmetric: bool,
) -> R {
    let zero = old[0][0].zero();
    let mut lost = zero;
    for face in 0..2 * D {
        let corners: [_; 4] = each!(k => face_corner(D, face, k % (N / 2)));
        let halfway: [_; 4] = each!(k => (old[corners[k]] + new[corners[k]]) * zero.constant(0.5));
        let (areas, mut swept) = (face_subfaces(halfway), zero);
        for k in 0..N / 2 {
            let girth =
                if axisymmetric { subface_girth(halfway[k][0], halfway[k ^ 1][0]) } else { zero.one() };
            swept += areas[k].dot(old[corners[k]] - new[corners[k]]) * girth;
        }
        lost += swept.max(zero);
    }
    lost / specific_volume(old, zero.one(), axisymmetric).min(specific_volume(new, zero.one(), axisymmetric))
}
