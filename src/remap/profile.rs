//! A cell's linear profiles before the remap, and the fluxes that they give through its swept regions.

use super::mixture::Part;
use super::records::plain;
use super::swept::Region;
use crate::physics::eos::Response;
use crate::simd::{Vector, each};
use crate::sweeps::Content;
use bytemuck::Zeroable;

/// ρ, p and u, or their gradients or slopes.
#[derive(Clone, Copy, Zeroable)]
#[repr(C)]
pub struct Primitive<T, const D: usize> {
    pub density: T,
    pub pressure: T,
    pub u: [T; D],
}

/// What a cell shows its neighbours. Gradients are about its centroid.
#[derive(Clone, Copy, Zeroable)]
#[repr(C)]
pub struct Profile<const D: usize> {
    pub mean: Primitive<f64, D>,
    pub e: f64,
    pub gradient: Primitive<Vector<f64, D>, D>,
    /// ∇(ρe).
    pub energy_gradient: Vector<f64, D>,
    /// 1 in a mixed cell and beside another fluid, and else 0. There only the velocity is of second order.
    pub at_interface: f64,
    pub faces: [Region<f64, D>; 6],
}
plain!(Profile<D>);

/// Mass, momentum and total energy.
#[derive(Clone, Copy, Zeroable)]
pub struct Amount<const D: usize> {
    pub mass: f64,
    pub momentum: Vector<f64, D>,
    pub energy: f64,
}

impl<const D: usize> Amount<D> {
    /// Of this mass and internal energy at velocity `u`.
    #[inline(always)]
    pub fn moving(mass: f64, internal: f64, u: Vector<f64, D>) -> Self {
        Self { mass, momentum: u * mass, energy: internal + 0.5 * mass * u.dot(u) }
    }

    #[inline(always)]
    pub fn add(&mut self, other: &Self, factor: f64) {
        self.mass += factor * other.mass;
        self.momentum += other.momentum * factor;
        self.energy += factor * other.energy;
    }
}

/// What leaves through one face.
#[derive(Clone, Copy, Zeroable)]
pub struct Flux<const D: usize> {
    /// With the donor's means.
    pub low: Amount<D>,
    /// What its gradients add.
    pub correction: Amount<D>,
}

impl<const D: usize> Profile<D> {
    #[inline(always)]
    pub fn set_means<const N: usize>(&mut self, content: &Content<D, N>, eos: &Response<f64>) {
        self.mean = Primitive { density: content.mean.nu.recip(), pressure: eos.pressure, u: content.mean.u };
        self.e = content.mean.internal_energy();
    }

    /// After the means. `gradient` turns a slope into one.
    #[inline(always)]
    pub fn set_gradients<const N: usize>(
        &mut self,
        content: &Content<D, N>,
        eos: &Response<f64>,
        gradient: impl Fn(Vector<f64, D>) -> Vector<f64, D>,
    ) {
        let (density, nu, u) =
            (self.mean.density, gradient(content.slopes.nu), each!(a => gradient(content.slopes.u[a])));
        let e = (0..D).fold(gradient(content.slopes.tau), |e, a| e - u[a] * self.mean.u[a]);
        self.gradient =
            Primitive { density: nu * -(density * density), pressure: nu * eos.dp_dnu + e * eos.dp_de, u };
        self.energy_gradient = e * density + self.gradient.density * self.e;
    }

    /// Both cells at a face work it out, from the same numbers. `parts` are this cell's.
    #[inline(always)]
    pub fn flux(&self, face: usize, parts: &[Part], acceptor: &Self) -> Flux<D> {
        let (Region { volume, moment }, u) = (self.faces[face], Vector(self.mean.u));
        let (mut mass, mut internal) = (volume * self.mean.density, volume * self.mean.density * self.e);
        if !parts.is_empty() {
            let shares = parts.iter().map(|part| (part, part.outflow[face] / part.volume));
            (mass, internal) = shares.fold((0.0, 0.0), |sum, (part, share)| {
                (sum.0 + share * part.mass, sum.1 + share * part.energy)
            });
        }
        let mut correction = match self.at_interface + acceptor.at_interface {
            0.0 => Amount::moving(self.gradient.density.dot(moment), self.energy_gradient.dot(moment), u),
            _ => Amount::zeroed(),
        };
        let push = moment.in_basis(&self.gradient.u)
            * if parts.is_empty() { self.mean.density } else { mass / volume };
        (correction.momentum, correction.energy) =
            (correction.momentum + push, correction.energy + push.dot(u));
        Flux { low: Amount::moving(mass, internal, u), correction }
    }
}
