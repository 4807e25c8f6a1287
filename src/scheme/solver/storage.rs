//! The records in which a rank keeps its cells and nodes.

use super::window::{Divisible, Window};
use crate::mesh::Part;
use crate::physics::eos::Eos;
use crate::scheme::material::Materials;
use crate::scheme::nodal_solver::Corners;
use crate::scheme::{CellState, Conserved};
use crate::simd::{LANES, Lanes, Pack, Real, Simd, Vector, each, lanewise};
use bytemuck::Zeroable;

/// What never changes in a block of cells.
#[derive(Clone, Copy, Zeroable)]
pub struct Block<const N: usize> {
    /// W_q = ρ⁰ det J⁰ w_q.
    pub gauss_masses: [Lanes; N],
    pub material: Lanes,
    /// Node slots, `[corner][lane]`.
    pub nodes: [[u32; LANES]; N],
    pub ids: [u64; LANES],
    pub present_materials: [u16; LANES],
    pub material_count: usize,
    /// The lanes after these repeat the last cell.
    pub filled: usize,
}

impl<const N: usize> Block<N> {
    #[inline(always)]
    pub fn materials<'a, S: Simd>(&'a self, simd: S, table: &'a [Eos]) -> Materials<'a, Pack<S>> {
        let present = &self.present_materials[..self.material_count];
        Materials { table, of_cell: Pack::load(simd, &self.material), present }
    }

    /// The corners' positions and velocities, out of node rows that begin with node block `first`.
    #[inline(always)]
    pub fn motion<S: Simd, const D: usize>(
        &self,
        simd: S,
        rows: &[NodeRows],
        first: usize,
    ) -> [[Vector<Pack<S>, D>; N]; 2] {
        let zero = Vector::filled(Pack::splat(simd, 0.0));
        let (mut x, mut u) = ([zero; N], [zero; N]);
        for j in 0..N {
            (x[j], u[j]) =
                read_motion(&Pack::gather(simd, rows.as_flattened(), &self.nodes[j], first * LANES));
        }
        [x, u]
    }
}

/// One row for each node, or cell, of a block.
pub type NodeRows = [Lanes; LANES];

/// A node's row holds its position, then the velocity u* of the stage that brought it there.
#[inline(always)]
pub fn motion_row<R: Real, const D: usize>(x: Vector<R, D>, u: Vector<R, D>) -> [R; LANES] {
    each!(column => if column < D { x[column] } else { u[column % D] })
}

#[inline(always)]
pub fn read_motion<R: Real, const D: usize>(row: &[R; LANES]) -> (Vector<R, D>, Vector<R, D>) {
    (Vector::from_slice(row), Vector::from_slice(&row[D..]))
}

/// One corner of one cell: its index in an array `[block][corner][lane]`.
#[derive(Clone, Copy)]
pub struct Corner<const N: usize>(pub u32);

impl<const N: usize> Corner<N> {
    pub fn new(cell_slot: usize, j: usize) -> Self {
        Self(((cell_slot / LANES * N + j) * LANES + cell_slot % LANES) as u32)
    }

    pub fn ghost(own_blocks: usize, index: usize) -> Self {
        Self((own_blocks * N * LANES + index) as u32)
    }

    #[inline(always)]
    pub fn block(self) -> usize {
        self.0 as usize / (N * LANES)
    }

    #[inline(always)]
    pub fn j(self) -> usize {
        self.0 as usize / LANES % N
    }

    #[inline(always)]
    pub fn lane(self) -> usize {
        self.0 as usize % LANES
    }

    /// The same place in another block.
    pub fn in_block(self, block: usize) -> Self {
        Self::new(block * LANES + self.lane(), self.j())
    }
}

/// What the first cell pass hands to the node pass and to the second cell pass.
#[repr(C)]
pub struct Scratch<R, const D: usize, const N: usize> {
    /// The first eight entries of each corner's balance, one row for each cell, so that nodes add whole rows.
    pub balance_rows: [NodeRows; N],
    pub balance_ninths: [Lanes; N],
    pub corners: Corners<R, D, N>,
    pub inverse_masses: [R; N],
    pub sources: Conserved<R, D>,
}
lanewise!(Scratch);

/// The inflow at each corner in the first stage, which the second turns into the antidiffusive flux.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct CornerFluxes<R, const D: usize, const N: usize>(pub Conserved<[R; N], D>);
lanewise!(CornerFluxes);

/// The changing data of all blocks.
pub struct Cells<const D: usize, const N: usize> {
    /// At the start of the step.
    pub start: Vec<CellState<Lanes, D, N>>,
    /// After the first stage, and then after the second.
    pub next: Vec<CellState<Lanes, D, N>>,
    /// The rows for step 2, then those of the ghosts.
    pub means: Vec<NodeRows>,
    /// The first stage's A·u*. In a flux-limited step the second stage puts α_cp here, also for the ghosts.
    pub volume_fluxes: Vec<[Lanes; N]>,
    /// Reserved, but empty until the flux limiter first acts.
    pub fluxes: Vec<CornerFluxes<Lanes, D, N>>,
}

pub struct CellWindows<'a, const D: usize, const N: usize> {
    pub start: Window<'a, CellState<Lanes, D, N>>,
    pub next: Window<'a, CellState<Lanes, D, N>>,
    pub means: Window<'a, NodeRows>,
    pub volume_fluxes: Window<'a, [Lanes; N]>,
    pub fluxes: Window<'a, CornerFluxes<Lanes, D, N>>,
}

impl<const D: usize, const N: usize> Cells<D, N> {
    pub fn windows(&mut self) -> CellWindows<'_, D, N> {
        CellWindows {
            start: Window::by_block(0, &mut self.start),
            next: Window::by_block(0, &mut self.next),
            means: Window::by_block(0, &mut self.means),
            volume_fluxes: Window::by_block(0, &mut self.volume_fluxes),
            fluxes: Window::by_block(0, &mut self.fluxes),
        }
    }
}

impl<const D: usize, const N: usize> Divisible for CellWindows<'_, D, N> {
    fn split_off(&mut self, part: &Part) -> Self {
        Self {
            start: self.start.split_off(part),
            next: self.next.split_off(part),
            means: self.means.split_off(part),
            volume_fluxes: self.volume_fluxes.split_off(part),
            fluxes: self.fluxes.split_off(part),
        }
    }
}
