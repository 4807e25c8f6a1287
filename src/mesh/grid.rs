//! The generated box, any part of which can be made without the rest.

use super::{CHUNKS_PER_RANK, Catalogue, Cell, Group, Groups, INTERIOR, Shape};
use hugoniot_partition::Graph;
use std::array::from_fn;
use std::ops::Range;

pub const SIDES: [&str; 6] = ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"];

/// With fewer chunks than this, METIS has little to choose from.
const FEWEST_BRICKS: u64 = 4096;

#[derive(Clone, Debug)]
pub struct Grid {
    pub dim: usize,
    /// One along z in 2D. The product must fit in 60 bits.
    pub cells: [u64; 3],
    pub min: [f64; 3],
    pub max: [f64; 3],
    /// Along which axes its ends are neighbours.
    pub periodic: [bool; 3],
}

fn split_index(index: u64, counts: [u64; 3]) -> [u64; 3] {
    [index % counts[0], index / counts[0] % counts[1], index / counts[0] / counts[1]]
}

fn join_index(at: [u64; 3], counts: [u64; 3]) -> u64 {
    at[0] + counts[0] * (at[1] + counts[1] * at[2])
}

impl Grid {
    /// The cell counts of a box with `per_rank` cells for each rank, as near to its proportions as can be.
    pub fn cells_for_ranks(per_rank: &[u64], ranks: u64) -> Vec<u64> {
        let mut primes = Vec::new();
        let mut rest = ranks;
        for factor in 2..=ranks {
            while rest.is_multiple_of(factor) {
                primes.push(factor);
                rest /= factor;
            }
        }
        let mut factors = vec![1u64; per_rank.len()];
        for prime in primes.into_iter().rev() {
            // A slab stays one cell thick.
            let axis = (0..factors.len()).min_by_key(|&a| (per_rank[a] == 1, factors[a])).unwrap_or(0);
            factors[axis] *= prime;
        }
        per_rank.iter().zip(factors).map(|(cells, factor)| cells.saturating_mul(factor)).collect()
    }

    pub fn cell_count(&self) -> u64 {
        self.cells.iter().product()
    }

    fn nodes(&self) -> [u64; 3] {
        from_fn(|a| self.cells[a] + u64::from(a < self.dim))
    }

    pub fn catalogue(&self) -> Catalogue {
        let mut boundaries = Groups::default();
        for (face, name) in SIDES[..2 * self.dim].iter().enumerate() {
            let members = self.cell_count() / self.cells[face / 2];
            boundaries.groups.push(Group { name: Some((*name).into()), number: None, members });
            boundaries.tags.push(vec![face as u32]);
        }
        let nodes = self.nodes().iter().product();
        Catalogue { dim: self.dim, cells: self.cell_count(), nodes, blocks: Groups::default(), boundaries }
    }

    /// A cell's column, row and layer.
    pub fn cell_indices(&self, id: u64) -> [u64; 3] {
        split_index(id, self.cells)
    }

    /// A node's position, before any map. The box's faces lie exactly at `min` and `max`.
    pub fn point(&self, id: u64) -> [f64; 3] {
        let at = split_index(id, self.nodes());
        from_fn(|a| match at[a] {
            _ if a >= self.dim => 0.0,
            last if last == self.cells[a] => self.max[a],
            index => self.min[a] + (self.max[a] - self.min[a]) * index as f64 / self.cells[a] as f64,
        })
    }

    /// The nodes that edges join to this one.
    pub fn nodes_beside(&self, id: u64) -> impl Iterator<Item = u64> {
        let counts = self.nodes();
        (0..2 * self.dim).filter_map(move |side| {
            let (mut at, axis) = (split_index(id, counts), side / 2);
            at[axis] =
                at[axis].checked_add_signed([-1, 1][side % 2]).filter(|&index| index < counts[axis])?;
            Some(join_index(at, counts))
        })
    }

    fn cell(&self, at: [u64; 3]) -> Cell {
        let node = |j: usize| join_index(from_fn(|a| at[a] + (j >> a & 1) as u64), self.nodes());
        let on_side = |face: usize| at[face / 2] == (face % 2) as u64 * (self.cells[face / 2] - 1);
        Cell {
            id: join_index(at, self.cells),
            nodes: from_fn(|j| if j < 1 << self.dim { node(j) } else { 0 }),
            faces: from_fn(
                |face| if face < 2 * self.dim && on_side(face) { face as u32 + 1 } else { INTERIOR },
            ),
            block: 0,
            vtk_type: if self.dim == 2 { Shape::Quadrilateral } else { Shape::Hexahedron } as u32,
        }
    }

    /// All cells if there are no more than `most`, else evenly spread ones that include the box's corners.
    pub fn sample(&self, most: u64) -> Vec<Cell> {
        let mut counts = self.cells;
        // Spread cells share no nodes, so they take several times the memory.
        let most = if self.cell_count() > most { most / 8 } else { most };
        while counts.iter().product::<u64>() > most {
            counts.iter_mut().max().into_iter().for_each(|count| *count = count.div_ceil(2));
        }
        let spread = |at: [u64; 3], a: usize| {
            (u128::from(at[a]) * u128::from(self.cells[a] - 1) / u128::from((counts[a] - 1).max(1))) as u64
        };
        (0..counts.iter().product())
            .map(|index| self.cell(from_fn(|a| spread(split_index(index, counts), a))))
            .collect()
    }

    /// The largest bricks that still balance this many ranks.
    pub fn bricks(&self, ranks: usize) -> Bricks {
        let largest = self.cell_count() / (CHUNKS_PER_RANK * ranks as u64).max(FEWEST_BRICKS);
        let mut edges = [1; 3];
        while let Some(axis) = (0..3).filter(|&a| edges[a] < self.cells[a]).min_by_key(|&a| edges[a]) {
            if edges.iter().product::<u64>() / edges[axis] * (edges[axis] + 1) > largest {
                break;
            }
            edges[axis] += 1;
        }
        Bricks { grid: self.clone(), counts: from_fn(|a| self.cells[a].div_ceil(edges[a])) }
    }
}

/// The chunks of a box.
pub struct Bricks {
    grid: Grid,
    counts: [u64; 3],
}

impl Bricks {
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
            graph.push(cells, (0..6).filter_map(across));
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

    #[test]
    fn bricks_hold_every_cell_once() {
        for cells in [[1, 1, 1], [37, 41, 23], [9000, 3, 1]] {
            let grid = Grid { dim: 3, cells, min: [0.0; 3], max: [1.0; 3], periodic: [false; 3] };
            let bricks = grid.bricks(3);
            let mut ids: Vec<u64> =
                (0..bricks.count()).flat_map(|b| bricks.cells(b)).map(|cell| cell.id).collect();
            ids.sort_unstable();
            assert!(ids.into_iter().eq(0..grid.cell_count()));
            assert_eq!(bricks.graph().weights().iter().sum::<u64>(), grid.cell_count());
        }
    }

    #[test]
    fn a_box_is_sized_for_any_rank_count() {
        assert_eq!(Grid::cells_for_ranks(&[10, 10, 10], 8), [20, 20, 20]);
        assert_eq!(Grid::cells_for_ranks(&[10, 10, 10], 7), [70, 10, 10]);
        assert_eq!(Grid::cells_for_ranks(&[10, 10, 1], 12), [30, 40, 1]);
    }
}
