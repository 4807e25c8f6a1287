//! Cutting the generated box into the chunks that ranks are given.

use super::grid::{join_index, split_index};
use super::{CHUNKS_PER_RANK, Cell, Grid};
use hugoniot_partition::Graph;
use std::array::from_fn;
use std::ops::Range;

/// With fewer chunks than this, METIS has little to choose from.
const FEWEST_BRICKS: u64 = 4096;
/// A brick that is a rank's whole share is at most so many times as long as it is between two cuts,
const LONGEST_SHARE: u64 = 2;
/// and has at most this many times the mean number of cells. METIS does about as well.
const HEAVIEST_SHARE: f64 = 1.02;

/// The chunks of a box.
pub struct Bricks {
    grid: Grid,
    counts: [u64; 3],
    /// Whether there is one for each rank.
    are_shares: bool,
}

/// Along each axis, if a brick for each rank would be compact and well balanced. Ranks then have flat faces, and half
/// the halo that METIS leaves to the worst of them.
fn one_for_each(cells: [u64; 3], ranks: u64) -> Option<[u64; 3]> {
    let divisors = |count: u64| (1..=count).filter(move |&divisor| count.is_multiple_of(divisor));
    let all = divisors(ranks).flat_map(|x| divisors(ranks / x).map(move |y| [x, y, ranks / x / y]));
    let suits = |counts: &[u64; 3]| {
        let edges: [u64; 3] = from_fn(|a| cells[a].div_ceil(counts[a]));
        let is_compact =
            (0..3).all(|a| counts[a] == 1 || edges.iter().all(|&edge| edge <= LONGEST_SHARE * edges[a]));
        let excess: f64 = (0..3).map(|a| (edges[a] * counts[a]) as f64 / cells[a] as f64).product();
        is_compact && excess <= HEAVIEST_SHARE && (0..3).all(|a| counts[a] <= cells[a])
    };
    let cut = |counts: [u64; 3]| {
        (0..3).map(|a| (counts[a] - 1) * cells[(a + 1) % 3] * cells[(a + 2) % 3]).sum::<u64>()
    };
    // Ties go against cuts across x, where the corners of a node cannot travel as sums.
    all.filter(suits).min_by_key(|&counts| (cut(counts), counts))
}

impl Bricks {
    /// One for each rank, or else the largest that still let METIS balance them.
    pub fn new(grid: &Grid, ranks: usize) -> Self {
        if let Some(counts) = one_for_each(grid.cells, ranks as u64) {
            return Self { grid: grid.clone(), counts, are_shares: true };
        }
        let largest = grid.cell_count() / (CHUNKS_PER_RANK * ranks as u64).max(FEWEST_BRICKS);
        let mut edges = [1; 3];
        while let Some(axis) = (0..3).filter(|&a| edges[a] < grid.cells[a]).min_by_key(|&a| edges[a]) {
            if edges.iter().product::<u64>() / edges[axis] * (edges[axis] + 1) > largest {
                break;
            }
            edges[axis] += 1;
        }
        Self { grid: grid.clone(), counts: from_fn(|a| grid.cells[a].div_ceil(edges[a])), are_shares: false }
    }

    pub fn count(&self) -> u32 {
        self.counts.iter().product::<u64>() as u32
    }

    fn spans(&self, brick: u32) -> [Range<u64>; 3] {
        let at = split_index(brick.into(), self.counts);
        let start = |a: usize, index: u64| {
            (u128::from(self.grid.cells[a]) * u128::from(index) / u128::from(self.counts[a])) as u64
        };
        from_fn(|a| start(a, at[a])..start(a, at[a] + 1))
    }

    /// The number of cells along each edge of a brick.
    pub fn edges(&self, brick: u32) -> [u64; 3] {
        self.spans(brick).map(|span| span.end - span.start)
    }

    /// The brick one `step` away, if the box reaches so far.
    pub fn neighbour(&self, brick: u32, step: [i64; 3]) -> Option<u32> {
        let mut at = split_index(brick.into(), self.counts);
        for a in 0..3 {
            let (index, count) = (at[a] as i64 + step[a], self.counts[a] as i64);
            at[a] = (self.grid.periodic[a] || (0..count).contains(&index))
                .then_some(index.rem_euclid(count) as u64)?;
        }
        Some(join_index(at, self.counts) as u32)
    }

