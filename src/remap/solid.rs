//! A solid's stress and history, which go with its mass. No other material ever enters its cells.

use super::records::plain;
use crate::scheme::deviator::Deviator;
use crate::scheme::fields::{History, Record};
use crate::simd::{Vector, each};
use crate::sweeps::Content;
use bytemuck::Zeroable;

/// What a cell shows its neighbours in a run with solids.
#[derive(Clone, Copy, Zeroable)]
#[repr(C)]
pub struct SolidProfile<const D: usize> {
    pub deviator: Deviator<f64, D>,
    pub gradient: Deviator<Vector<f64, D>, D>,
    pub history: History<f64, D>,
    /// Of the plastic strain, which has no slope of its own: from the neighbours, and within their bounds.
    pub strain_gradient: Vector<f64, D>,
}
plain!(SolidProfile<D>);

/// The changes of a cell's mass-weighted totals, measured from its own values so that uniform ones stay exactly so.
#[derive(Zeroable)]
pub struct Gains<const D: usize> {
    deviator: Deviator<f64, D>,
    history: History<f64, D>,
    /// The greatest von Mises stress that went into it.
    strongest: f64,
}

impl<const D: usize> Gains<D> {
    /// Adds `mass` of the donor's, which has the first moment `moment` about the donor's centroid. Both are
    /// negative for what leaves.
    pub fn add(&mut self, own: &SolidProfile<D>, donor: &SolidProfile<D>, mass: f64, moment: Vector<f64, D>) {
        for k in 0..Deviator::<f64, D>::FIELDS {
            self.deviator.0[k] +=
                mass * (donor.deviator.0[k] - own.deviator.0[k]) + donor.gradient.0[k].dot(moment);
        }
        for (k, gain) in self.history.fields_mut().iter_mut().enumerate() {
            *gain += mass * (donor.history.fields()[k] - own.history.fields()[k]);
        }
        self.history.plastic_strain += donor.strain_gradient.dot(moment);
        self.strongest = self.strongest.max(donor.deviator.von_mises());
    }

    /// Once the cell has its new mass.
    pub fn apply<const N: usize>(&self, content: &mut Content<D, N>) {
        let (share, strongest) = (content.mass.recip(), self.strongest.max(content.deviator.von_mises()));
        let deviator = self.deviator.mul_add(share, content.deviator);
        content.deviator = if deviator.von_mises() > strongest {
            deviator.scaled(strongest / deviator.von_mises())
        } else {
            deviator
        };
        let damage = content.history.damage;
        content
            .history
            .fields_mut()
            .iter_mut()
            .zip(self.history.fields())
            .for_each(|(value, gain)| *value += share * gain);
        (content.history.damage, content.history.plastic_strain) =
            (damage, content.history.plastic_strain.max(0.0));
    }
}

/// The slope along each axis that keeps within the values behind and ahead: the least of the two changes.
pub fn least_slope<const D: usize>(own: f64, neighbours: [Option<f64>; 6]) -> Vector<f64, D> {
    Vector(each!(d => match (neighbours[2 * d], neighbours[2 * d + 1]) {
        (Some(behind), Some(ahead)) =>
            0.5 * ((own - behind).min(ahead - own).max(0.0) + (own - behind).max(ahead - own).min(0.0)),
        _ => 0.0,
    }))
}
