//! Single cells and nodes, by their index in the rank's piece of the mesh.

use super::Solver;
use super::storage::{motion_row, read_motion};
use crate::scheme::bounds::read_cell_row;
use crate::scheme::element::sum;
use crate::scheme::state::Deviations;
use crate::scheme::{CellState, Conserved, Options, clip_and_scale};
use crate::simd::{LANES, Lanes, Vector, each};

impl<const D: usize, const N: usize> CellState<Lanes, D, N> {
    fn mean_in_lane(&self, lane: usize) -> Conserved<f64, D> {
        Conserved { nu: self.mean.nu[lane], u: each!(a => self.mean.u[a][lane]), tau: self.mean.tau[lane] }
    }

    fn deviations_in_lane(&self, lane: usize) -> Deviations<f64, D, N> {
        let pick = |field: &[Lanes; N]| each!(q => field[q][lane]);
        let all = &self.deviations;
        Conserved { nu: pick(&all.nu), u: all.u.each_ref().map(pick), tau: pick(&all.tau) }
    }

    pub(super) fn set_lane(&mut self, lane: usize, state: &CellState<f64, D, N>) {
        for field in 0..Conserved::<f64, D>::FIELDS {
            self.mean.fields_mut()[field][lane] = state.mean.fields()[field];
            for q in 0..N {
                self.deviations.fields_mut()[field][q][lane] = state.deviations.fields()[field][q];
            }
        }
    }
}

impl<const D: usize, const N: usize> Solver<D, N> {
    fn place(&self, cell: usize) -> (usize, usize) {
        let slot = self.fixed.layout.slot_of_cell[cell] as usize;
        (slot / LANES, slot % LANES)
    }

    pub fn options(&self) -> &Options {
        &self.fixed.options
    }

    pub fn gauss_masses(&self, cell: usize) -> [f64; N] {
        let (block, lane) = self.place(cell);
        each!(q => self.fixed.blocks[block].gauss_masses[q][lane])
    }

    pub fn mass(&self, cell: usize) -> f64 {
        sum(&self.gauss_masses(cell))
    }

    pub fn material(&self, cell: usize) -> usize {
        let (block, lane) = self.place(cell);
        self.fixed.blocks[block].material[lane] as usize
    }

    pub fn mean(&self, cell: usize) -> Conserved<f64, D> {
        let (block, lane) = self.place(cell);
        self.cells.start[block].mean_in_lane(lane)
    }

    pub fn pressure(&self, cell: usize) -> f64 {
        let (block, lane) = self.place(cell);
        read_cell_row::<D>(&self.cells.means[block][lane].0).2
    }

    /// The corners' deviations from the mean, limited. Only just after a probe.
    pub fn probed_deviations(&self, cell: usize) -> Deviations<f64, D, N> {
        let (block, lane) = self.place(cell);
        let limited = self.cells.next[block].deviations_in_lane(lane);
        clip_and_scale::unlimited(&limited, &self.gauss_masses(cell), self.mass(cell).recip())
    }

    /// One field's deviations as they are stored.
    pub fn deviations(&self, cell: usize, field: usize) -> [f64; N] {
        let (block, lane) = self.place(cell);
        each!(q => self.cells.start[block].deviations.fields()[field][q][lane])
    }

    /// The solver must be rewound afterwards.
    pub fn set_field(&mut self, cell: usize, field: usize, mean: f64, deviations: [f64; N]) {
        let (block, lanes) = self.fixed.layout.lanes_of(cell);
        let state = &mut self.cells.start[block];
        for lane in lanes {
            state.mean.fields_mut()[field][lane] = mean;
            (0..N).for_each(|q| state.deviations.fields_mut()[field][q][lane] = deviations[q]);
        }
    }

    /// A node's position and velocity.
    pub fn node(&self, node: usize) -> (Vector<f64, D>, Vector<f64, D>) {
        read_motion(&self.motion[0].as_flattened()[self.fixed.layout.slot_of_node[node] as usize].0)
    }

    /// The solver must be rewound afterwards.
    pub fn set_node(&mut self, node: usize, position: Vector<f64, D>, velocity: Vector<f64, D>) {
        self.motion[0].as_flattened_mut()[self.fixed.layout.slot_of_node[node] as usize].0 =
            motion_row(position, velocity);
    }

    pub fn corners(&self, cell: usize) -> [Vector<f64, D>; N] {
        let (block, lane) = self.place(cell);
        each!(j => read_motion(&self.motion[0].as_flattened()[self.fixed.blocks[block].nodes[j][lane] as usize].0).0)
    }
}
