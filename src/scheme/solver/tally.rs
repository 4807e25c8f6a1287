//! What a step finds out on the way. Tallies merge exactly, in any order.

use crate::exact_sum::ExactSum;
use crate::scheme::Conserved;
use crate::scheme::time_step::Fastest;
use crate::simd::{Lanes, Pack, Simd, each};
use bytemuck::{Pod, Zeroable};

/// Why a cell's mean state is not admissible.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    Volume,
    Density,
    Energy,
    NotFinite,
}

const FAULTS: [Fault; 4] = [Fault::Volume, Fault::Density, Fault::Energy, Fault::NotFinite];
const SECOND_STAGE: u64 = 1 << 63;

/// Momentum and energy.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Budget {
    pub momentum: [ExactSum; 3],
    pub energy: ExactSum,
}

impl Budget {
    #[inline(always)]
    pub(super) fn add(&mut self, momentum: &[f64], energy: f64) {
        for (sum, &term) in self.momentum.iter_mut().zip(momentum) {
            sum.add(term);
        }
        self.energy.add(energy);
    }

    /// Adds the first `filled` lanes of `values` times `weight`.
    #[inline(always)]
    pub(super) fn add_cells<S: Simd, const D: usize>(
        &mut self,
        values: &Conserved<Pack<S>, D>,
        weight: Pack<S>,
        filled: usize,
    ) {
        let momentum: [Lanes; D] = each!(a => (values.u[a] * weight).lanes());
        let energy = (values.tau * weight).lanes();
        for lane in 0..filled {
            let momentum: [f64; D] = each!(a => momentum[a][lane]);
            self.add(&momentum, energy[lane]);
        }
    }

    fn merge(&mut self, other: &Self) {
        self.momentum.iter_mut().zip(&other.momentum).for_each(|(sum, other)| sum.merge(other));
        self.energy.merge(&other.energy);
    }
}

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Tally {
    /// At the end of the step.
    pub totals: Budget,
    pub from_boundaries: Budget,
    pub from_sources: Budget,
    /// Σ z a / m, in the last stage.
    pub sound: Fastest,
    /// |dV/dt| / V, in the last stage.
    pub volume_change: Fastest,
    /// The least of ν, −ν, p, −p and −|u|².
    pub(super) least: [f64; 5],
    /// The stage, cell and fault that sort first.
    failure: u64,
    /// 1 if some cell called for the flux limiter.
    pub(super) overdrawn: u64,
    /// Bits for the caller, which are merged by or.
    pub flags: u64,
}

impl Default for Tally {
    fn default() -> Self {
        Self { least: [f64::INFINITY; 5], failure: u64::MAX, ..Self::zeroed() }
    }
}

impl Tally {
    pub fn merge(&mut self, other: &Self) {
        self.totals.merge(&other.totals);
        self.from_boundaries.merge(&other.from_boundaries);
        self.from_sources.merge(&other.from_sources);
        self.sound.merge(&other.sound);
        self.volume_change.merge(&other.volume_change);
        self.least.iter_mut().zip(other.least).for_each(|(least, other)| *least = least.min(other));
        self.failure = self.failure.min(other.failure);
        self.overdrawn |= other.overdrawn;
        self.flags |= other.flags;
    }

    pub(super) fn fail(&mut self, at_end: bool, cell: u64, fault: Fault) {
        self.failure = self.failure.min(if at_end { SECOND_STAGE } else { 0 } | cell << 2 | fault as u64);
    }

    pub fn failure(&self) -> Option<(u64, Fault)> {
        (self.failure != u64::MAX)
            .then(|| ((self.failure & !SECOND_STAGE) >> 2, FAULTS[self.failure as usize % 4]))
    }

    /// The flux limiter falls back on the first stage, so that must have succeeded.
    pub fn flux_limiter_can_help(&self) -> bool {
        self.overdrawn > 0 && self.failure >= SECOND_STAGE
    }

    /// The least and greatest density, the same of pressure, and the greatest speed.
    pub fn extremes(&self) -> [f64; 5] {
        let [nu, minus_nu, p, minus_p, minus_speed_squared] = self.least;
        // Adding zero drops the sign of a zero, which depends on the order of the merges.
        [-1.0 / minus_nu, 1.0 / nu, p + 0.0, 0.0 - minus_p, minus_speed_squared.abs().sqrt()]
    }
}
