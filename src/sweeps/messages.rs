//! What ranks tell each other.

use super::block::Corner;
use super::cells::Cells;
use super::rows::{read_shared, shared_row};
use crate::scheme::Options;
use crate::scheme::deviator::Deviator;
use crate::scheme::fields::{Record, Shared};
use crate::scheme::nodal_solver::term_entries;
use crate::simd::{LANES, Vector};
use crate::system::team;

const GHOSTS_PER_TASK: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Message {
    /// For each cell what it shows its neighbours.
    Means,
    /// The force, matrix and heat of each corner, or of each few that its node would add up first.
    Balances,
    /// For each corner the flux limiter's α_cp.
    Factors,
    /// For each boundary subface its area vector.
    Subfaces,
}

impl Message {
    /// The numbers for each item.
    pub fn width<const D: usize>(self, options: &Options) -> usize {
        match self {
            Self::Means if options.solid => Shared::<f64, D>::FIELDS + Deviator::<f64, D>::FIELDS,
            Self::Means => Shared::<f64, D>::FIELDS,
            Self::Balances => term_entries(D),
            Self::Factors => 1,
            Self::Subfaces => D,
        }
    }
}

pub fn pack_means<const D: usize, const N: usize>(cells: &Cells<D, N>, slots: &[u32], values: &mut [f64]) {
    let width = values.len() / slots.len();
    for (&slot, values) in slots.iter().zip(values.chunks_exact_mut(width)) {
        let (shared, deviator) = values.split_at_mut(Shared::<f64, D>::FIELDS);
        shared.copy_from_slice(read_shared::<D>(&cells.shared.as_flattened()[slot as usize]).fields());
        if let Some(row) = cells.deviators.as_flattened().get(slot as usize) {
            deviator.copy_from_slice(&row.0[..deviator.len()]);
        }
    }
}

pub fn unpack_means<const D: usize, const N: usize>(
    cells: &mut Cells<D, N>,
    own_blocks: usize,
    width: usize,
    values: &[f64],
) {
    let tasks = || values.chunks(GHOSTS_PER_TASK * width).map(|values| values.chunks_exact(width));
    let rows = cells.shared[own_blocks..].as_flattened_mut();
    team::share(tasks().zip(rows.chunks_mut(GHOSTS_PER_TASK)), |(ghosts, rows)| {
        ghosts.zip(rows).for_each(|(values, row)| row.0 = shared_row(&Shared::<_, D>::from_fields(values)));
    });
    let Some(rows) = cells.deviators.get_mut(own_blocks..) else { return };
    team::share(tasks().zip(rows.as_flattened_mut().chunks_mut(GHOSTS_PER_TASK)), |(ghosts, rows)| {
        for (values, row) in ghosts.zip(rows) {
            row.0[..Deviator::<f64, D>::FIELDS].copy_from_slice(&values[Shared::<f64, D>::FIELDS..]);
        }
    });
}

pub fn pack_factors<const D: usize, const N: usize>(
    cells: &Cells<D, N>,
    corners: &[u32],
    values: &mut [f64],
) {
    for (&corner, value) in corners.iter().zip(values) {
        *value = Corner::<N>(corner).value_in(&cells.corner_factors);
    }
}

pub fn unpack_factors<const D: usize, const N: usize>(
    cells: &mut Cells<D, N>,
    own_blocks: usize,
    values: &[f64],
) {
    let factors: &mut [f64] = bytemuck::cast_slice_mut(&mut cells.corner_factors);
    factors[own_blocks * N * LANES..][..values.len()].copy_from_slice(values);
}

pub fn pack_subfaces<const D: usize>(areas: &[Vector<f64, D>], subfaces: &[u32], values: &mut [f64]) {
    for (&subface, values) in subfaces.iter().zip(values.chunks_exact_mut(D)) {
        values.copy_from_slice(&areas[subface as usize].0);
    }
}

pub fn unpack_subfaces<const D: usize>(ghost_areas: &mut [Vector<f64, D>], values: &[f64]) {
    for (values, area) in values.chunks_exact(D).zip(ghost_areas) {
        *area = Vector::from_slice(values);
    }
}
