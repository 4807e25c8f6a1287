//! All that one cell of the default scheme holds, for those who change cells between steps.

use super::block::Block;
use crate::physics::Material;
use crate::physics::eos::{LocalGas, Response};
use crate::scheme::deviator::Deviator;
use crate::scheme::fields::{Conserved, History, Record, Slopes, Solid};
use crate::scheme::frame::Inertia;
use crate::scheme::material::Materials;
use crate::simd::{Lane, Lanes, Packs, Vector};
use bytemuck::Zeroable;

#[derive(Clone, Copy, Zeroable)]
pub struct Content<const D: usize, const N: usize> {
    pub material: u16,
    /// In place of the material's, unless it is all zero.
    pub own_eos: LocalGas<f64>,
    /// These three are those of [`Inertia`].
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
        own_eos: Option<&Packs<LocalGas<f64>>>,
        numbers: &[Lanes],
        lane: Lane,
    ) -> Self {
        let Inertia { mass, shares, inverse_matrix, .. } = block.inertia.get(lane);
        let mut content = Self {
            material: block.material[lane.index] as u16,
            mass,
            shares,
            inverse_matrix,
            ..Self::zeroed()
        };
        if let Some(own) = own_eos {
            content.own_eos = own.get(lane);
        }
        let (width, numbers): (_, &[f64]) = (numbers.len(), bytemuck::cast_slice(numbers));
        content.walk(width, |index, value| *value = numbers[lane.place(index, width)]);
        content
    }

    #[inline(always)]
    pub(super) fn write(
        mut self,
        block: &mut Block<D, N>,
        own_eos: Option<&mut Packs<LocalGas<f64>>>,
        numbers: &mut [Lanes],
        lane: Lane,
    ) {
        let Self { mass, shares, inverse_matrix, .. } = self;
        block.material[lane.index] = self.material.into();
        block.inertia.set(lane, &Inertia { mass, shares, inverse_matrix, ..block.inertia.get(lane) });
        if let Some(own) = own_eos {
            own.set(lane, &self.own_eos);
        }
        let (width, numbers): (_, &mut [f64]) = (numbers.len(), bytemuck::cast_slice_mut(numbers));
        self.walk(width, |index, value| numbers[lane.place(index, width)] = *value);
    }
}
