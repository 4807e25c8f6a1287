//! A rank's share of the solution, and the passes that advance it.
//!
//! The solver knows nothing of MPI. Between its passes the caller fetches the ghosts' values: see [`Message`].

mod access;
mod cell_passes;
mod linear_pass;
mod messages;
mod nodal_pass;
mod node_passes;
mod renewal;
mod setup;
mod stars;
mod storage;
mod surface;
mod tally;
#[cfg(test)]
mod tests;
mod window;

pub use messages::Message;
pub use setup::{Draft, InitialCell, Physics};
pub use surface::Conditions;
pub use tally::{Budget, Fault, Tally};

use super::Options;
use super::boundary::Constraint;
use crate::deck::Source;
use crate::mesh::{Layout, Part};
use crate::physics::eos::Eos;
use crate::simd::{InstructionSet, LANES, Lanes, Real, Vector};
use bytemuck::Zeroable;
use cell_passes::{CellPass, MovedNodes, NodeInputs};
use node_passes::{NodePass, Reactions};
use stars::Stars;
use std::sync::{Mutex, MutexGuard};
use storage::{Block, Cells, NodeRows, Scratch, Workspace, motion_row, read_motion};
use surface::Surface;
use window::{Window, for_each_part};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum StageKind {
    First,
    Second,
    /// A first stage of no length that leaves the solution alone. It finds the limits on the step, the nodes'
    /// velocities and the limited slopes.
    Probe,
}

#[derive(Clone, Copy, Debug)]
pub struct Stage {
    pub kind: StageKind,
    /// The time of the state that the stage starts from.
    pub time: f64,
    pub dt: f64,
    pub limits_fluxes: bool,
}

impl Stage {
    #[inline(always)]
    fn is_second(&self) -> bool {
        self.kind == StageKind::Second
    }

    /// The factor of this stage's rates in its result.
    #[inline(always)]
    fn weight(&self) -> f64 {
        if self.is_second() { 0.5 * self.dt } else { self.dt }
    }

    /// SSP-RK2 on the limited states: U¹ = Uⁿ + Δt L(Uⁿ), then Uⁿ⁺¹ = (Uⁿ + U¹ + Δt L(U¹))/2.
    #[inline(always)]
    fn combine<R: Real, const K: usize>(
        &self,
        start: &mut Vector<R, K>,
        next: &mut Vector<R, K>,
        limited: Vector<R, K>,
        rate: Vector<R, K>,
    ) {
        let euler = rate.mul_add(rate[0].constant(self.dt), limited);
        match self.kind {
            StageKind::First => (*start, *next) = (limited, euler),
            StageKind::Second => *next = (*start + euler) * rate[0].constant(0.5),
            StageKind::Probe => *next = limited,
        }
    }
}

/// The strips need nothing from other ranks, so they are worked on while messages travel.
#[derive(Clone, Copy, Debug)]
pub enum Zone {
    Strips,
    Seam,
}

/// What stays the same throughout a run.
struct Fixed<const D: usize, const N: usize> {
    instructions: InstructionSet,
    options: Options,
    materials: Vec<Eos>,
    source: Source,
    layout: Layout,
    blocks: Vec<Block<D, N>>,
    /// W_q = ρ⁰ det J⁰ w_q, apart from the blocks because smooth flow does without them.
    gauss_masses: Vec<[Lanes; N]>,
    stars: Stars,
    surface: Surface<D>,
}

/// What each thread has to itself.
struct Worker<const D: usize, const N: usize> {
    ring: Vec<Scratch<Lanes, D, N>>,
    tally: Tally,
    work: Workspace<Lanes, D, N>,
}

struct Workers<const D: usize, const N: usize>(Vec<Mutex<Worker<D, N>>>);

impl<const D: usize, const N: usize> Workers<D, N> {
    fn mine(&self) -> MutexGuard<'_, Worker<D, N>> {
        self.0[rayon::current_thread_index().unwrap_or(0) % self.0.len()]
            .lock()
            .expect("a panic ends the run")
    }
}

pub struct Solver<const D: usize, const N: usize> {
    fixed: Fixed<D, N>,
    cells: Cells<D, N>,
    /// The nodes at the start of the step, after its first stage, and after its second.
    motion: [Vec<NodeRows>; 3],
    /// The nodes' rows of step 2.
    bounds: Vec<NodeRows>,
    /// α_p. Reserved, but empty until the flux limiter first acts.
    node_factors: Vec<f64>,
    subface_areas: Vec<Vector<f64, D>>,
    constraints: Vec<Constraint<D>>,
    reactions: Vec<Reactions<D>>,
    seam: Vec<Scratch<Lanes, D, N>>,
    workers: Workers<D, N>,
}

/// The nodes that a stage starts from, and those that it moves.
fn stage_motion(motion: &mut [Vec<NodeRows>; 3], stage: Stage) -> (&[NodeRows], &mut [NodeRows]) {
    let (before, after) = motion.split_at_mut(1 + usize::from(stage.is_second()));
    (&before[before.len() - 1], &mut after[0])
}

