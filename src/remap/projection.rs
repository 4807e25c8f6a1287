//! A cell's new slopes.
//!
//! The new profile is the projection of the old ones: the cell's own, extended over the new cell, plus the
//! differences from it in the regions that it gains. So linear fields stay as they are.

use super::profile::Primitive;
use super::swept::{Region, Volumes};
use crate::physics::eos::Response;
use crate::scheme::frame::Frame;
use crate::simd::{Vector, each};
use crate::sweeps::Content;

/// A region that a cell gains, as its projection sees it.
pub struct Inflow<const D: usize> {
    axis: usize,
    /// Its share of the new volume.
    share: f64,
    /// η at its centroid.
    lever: Vector<f64, D>,
    /// Its centroid, from the donor's and from the cell's old one.
    offsets: [Vector<f64, D>; 2],
}

pub struct Projection<const D: usize, const N: usize> {
    frame: Frame<f64, D, N>,
    /// The inverse of the mean of η⊗η, which a remap hardly changes.
    inverse_matrix: [Vector<f64, D>; D],
}

impl<const D: usize, const N: usize> Projection<D, N> {
    #[inline(always)]
    pub fn new(x: &[Vector<f64, D>; N], content: &Content<D, N>) -> Self {
        Self {
            frame: Frame::new(x, &content.shares),
            inverse_matrix: each!(d => content.inverse_matrix[d] * content.mass),
        }
    }

    /// From the region as the donor sees it, and as the cell does.
    #[inline(always)]
    pub fn inflow(
        &self,
        face: usize,
        [given, own]: [&Region<f64, D>; 2],
        volumes: &Volumes<f64, D>,
    ) -> Inflow<D> {
        // A face that swings about its middle sweeps little volume, whose centroid may lie anywhere.
        const FURTHEST: f64 = 1.5;
        let inverse = given.volume.recip();
        let offsets = [given.moment * inverse, own.moment * -inverse];
        let lever = (offsets[1] - volumes.shift).in_basis(&self.frame.gradients);
        Inflow {
            axis: face / 2,
            share: given.volume / volumes.new,
            lever: Vector(each!(d => lever[d].clamp(-FURTHEST, FURTHEST))),
            offsets,
        }
    }

    #[inline(always)]
    pub fn slope(&self, gradient: Vector<f64, D>) -> Vector<f64, D> {
        gradient.in_basis(&self.frame.edges)
    }

    /// What an inflow adds to a field's moments with η, from the means and gradients of the donor and of the cell.
    #[inline(always)]
    pub fn moments(
        &self,
        inflow: &Inflow<D>,
        means: [f64; 2],
        gradients: [Vector<f64, D>; 2],
    ) -> Vector<f64, D> {
        let &Inflow { axis, share, lever, offsets } = inflow;
        let jump = means[0] - means[1] + gradients[0].dot(offsets[0]) - gradients[1].dot(offsets[1]);
        let mut kink = self.slope(gradients[0] - gradients[1]);
        kink[axis] *= share * share;
        lever * (jump * share) + kink * (share * (1.0 / 3.0))
    }

    /// The change of slope that has these moments.
    #[inline(always)]
    pub fn change(&self, moments: Vector<f64, D>) -> Vector<f64, D> {
        moments.in_basis(&self.inverse_matrix)
    }
}

/// From those of ρ, p and u, once the cell has its new means.
#[inline(always)]
pub fn set_slopes<const D: usize, const N: usize>(
    content: &mut Content<D, N>,
    slopes: &Primitive<Vector<f64, D>, D>,
    eos: &Response<f64>,
) {
    let nu = slopes.density * -(content.mean.nu * content.mean.nu);
    let e = (slopes.pressure - nu * eos.dp_dnu) * eos.dp_de.recip();
    (content.slopes.nu, content.slopes.u) = (nu, slopes.u);
    content.slopes.tau = (0..D).fold(e, |tau, a| tau + slopes.u[a] * content.mean.u[a]);
}
