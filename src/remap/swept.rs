//! The regions that a cell's faces sweep as its nodes move.

use crate::mesh::face_corner;
use crate::scheme::Quadrature;
use crate::scheme::axisymmetry::subface_girth;
use crate::scheme::geometry::face_subfaces;
use crate::scheme::means::specific_volume;
use crate::simd::{LANES, LaneRange, Lanes, Pack, Real, Simd, Vector, each};
use bytemuck::Zeroable;
use std::f64::consts::TAU;

#[derive(Clone, Copy, Zeroable)]
#[repr(C)]
pub struct Region<const D: usize> {
    /// Positive if the cell loses it.
    pub volume: f64,
    /// ∫ (x − x_c) dV, about the centroid x_c of the old cell.
    pub moment: Vector<f64, D>,
}

#[derive(Clone, Copy, Zeroable)]
pub struct Volumes<const D: usize, const N: usize> {
    pub old: f64,
    pub new: f64,
    /// The centroid of the new cell, from that of the old.
    pub shift: Vector<f64, D>,
    /// Those of the new cell's Gauss points, in the plane.
    pub gauss: [f64; N],
}

/// Both are exact, so the new volume is the old one less the faces'. Each region is a box between the old and the
/// new face, and has a lane of its own, as have the two cells.
#[inline(always)]
pub fn measure<S: Simd, const D: usize, const N: usize>(
    simd: S,
    [old, new]: [&[Vector<f64, D>; N]; 2],
    axisymmetric: bool,
) -> ([Region<D>; 6], Volumes<D, N>) {
    const OLD: usize = 6;
    const NEW: usize = 7;
    let [before, after]: [[_; N]; 2] = [each!(j => old[j] - old[0]), each!(j => new[j] - old[0])];
    let corner = |lane: usize, j: usize| match (lane, 1 << (lane / 2 % D)) {
        (OLD, _) => before[j],
        (NEW, _) => after[j],
        (face, bit) if (j & bit != 0) == (face % 2 == 1) => before[j],
        (_, bit) => after[j ^ bit],
    };
    let boxes: [[Lanes; D]; N] = each!(j => each!(a => Lanes(each!(lane => corner(lane, j)[a]))));
    let (mut volume, mut moment, mut new_gauss) = (Lanes::default(), [Lanes::default(); D], [0.0; N]);
    for range in LaneRange::all(simd) {
        let x: [Vector<Pack<S>, D>; N] = each!(j => Vector(each!(a => range.load(&boxes[j][a]))));
        let quadrature = Quadrature::new(&x);
        let (gauss, mut total, mut first_moment) =
            (quadrature.volumes(), x[0][0].zero(), Vector::filled(x[0][0].zero()));
        for q in 0..N {
            let place = x[0] + quadrature.offset(q);
            let share = if axisymmetric { gauss[q] * (place[0] + old[0][0]) * TAU } else { gauss[q] };
            (total, first_moment) = (total + share, place.mul_add(share, first_moment));
        }
        range.store(total, &mut volume);
        for a in 0..D {
            range.store(first_moment[a], &mut moment[a]);
        }
        if range.lanes().contains(&NEW) {
            new_gauss = each!(q => gauss[q].numbers()[NEW % Pack::<S>::WIDTH]);
        }
    }
    let moments: [Vector<f64, D>; LANES] = each!(lane => Vector(each!(a => moment[a][lane])));
    let centroid = moments[OLD] * volume[OLD].recip();
    let shift = moments[NEW] * volume[NEW].recip() - centroid;
    (
        each!(face => Region { volume: volume[face], moment: moments[face] - centroid * volume[face] }),
        Volumes { old: volume[OLD], new: volume[NEW], shift, gauss: new_gauss },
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
