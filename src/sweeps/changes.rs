//! Changing cells between steps, on all threads.

use super::content::Content;
use super::fixed::Fixed;
use super::rows::{Rows, read_motion};
use super::solution::Solution;
use crate::scheme::fields::Linear;
use crate::scheme::frame::Inertia;
use crate::simd::{LANES, LaneRange, Lanes, Pack, Real, Vector, dispatch, each, leading_record};
use crate::system::team;

const BLOCKS_PER_TASK: usize = 32;

/// A cell may be changed more than once, each time from its old content.
pub fn change_cells<const D: usize, const N: usize>(
    fixed: &mut Fixed<D, N>,
    solution: &mut Solution,
    changes: impl Fn(usize) -> bool + Sync,
    change: impl Fn(usize, &mut Content<D, N>) + Sync,
) {
    let Fixed { blocks, own_eos, layout, contents, instructions, .. } = fixed;
    let own_eos = own_eos.chunks_mut(BLOCKS_PER_TASK).chain(std::iter::repeat_with(Default::default));
    let storage = blocks.chunks_mut(BLOCKS_PER_TASK).zip(solution.chunks_mut(BLOCKS_PER_TASK)).zip(own_eos);
    team::share(
        storage.zip(layout.cell_in_slot.chunks(BLOCKS_PER_TASK * LANES)),
        |(((blocks, numbers), own_eos), cells)| {
            for (index, (block, numbers)) in
                blocks.iter_mut().zip(numbers.chunks_mut(contents.width)).enumerate()
            {
                let (cells, mut has_changed) = (&cells[index * LANES..][..LANES], false);
                for (lane, &cell) in cells.iter().enumerate().filter(|(_, cell)| changes(**cell as usize)) {
                    let lane = instructions.lane(lane);
                    let mut content = Content::read(block, own_eos.get(index), numbers, lane);
                    change(cell as usize, &mut content);
                    content.write(block, own_eos.get_mut(index), numbers, lane);
                    has_changed = true;
                }
                if has_changed {
                    block.list_materials();
                    block.has_own_eos = own_eos.get(index).is_some_and(|own| {
                        (0..LANES).any(|lane| own.get(instructions.lane(lane)).gruneisen != 0.0)
                    });
                }
            }
        },
    );
}

/// Spreads the mass of some cells over their present shapes, as their slopes of ν say.
pub fn spread_masses<const D: usize, const N: usize>(
    fixed: &mut Fixed<D, N>,
    solution: &mut Solution,
    motion: &[Rows],
    changes: impl Fn(usize) -> bool + Sync,
) {
    let Fixed { blocks, layout, contents, instructions, .. } = fixed;
    let storage = blocks.chunks_mut(BLOCKS_PER_TASK).zip(solution.chunks_mut(BLOCKS_PER_TASK));
    team::share(
        storage.zip(layout.cell_in_slot.chunks(BLOCKS_PER_TASK * LANES)),
        |((blocks, numbers), cells)| {
            let records = blocks.iter_mut().zip(numbers.chunks_mut(contents.width));
            dispatch!(*instructions, simd => for ((block, numbers), cells) in
                records.zip(cells.chunks_exact(LANES))
            {
                let changed = Lanes(each!(lane => changes(cells[lane] as usize).into()));
                for range in LaneRange::all(simd) {
                    if !changed.0[range.lanes()].contains(&1.0) {
                        continue;
                    }
                    let (changed, nodes) = (range.load(&changed).is_positive(), block.nodes_in(motion, 0));
                    let x: [_; N] = each!(j => read_motion::<_, D>(&nodes.columns(range, j)).x);
                    let (cell, inertia) =
                        (leading_record::<Linear<f64, D>, _>(numbers, range), block.inertia.of_mut(range));
                    let masses =
                        Inertia::masses_for(&x, inertia.mass, cell.slopes.nu * -cell.mean.nu.recip());
                    let (shares, inverse_matrix, _) = Inertia::spread(&x, &masses);
                    inertia.shares = each!(j => Pack::select(changed, shares[j], inertia.shares[j]));
                    inertia.inverse_matrix = each!(a => Vector(each!(b => Pack::select(
                        changed,
                        inverse_matrix[a][b],
                        inertia.inverse_matrix[a][b]
                    ))));
                }
            });
        },
    );
}
