//! The work on blocks of nodes.

use super::balances::Balances;
use super::fixed::Fixed;
use super::nodes::{Nodes, Reactions};
use super::rows::{
    Rows, average_rows, bounds_row, merge_rows, motion_of, motion_row, read_bounds, read_motion, solved_row,
};
use super::sums::Sums;
use super::window::Window;
use crate::scheme::boundary::Constraint;
use crate::scheme::cell::{Motion, Solved};
use crate::scheme::heat::Bath;
use crate::scheme::nodal_solver::{Balance, Terms};
use crate::scheme::{Stage, contact, flux_limiter};
use crate::simd::{
    LANES, LaneRange, Lanes, Pack, Simd, Vector, dispatch, each, load_columns, prefetch, store_rows,
};
use std::ops::Range;

/// Step 1 for some node blocks.
#[inline(never)]
pub fn bound<const D: usize, const N: usize>(
    fixed: &Fixed<D, N>,
    node_blocks: Range<usize>,
    means: &[Lanes],
    constraints: &Window<Constraint<D>>,
    bounds: &mut Window<Rows>,
) {
    let stars = &fixed.stars;
    dispatch!(fixed.instructions, simd => for block in node_blocks {
        prefetch(bounds.address(block + 4), 1);
        stars.prefetch_cells(block, means);
        let rows = &mut bounds[block];
        for lane in 0..LANES {
            let star = stars.around(block * LANES + lane);
            rows[lane] = merge_rows(simd, means, &stars.cells[star.clone()], stars.shares.get(star));
        }
        for index in fixed.surface.in_block(block) {
            let row = &mut rows[fixed.surface.nodes[index].slot % LANES].0;
            let mut at_node = read_bounds(row);
            constraints[index].complete(&mut at_node, &fixed.options);
            *row = bounds_row(&at_node);
        }
    });
}

/// The same for S̃, in a run with solids.
#[inline(never)]
pub fn average_deviators<const D: usize, const N: usize>(
    fixed: &Fixed<D, N>,
    node_blocks: Range<usize>,
    deviators: &[Lanes],
    averages: &mut Window<Rows>,
) {
    let stars = &fixed.stars;
    dispatch!(fixed.instructions, simd => for block in node_blocks {
        stars.prefetch_cells(block, deviators);
        for lane in 0..LANES {
            averages[block][lane] = average_rows(simd, deviators, &stars.cells[stars.around(block * LANES + lane)]);
        }
    });
}

/// One thread's work on its nodes in one stage.
pub struct NodePass<'a, 'w, const D: usize, const N: usize> {
    pub fixed: &'a Fixed<D, N>,
    pub stage: Stage,
    pub motion: &'a [Rows],
    pub constraints: &'a [Constraint<D>],
    pub seam: &'a Balances<N>,
    pub moved: &'a mut Window<'w, Rows>,
    pub reactions: &'a mut Window<'w, Reactions<D>>,
}

impl<const D: usize, const N: usize> NodePass<'_, '_, D, N> {
    /// Steps 10 and 11: finds u*, and moves the nodes with it.
    #[inline(never)]
    pub fn solve(&mut self, node_blocks: Range<usize>, ring: &Balances<N>) {
        let sums = Sums::new(&self.fixed.stars, ring, self.seam);
        dispatch!(self.fixed.instructions, simd => for block in node_blocks {
            self.solve_block(simd, block, &sums);
        });
    }