impl<const D: usize, const N: usize> Solver<D, N> {
    /// Whether the boundary's subfaces must be measured and exchanged in every stage.
    pub fn surface_moves(&self) -> bool {
        self.fixed.surface.moves
    }

    pub fn begin_stage(&mut self, stage: Stage) {
        if self.surface_moves() {
            self.fixed
                .surface
                .faces
                .measure(stage_motion(&mut self.motion, stage).0, &mut self.subface_areas);
        }
        if stage.limits_fluxes {
            self.cells.fluxes.resize(self.fixed.blocks.len(), Zeroable::zeroed());
        }
    }

    /// The first node pass. The seam needs [`Message::Means`] and [`Message::Subfaces`].
    pub fn bound(&mut self, zone: Zone, stage: Stage) {
        let (fixed, surface, areas) = (&self.fixed, &self.fixed.surface, &self.subface_areas);
        let (motion, means) = (stage_motion(&mut self.motion, stage).0, self.cells.rows.as_flattened());
        let first_on_boundary = |part: &Part| surface.first_from(part.node_blocks.start);
        let windows = (
            Window::new(0, &mut self.constraints, &first_on_boundary),
            Window::by_node_block(&mut self.bounds),
        );
        let parts = match zone {
            Zone::Strips => &fixed.layout.strips,
            Zone::Seam => &fixed.layout.seam,
        };
        for_each_part(parts, windows, &|part, (constraints, rows)| {
            if surface.moves {
                for index in first_on_boundary(part)..surface.first_from(part.node_blocks.end) {
                    constraints[index] = surface.constraint(index, areas, motion, stage.time);
                }
            }
            node_passes::bound(fixed, part.node_blocks.clone(), means, constraints, rows);
        });
    }

    /// The first cell pass on the seam, which yields [`Message::Balances`].
    pub fn prepare_seam(&mut self, stage: Stage) {
        let (fixed, workers) = (&self.fixed, &self.workers);
        let nodes = NodeInputs { motion: stage_motion(&mut self.motion, stage).0, bounds: &self.bounds };
        let windows =
            (self.cells.windows(), Window::by_block(fixed.layout.first_seam_block(), &mut self.seam));
        for_each_part(&fixed.layout.seam, windows, &|part, (cells, seam)| {
            let Worker { tally, work, .. } = &mut *workers.mine();
            let mut pass = CellPass { fixed, stage, cells, tally };
            part.blocks.clone().for_each(|block| pass.prepare(block, nodes, work, &mut seam[block]));
        });
    }

    /// The first cell pass, the second node pass and the second cell pass on the strips, each on the heels
    /// of the one before.
    pub fn sweep_strips(&mut self, stage: Stage) {
        let (fixed, workers, constraints, seam) =
            (&self.fixed, &self.workers, &self.constraints[..], &self.seam[..]);
        let (motion, moved) = stage_motion(&mut self.motion, stage);
        let nodes = NodeInputs { motion, bounds: &self.bounds };
        let first_on_boundary = |part: &Part| fixed.surface.first_from(part.node_blocks.start);
        let node_windows =
            (Window::by_node_block(moved), Window::new(0, &mut self.reactions, &first_on_boundary));
        for_each_part(&fixed.layout.strips, (self.cells.windows(), node_windows), &|strip,
                                                                                    (
            cells,
            (moved, reactions),
        )| {
            let Worker { ring, tally, work } = &mut *workers.mine();
            let mut cell_pass = CellPass { fixed, stage, cells, tally };
            let mut node_pass = NodePass { fixed, stage, motion, constraints, seam, moved, reactions };
            let (mut solved, mut updated, length) = (strip.node_blocks.start, strip.blocks.start, ring.len());
            for block in strip.blocks.clone() {
                let reach = fixed.layout.reach[block];
                cell_pass.prepare(block, nodes, work, &mut ring[block % length]);
                node_pass.solve(solved..reach.node_blocks as usize, ring);
                for block in updated..reach.blocks as usize {
                    cell_pass.update(
                        block,
                        MovedNodes { rows: node_pass.moved.items, first: node_pass.moved.first },
                        work,
                        &ring[block % length],
                    );
                }
                (solved, updated) = (reach.node_blocks as usize, reach.blocks as usize);
            }
        });
    }

