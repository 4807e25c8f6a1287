//! The unknowns.

use super::element::vector_at;
use super::material::Materials;
use crate::physics::eos::Response;
use crate::simd::{Lanewise, Real, Simd, Vector};
use bytemuck::Zeroable;

/// U = (ν, u, τ): specific volume, velocity and specific total energy.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C)]
pub struct Conserved<T, const D: usize> {
    pub nu: T,
    pub u: [T; D],
    pub tau: T,
}

// SAFETY: it is `repr(C)`, and holds nothing but `T`s.
unsafe impl<T: Zeroable, const D: usize> Zeroable for Conserved<T, D> {}
// SAFETY: as above.
unsafe impl<T: Lanewise, const D: usize> Lanewise for Conserved<T, D> {
    type Packed<S: Simd> = Conserved<T::Packed<S>, D>;
}

impl<T: Copy, const D: usize> Conserved<T, D> {
    pub const FIELDS: usize = D + 2;

    #[inline(always)]
    pub fn filled(value: T) -> Self {
        Self { nu: value, u: [value; D], tau: value }
    }

    #[inline(always)]
    pub fn fields(&self) -> &[T] {
        // SAFETY: a `repr(C)` struct of D + 2 values of one type has no padding.
        unsafe { std::slice::from_raw_parts(std::ptr::from_ref(self).cast(), Self::FIELDS) }
    }

    #[inline(always)]
    pub fn fields_mut(&mut self) -> &mut [T] {
        // SAFETY: as in `fields`.
        unsafe { std::slice::from_raw_parts_mut(std::ptr::from_mut(self).cast(), Self::FIELDS) }
    }
}

impl<R: Real, const D: usize> Conserved<R, D> {
    /// e = τ − |u|²/2.
    #[inline(always)]
    pub fn internal_energy(&self) -> R {
        Vector(self.u).dot(Vector(self.u)).mul_add(self.tau.constant(-0.5), self.tau)
    }
}

/// Differences from a cell's mean, at its corners or at its Gauss points.
pub type Deviations<R, const D: usize, const N: usize> = Conserved<[R; N], D>;

impl<R: Real, const D: usize, const N: usize> Deviations<R, D, N> {
    #[inline(always)]
    pub fn at(&self, point: usize) -> Conserved<R, D> {
        Conserved { nu: self.nu[point], u: vector_at(&self.u, point).0, tau: self.tau[point] }
    }
}

/// A cell's mean state, and what follows from it.
pub struct Mean<R, const D: usize> {
    pub nu: R,
    pub u: Vector<R, D>,
    pub e: R,
    pub density: R,
    pub sound_speed: R,
    /// ρc²/(1 + Γ): the pressure of an ideal gas, and a positive measure of pressure in any material.
    pub pressure_scale: R,
    pub eos: Response<R>,
}

impl<R: Real, const D: usize> Mean<R, D> {
    #[inline(always)]
    pub fn new(state: &Conserved<R, D>, materials: &Materials<R>) -> Self {
        let (nu, e) = (state.nu, state.internal_energy());
        let eos = materials.response(nu, e);
        Self {
            nu,
            u: Vector(state.u),
            e,
            density: nu.recip(),
            sound_speed: eos.sound_speed_squared.sqrt(),
            pressure_scale: eos.sound_speed_squared / (nu * nu.mul_add(eos.dp_de, nu.one())),
            eos,
        }
    }
}