    #[inline(always)]
    fn solve_block<S: Simd>(&mut self, simd: S, block: usize, sums: &Sums<N>) {
        prefetch(self.moved.address(block + 1), 1);
        self.fixed.stars.prefetch_places(block + 2);
        sums.prefetch_seam(block + 1);
        let (surface, stage) = (&self.fixed.surface, self.stage);
        let (rows, tails) = sums.in_block(simd, block);
        let (mut velocities, mut heats) = ([Lanes::default(); D], [Lanes::default(); 2]);
        for range in LaneRange::all(simd) {
            let columns = load_columns(
                simd,
                #[inline(always)]
                |lane| &rows[range.lanes()][lane],
            );
            let entries = each!(k => if k < LANES { columns[k] } else { range.load(&tails[k - LANES]) });
            let total = Terms::<_, D>::from_entries(&entries);
            let velocity = total.balance.solve();
            for a in 0..D {
                range.store(velocity[a], &mut velocities[a]);
            }
            let bath = total.heat.bath(range.load(&self.fixed.stars.of_one_material(block)));
            range.store(bath.energy, &mut heats[0]);
            range.store(bath.open, &mut heats[1]);
        }

        for index in surface.in_block(block) {
            let lane = surface.nodes[index].slot % LANES;
            let entries = each!(k => if k < LANES { rows[lane][k] } else { tails[k - LANES][lane] });
            let velocity = self.constrain(index, &Terms::from_entries(&entries).balance);
            for a in 0..D {
                velocities[a][lane] = velocity[a];
            }
        }

        let strays = !surface.walls.is_empty() && !stage.is_second() && !surface.in_block(block).is_empty();
        let corrections = strays.then(|| self.corrections(block, &velocities));
        for range in LaneRange::all(simd) {
            let before = read_motion(&load_columns(
                simd,
                #[inline(always)]
                |lane| &self.motion[block][range.lanes()][lane],
            ));
            let u = Vector::<Pack<S>, D>(each!(a => range.load(&velocities[a])));
            let mut motion = Motion { x: stage.move_node(before.x, before.u, u), u };
            if let Some(corrections) = &corrections {
                motion.x += Vector(each!(a => range.load(&corrections[a])));
            }
            let bath = Bath { energy: range.load(&heats[0]), open: range.load(&heats[1]) };
            store_rows(simd, solved_row(Solved { motion, bath }), &mut self.moved[block][range.lanes()]);
        }
    }

    /// Step 11: u* at a node of the boundary, whose reaction is noted.
    #[inline(always)]
    fn constrain(&mut self, index: usize, balance: &Balance<f64, D>) -> Vector<f64, D> {
        let (node, constraint) = (&self.fixed.surface.nodes[index], &self.constraints[index]);
        let velocity = match self.fixed.surface.stops_of(node) {
            [] => constraint.solve(balance),
            stops => {
                contact::solve(constraint, balance, stops, motion_of(self.motion, node.slot), self.stage)
            }
        };
        self.reactions[index][usize::from(self.stage.is_second())] = balance.times(velocity) - balance.force;
        velocity
    }

    /// What leads the block's nodes back to their curved walls. Elsewhere it is −0, which changes no bit.
    fn corrections(&self, block: usize, velocities: &[Lanes; D]) -> [Lanes; D] {
        let mut corrections = [Lanes([-0.0; LANES]); D];
        for index in self.fixed.surface.in_block(block) {
            let lane = self.fixed.surface.nodes[index].slot % LANES;
            let correction =
                self.constraints[index].correction(Vector(each!(a => velocities[a][lane] * self.stage.dt)));
            (0..D).for_each(|a| corrections[a][lane] = correction[a]);
        }
        corrections
    }
}

/// The nodes' part of step 14: finds α_p, and moves again the nodes where it is below one.
pub fn limit_motion<const D: usize, const N: usize>(
    fixed: &Fixed<D, N>,
    stage: Stage,
    corner_factors: &[[Lanes; N]],
    nodes: &mut Nodes<D>,
) {
    let (stars, first_seam_block) = (&fixed.stars, fixed.layout.first_seam_block());
    let (first, second) = nodes.motions.of(stage);
    nodes.factors.clear();
    for (slot, (first, second)) in first.as_flattened().iter().zip(second.as_flattened_mut()).enumerate() {
        let corners = stars.around(slot).map(|entry| stars.corner::<N>(entry, first_seam_block));
        let alpha = corners.map(|corner| corner.value_in(corner_factors)).fold(1.0, f64::min);
        if alpha < 1.0 {
            let u = read_motion::<_, D>(&second.0).u;
            second.0 = motion_row(Motion {
                x: flux_limiter::position(read_motion(&first.0), u, alpha, stage.dt),
                u,
            });
        }
        nodes.factors.push(alpha);
    }
}
