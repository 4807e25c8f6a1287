//! The work on blocks of nodes.

use super::balances::Balances;
use super::fixed::Fixed;
use super::nodes::{Nodes, Reactions};
use super::rows::{
    Rows, average_rows, bounds_row, merge_rows, motion_row, read_bounds, read_motion, solved_row,
};
use super::sums::Sums;
use super::window::Window;
use crate::scheme::boundary::Constraint;
use crate::scheme::cell::{Motion, Solved};
use crate::scheme::nodal_solver::Terms;
use crate::scheme::{Stage, contact, flux_limiter};
use crate::simd::{LANES, Lanes, Pack, Real, Simd, Vector, dispatch, each, prefetch};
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
        let columns = Pack::transpose(rows);
        let entries = each!(k => if k < LANES { columns[k] } else { Pack::load(simd, &tails[k - LANES]) });
        let total = Terms::<_, D>::from_entries(&entries);
        let mut velocity = total.balance.solve();

        let on_boundary = surface.in_block(block);
        if !on_boundary.is_empty() {
            let mut velocities: [Lanes; D] = each!(a => velocity[a].lanes());
            for index in on_boundary {
                let lane = surface.nodes[index].slot % LANES;
                let row = rows[lane].lanes();
                let balance =
                    Terms::from_entries(&each!(k => if k < LANES { row[k] } else { tails[k - LANES][lane] }))
                        .balance;
                let constrained = match surface.stops_of(&surface.nodes[index]) {
                    [] => self.constraints[index].solve(&balance),
                    stops => contact::solve(
                        &self.constraints[index],
                        &balance,
                        stops,
                        read_motion(&self.motion[block][lane].0),
                        stage,
                    ),
                };
                self.reactions[index][usize::from(stage.is_second())] =
                    balance.times(constrained) - balance.force;
                for a in 0..D {
                    velocities[a][lane] = constrained[a];
                }
            }
            velocity = Vector(each!(a => Pack::load(simd, &velocities[a])));
        }

        let before = read_motion(&Pack::load_columns(simd, self.motion[block].each_ref()));
        let mut motion = Motion { x: stage.move_node(before.x, before.u, velocity), u: velocity };
        if !surface.walls.is_empty() && !stage.is_second() && !surface.in_block(block).is_empty() {
            motion.x += self.corrections(simd, block, velocity * velocity[0].constant(stage.dt));
        }
        let bath = total.heat.bath(Pack::load(simd, &self.fixed.stars.of_one_material(block)));
        Pack::store_rows(solved_row(Solved { motion, bath }), &mut self.moved[block]);
    }

    /// What leads the block's nodes back to their curved walls. Elsewhere it is −0, which changes no bit.
    #[inline(always)]
    fn corrections<S: Simd>(&self, simd: S, block: usize, slides: Vector<Pack<S>, D>) -> Vector<Pack<S>, D> {
        let (slides, mut corrections): ([Lanes; D], _) =
            (each!(a => slides[a].lanes()), [Lanes([-0.0; LANES]); D]);
        for index in self.fixed.surface.in_block(block) {
            let lane = self.fixed.surface.nodes[index].slot % LANES;
            let correction = self.constraints[index].correction(Vector(each!(a => slides[a][lane])));
            (0..D).for_each(|a| corrections[a][lane] = correction[a]);
        }
        Vector(each!(a => Pack::load(simd, &corrections[a])))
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
