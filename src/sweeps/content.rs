//! All that one cell of the default scheme holds, for those who change cells between steps.

use super::block::Block;
use crate::physics::Material;
use crate::physics::eos::{LocalGas, Response};
use crate::scheme::deviator::Deviator;
use crate::scheme::fields::{Conserved, History, Record, Slopes, Solid};
use crate::scheme::material::Materials;
use crate::simd::{Lanes, Vector, each};
use bytemuck::Zeroable;

#[derive(Clone, Copy, Zeroable)]
pub struct Content<const D: usize, const N: usize> {
    pub material: u16,
    /// In place of the material's, unless it is all zero.
    pub own_eos: LocalGas<f64>,
    /// These three are those of [`crate::scheme::frame::Inertia`].
    pub mass: f64,
    pub shares: [f64; N],
    pub inverse_matrix: [Vector<f64, D>; D],
    pub mean: Conserved<f64, D>,
    pub slopes: Slopes<f64, D>,
    /// These three count only in a run with solids.
    pub deviator: Deviator<f64, D>,
    pub deviator_slopes: Deviator<Vector<f64, D>, D>,
    pub history: History<f64, D>,
}

impl<const D: usize, const N: usize> Content<D, N> {
    pub fn response(&self, table: &[Material]) -> Response<f64> {
        self.response_at(table, &self.mean)
    }

    pub fn response_at(&self, table: &[Material], state: &Conserved<f64, D>) -> Response<f64> {
        let (present, own) = (&[self.material], (self.own_eos.gruneisen > 0.0).then_some(&self.own_eos));
        let materials = Materials {
            table,
            of_cell: self.material.into(),
            present,
            own,
            damage: Some(self.history.damage),
        };
        materials.response(state.nu, state.internal_energy())
    }

    /// Visits its numbers in the order of a [`Solid`] cell, or of a linear one if `width` is less.
    #[inline(always)]
    fn walk(&mut self, width: usize, mut visit: impl FnMut(usize, &mut f64)) {
        let mut index = 0;
        let mut next = |value: &mut f64| {
            visit(index, value);
            index += 1;
        };
        self.mean.fields_mut().iter_mut().for_each(&mut next);
        self.slopes.fields_mut().iter_mut().flat_map(|slope| &mut slope.0).for_each(&mut next);
        if width * size_of::<f64>() == size_of::<Solid<f64, D>>() {
            self.deviator.0.iter_mut().for_each(&mut next);
            self.deviator_slopes.0.iter_mut().flat_map(|slope| &mut slope.0).for_each(&mut next);
            self.history.fields_mut().iter_mut().for_each(&mut next);
        }
    }

    #[inline(always)]
    pub(super) fn read(
        block: &Block<D, N>,
        own_eos: Option<&LocalGas<Lanes>>,
        numbers: &[Lanes],
        lane: usize,
    ) -> Self {
        let inertia = &block.inertia;
        let mut content = Self {
            material: block.material[lane] as u16,
            mass: inertia.mass[lane],
            shares: each!(j => inertia.shares[j][lane]),
            inverse_matrix: each!(a => Vector(each!(b => inertia.inverse_matrix[a][b][lane]))),
            ..Self::zeroed()
        };
        if let Some(LocalGas { gruneisen, p_infinity, energy_origin }) = own_eos {
            content.own_eos = LocalGas {
                gruneisen: gruneisen[lane],
                p_infinity: p_infinity[lane],
                energy_origin: energy_origin[lane],
            };
        }
        content.walk(numbers.len(), |index, value| *value = numbers[index][lane]);
        content
    }

    #[inline(always)]
    pub(super) fn write(
        mut self,
        block: &mut Block<D, N>,
        own_eos: Option<&mut LocalGas<Lanes>>,
        numbers: &mut [Lanes],
        lane: usize,
    ) {
        let inertia = &mut block.inertia;
        (block.material[lane], inertia.mass[lane]) = (self.material.into(), self.mass);
        (0..N).for_each(|j| inertia.shares[j][lane] = self.shares[j]);
        (0..D * D)
            .for_each(|k| inertia.inverse_matrix[k / D][k % D][lane] = self.inverse_matrix[k / D][k % D]);
        if let Some(own) = own_eos {
            let LocalGas { gruneisen, p_infinity, energy_origin } = self.own_eos;
            (own.gruneisen[lane], own.p_infinity[lane], own.energy_origin[lane]) =
                (gruneisen, p_infinity, energy_origin);
        }
        self.walk(numbers.len(), |index, value| numbers[index][lane] = *value);
    }
}