    /// Shares weigh alike, so that METIS gives each rank one, and near ranks near ones.
    pub fn graph(&self) -> Graph {
        let mut graph = Graph::default();
        for brick in 0..self.count() {
            let edges = self.edges(brick);
            let cells: u64 = edges.iter().product();
            let across = |face: usize| {
                let step = from_fn(|a| if a == face / 2 { 2 * (face % 2) as i64 - 1 } else { 0 });
                Some((
                    self.neighbour(brick, step)?,
                    u32::try_from(cells / edges[face / 2]).unwrap_or(u32::MAX),
                ))
            };
            graph.push(if self.are_shares { 1 } else { cells }, (0..6).filter_map(across));
        }
        if self.grid.periodic == [false; 3] {
            return graph;
        }
        // Across a narrow box a brick meets itself, or another twice.
        graph.contract(&Vec::from_iter(0..self.count()), self.count() as usize)
    }

    pub fn cells(&self, brick: u32) -> impl Iterator<Item = Cell> {
        let (first, edges) = (self.spans(brick).map(|span| span.start), self.edges(brick));
        (0..edges.iter().product()).map(move |index| {
            let within = split_index(index, edges);
            self.grid.cell(from_fn(|a| first[a] + within[a]))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn grid(cells: [u64; 3]) -> Grid {
        Grid { dim: 3, cells, min: [0.0; 3], max: [1.0; 3], periodic: [false; 3] }
    }

    #[test]
    fn bricks_hold_every_cell_once() {
        for (cells, ranks) in [([1, 1, 1], 3), ([37, 41, 23], 3), ([9000, 3, 1], 3), ([20, 30, 40], 24)] {
            let bricks = Bricks::new(&grid(cells), ranks);
            let mut ids =
                Vec::from_iter((0..bricks.count()).flat_map(|b| bricks.cells(b)).map(|cell| cell.id));
            ids.sort_unstable();
            assert!(ids.into_iter().eq(0..grid(cells).cell_count()));
            let weight = if bricks.are_shares { ranks as u64 } else { grid(cells).cell_count() };
            assert_eq!(bricks.graph().weights().iter().sum::<u64>(), weight);
        }
    }

    #[test]
    fn only_compact_and_balanced_bricks_are_whole_shares() {
        assert_eq!(one_for_each([48; 3], 2), Some([1, 1, 2]));
        assert_eq!(one_for_each([1400; 3], 12_500), Some([20, 25, 25]));
        assert_eq!(one_for_each([700, 100, 1], 7), Some([7, 1, 1]));
        assert_eq!(one_for_each([49; 3], 7), None, "slabs");
        assert_eq!(one_for_each([15; 3], 8), None, "8³ cells, and 7³");
    }

    #[test]
    fn every_rank_gets_its_share_of_any_box() {
        let (random, mut regular) = (&mut fastrand::Rng::with_seed(5), 0);
        for _ in 0..40 {
            let counts: [u64; 3] = from_fn(|_| random.u64(1..6));
            let cells = counts.map(|count| count * random.u64(120..160) + random.u64(..count));
            let ranks = counts.iter().product::<u64>() as usize + usize::from(random.u8(..8) == 0);
            let bricks = Bricks::new(&Grid { periodic: from_fn(|_| random.bool()), ..grid(cells) }, ranks);
            let mut shares = vec![0; ranks];
            for (brick, rank) in (0..).zip(crate::mesh::divide(&bricks.graph(), ranks).unwrap()) {
                shares[rank as usize] += bricks.edges(brick).iter().product::<u64>();
            }
            let largest = *shares.iter().max().unwrap() as f64;
            assert!(largest * ranks as f64 <= 1.03 * grid(cells).cell_count() as f64, "{cells:?} on {ranks}");
            regular += usize::from(bricks.are_shares);
        }
        assert!((20..40).contains(&regular), "both kinds are tried");
    }
}
