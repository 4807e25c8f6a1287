//! The first pass over blocks of nodes, which merges the rows of the cells around each.

use super::fixed::Fixed;
use super::rows::{Quads, Rows, bounds_row, read_bounds, read_spin, spin_quad};
use super::window::Window;
use crate::scheme::boundary::Constraint;
use crate::scheme::spin::NodeSpin;
use crate::simd::{Four, LANES, Lanes, Quad, Simd, dispatch, each, prefetch};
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
    dispatch!(fixed.instructions, simd => {
        let (around, shares) = (stars.over(means), &stars.shares[..]);
        for block in node_blocks {
            prefetch(bounds.address(block + 4), 1);
            stars.prefetch_cells(block, means);
            let (rows, starts) = (&mut bounds[block], stars.starts(block));
            for lane in 0..LANES {
                let star = starts[lane] as usize..starts[lane + 1] as usize;
                let row = rows[lane].quads_mut();
                around.merge::<N, _>(
                    star.clone(),
                    #[inline(always)]
                    |row| halves(simd, row),
                    #[inline(always)]
                    |[least, sum], [values, terms]| [least.min(values), sum.plus(terms)],
                    #[inline(always)]
                    |[least, sum]| *row = [least.quad(), sum.times(share_of_one::<N>(star.len())).quad()],
                );
            }
            if !shares.is_empty() {
                for lane in 0..LANES {
                    let mut mean = Four::filled(simd, 0.0);
                    for entry in starts[lane] as usize..starts[lane + 1] as usize {
                        mean = halves(simd, around.of(entry))[1].mul_add(shares[entry], mean);
                    }
                    rows[lane].quads_mut()[1] = mean.quad();
                }
            }
            for index in fixed.surface.in_block(block) {
                let row = &mut rows[fixed.surface.nodes[index].slot % LANES].0;
                let mut at_node = read_bounds(row);
                constraints[index].complete(&mut at_node, &fixed.options);
                *row = bounds_row(&at_node);
            }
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
    let (stars, around) = (&fixed.stars, fixed.stars.over(deviators));
    dispatch!(fixed.instructions, simd => for block in node_blocks {
        stars.prefetch_cells(block, deviators);
        for lane in 0..LANES {
            let star = stars.around(block * LANES + lane);
            let row = averages[block][lane].quads_mut();
            around.merge::<N, _>(
                star.clone(),
                #[inline(always)]
                |row| halves(simd, row),
                #[inline(always)]
                |sum, terms| each!(half => sum[half].plus(terms[half])),
                #[inline(always)]
                |sum| *row = each!(half => sum[half].times(share_of_one::<N>(star.len())).quad()),
            );
        }
    });
}

/// The same for W̃, in a run that relaxes spins.
#[inline(never)]
pub fn average_spins<const D: usize, const N: usize>(
    fixed: &Fixed<D, N>,
    node_blocks: Range<usize>,
    spins: &[Quad],
    constraints: &Window<Constraint<D>>,
    averages: &mut Window<Quads>,
) {
    let (stars, around) = (&fixed.stars, fixed.stars.over(spins));
    dispatch!(fixed.instructions, simd => for block in node_blocks {
        stars.prefetch_cells(block, spins);
        let quads = &mut averages[block];
        for (lane, quad) in quads.iter_mut().enumerate() {
            let star = stars.around(block * LANES + lane);
            around.merge::<N, _>(
                star.clone(),
                #[inline(always)]
                |spin| Four::load(simd, spin),
                #[inline(always)]
                |sum, term| sum.plus(term),
                #[inline(always)]
                |sum| *quad = sum.times(share_of_one::<N>(star.len())).quad(),
            );
        }
        for index in fixed.surface.in_block(block) {
            let Quad(quad) = &mut quads[fixed.surface.nodes[index].slot % LANES];
            *quad = spin_quad::<_, D>(NodeSpin { sides: constraints[index].sides() as f64, ..read_spin(*quad) });
        }
    });
}

#[inline(always)]
fn halves<S: Simd>(simd: S, row: &Lanes) -> [Four<S>; 2] {
    each!(half => Four::load(simd, &row.quads()[half]))
}

#[inline(always)]
fn share_of_one<const USUAL: usize>(cells: usize) -> f64 {
    if cells == USUAL { const { 1.0 / USUAL as f64 } } else { f64::from(cells as u32).recip() }
}