    /// The second node pass and the second cell pass on the seam, which need [`Message::Balances`].
    pub fn finish_seam(&mut self, stage: Stage) {
        let (fixed, workers, constraints, seam) =
            (&self.fixed, &self.workers, &self.constraints[..], &self.seam[..]);
        let (motion, moved) = stage_motion(&mut self.motion, stage);
        let first_on_boundary = |part: &Part| fixed.surface.first_from(part.node_blocks.start);
        let windows = (Window::by_node_block(moved), Window::new(0, &mut self.reactions, &first_on_boundary));
        for_each_part(&fixed.layout.seam, windows, &|part, (moved, reactions)| {
            let mut pass = NodePass { fixed, stage, motion, constraints, seam, moved, reactions };
            pass.solve(part.node_blocks.clone(), &workers.mine().ring);
        });
        for_each_part(&fixed.layout.seam, self.cells.windows(), &|part, cells| {
            let Worker { tally, work, .. } = &mut *workers.mine();
            let mut pass = CellPass { fixed, stage, cells, tally };
            for block in part.blocks.clone() {
                pass.update(
                    block,
                    MovedNodes { rows: moved, first: 0 },
                    work,
                    &seam[block - fixed.layout.first_seam_block()],
                );
            }
        });
    }

    /// Ends a flux-limited step, and needs [`Message::Factors`]. The nodes move with the limited velocity
    /// uⁿ + α_p (u¹ − uⁿ)/2, and the means give back the fluxes that were rejected.
    pub fn limit_fluxes(&mut self, stage: Stage) {
        let (stars, blocks) = (&self.fixed.stars, self.fixed.blocks.len());
        let [_, first, second] = self.motion.each_mut().map(|rows| rows.as_flattened_mut());
        self.node_factors.clear();
        for (slot, (first, second)) in first.iter().zip(second).enumerate() {
            let corners = stars.around(slot).map(|entry| stars.corner::<D, N>(entry, blocks));
            let alpha =
                corners.map(|c| self.cells.volume_fluxes[c.block()][c.j()][c.lane()]).fold(1.0, f64::min);
            if alpha < 1.0 {
                let ((x, first_velocity), (_, velocity)) =
                    (read_motion::<_, D>(&first.0), read_motion(&second.0));
                second.0 =
                    motion_row((velocity - first_velocity).mul_add(0.5 * alpha * stage.dt, x), velocity);
            }
            self.node_factors.push(alpha);
        }
        self.settle(2, true);
    }

    /// Step 1 for the cells' next state and these nodes.
    fn settle(&mut self, motion: usize, limit_fluxes: bool) {
        let (fixed, workers, motion) = (&self.fixed, &self.workers, &self.motion[motion]);
        let factors = limit_fluxes.then_some(&self.node_factors[..]);
        let stage = Stage { kind: StageKind::Probe, time: 0.0, dt: 0.0, limits_fluxes: false };
        for parts in [&fixed.layout.strips, &fixed.layout.seam] {
            for_each_part(parts, self.cells.windows(), &|part, cells| {
                let Worker { tally, work, .. } = &mut *workers.mine();
                let mut pass = CellPass { fixed, stage, cells, tally };
                part.blocks.clone().for_each(|block| pass.settle(block, motion, work, factors));
            });
        }
    }

    /// Goes back to the start of the step, or takes up a state that was just set. Returns its totals.
    pub fn rewind(&mut self) -> Tally {
        self.take_tally();
        std::mem::swap(&mut self.cells.start, &mut self.cells.next);
        self.settle(0, false);
        std::mem::swap(&mut self.cells.start, &mut self.cells.next);
        self.take_tally()
    }

    /// What the passes since the last call have found.
    pub fn take_tally(&mut self) -> Tally {
        let mut workers =
            self.workers.0.iter_mut().map(|worker| worker.get_mut().expect("a panic ends the run"));
        let mut tally = std::mem::take(&mut workers.next().expect("there is a thread").tally);
        workers.for_each(|worker| tally.merge(&std::mem::take(&mut worker.tally)));
        tally
    }

    /// The tally of a whole step, whose second stage this was.
    pub fn end_step(&mut self, stage: Stage) -> Tally {
        let mut tally = self.take_tally();
        for (node, forces) in
            self.fixed.surface.nodes.iter().zip(&self.reactions).filter(|(node, _)| node.counted)
        {
            let second_share = if stage.limits_fluxes { 0.5 * self.node_factors[node.slot] } else { 0.5 };
            let impulses =
                [forces[0] * ((1.0 - second_share) * stage.dt), forces[1] * (second_share * stage.dt)];
            let velocity =
                |k: usize| read_motion(&self.motion[1 + k][node.slot / LANES][node.slot % LANES].0).1;
            let work =
                if node.works { impulses[0].dot(velocity(0)) + impulses[1].dot(velocity(1)) } else { 0.0 };
            tally.from_boundaries.add(&(impulses[0] + impulses[1]).0, work);
        }
        tally
    }

    /// Makes the end of the step the start of the next.
    pub fn accept_step(&mut self) {
        std::mem::swap(&mut self.cells.start, &mut self.cells.next);
        self.motion.swap(0, 2);
    }

    /// Takes the nodes' velocities from a probe, for want of a step before it.
    pub fn accept_probe(&mut self) {
        self.motion.swap(0, 1);
    }
}
