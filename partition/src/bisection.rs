//! Recursive bisection. METIS finds each cut, which is then moved until it is as even as the weights allow:
//! METIS alone lets the imbalance grow with every level, and may leave parts empty.

use crate::Graph;
use metis::option::NCuts;
use std::collections::BinaryHeap;

/// Graphs up to this size are cheap enough to cut several times, keeping the best.
const SMALL_GRAPH: usize = 40_000;

/// The part of each vertex. The result is repeatable, parts with near numbers lie near each other, and no
/// part is heavier than the mean by much more than the heaviest vertex.
///
/// # Errors
/// If METIS fails, as for lack of memory or on a graph with over 2³¹ edges.
pub fn divide(graph: &Graph, parts: usize) -> Result<Vec<u32>, String> {
    let count = graph.weights().len();
    let mut divider = Divider {
        graph,
        attempts: (SMALL_GRAPH / count.max(1)).clamp(1, 8) as i32,
        part_of: vec![0; count],
        place: vec![0; count],
    };
    divider.split((0..count as u32).collect(), 0, parts as u32)?;
    Ok(divider.part_of)
}

struct Divider<'a> {
    graph: &'a Graph,
    attempts: i32,
    /// The first part of the range that each vertex has come down to so far.
    part_of: Vec<u32>,
    /// Each vertex's number in the subgraph being cut.
    place: Vec<i32>,
}

impl Divider<'_> {
    fn split(&mut self, vertices: Vec<u32>, first_part: u32, parts: u32) -> Result<(), String> {
        if parts < 2 || vertices.len() < 2 {
            return Ok(());
        }
        let low_parts = parts / 2;
        let sides = self.subgraph(&vertices, first_part)?.bisect(low_parts, parts, self.attempts)?;
        let mut halves = [Vec::new(), Vec::new()];
        for (vertex, side) in vertices.into_iter().zip(sides) {
            halves[side as usize].push(vertex);
            self.part_of[vertex as usize] += side as u32 * low_parts;
        }
        let [low, high] = halves;
        self.split(low, first_part, low_parts)?;
        self.split(high, first_part + low_parts, parts - low_parts)
    }

    fn subgraph(&mut self, vertices: &[u32], part: u32) -> Result<Subgraph, String> {
        for (place, &vertex) in vertices.iter().enumerate() {
            self.place[vertex as usize] = place as i32;
        }
        let mut subgraph = Subgraph { starts: vec![0], ..Subgraph::default() };
        for &vertex in vertices {
            subgraph.weights.push(self.graph.weights()[vertex as usize]);
            for &(neighbour, weight) in self.graph.edges(vertex as usize) {
                if self.part_of[neighbour as usize] == part {
                    subgraph.neighbours.push(self.place[neighbour as usize]);
                    subgraph.edge_weights.push(weight.into());
                }
            }
            let end = i32::try_from(subgraph.neighbours.len()).map_err(|_| "too many edges for METIS")?;
            subgraph.starts.push(end);
        }
        Ok(subgraph)
    }
}

#[derive(Default)]
struct Subgraph {
    weights: Vec<u64>,
    starts: Vec<i32>,
    neighbours: Vec<i32>,
    edge_weights: Vec<u64>,
}

/// METIS adds weights up in 32 bits.
fn scaled_for_metis(weights: &[u64]) -> Vec<i32> {
    let divisor = weights.iter().sum::<u64>() / (1 << 29) + 1;
    weights.iter().map(|&weight| (weight / divisor).max(1) as i32).collect()
}

impl Subgraph {
    /// The side, 0 or 1, of each vertex, with the share `low_parts / parts` of the weight on side 0.
    fn bisect(&self, low_parts: u32, parts: u32, attempts: i32) -> Result<Vec<i32>, String> {
        let mut sides = vec![0; self.weights.len()];
        if !self.neighbours.is_empty() {
            let share = low_parts as f32 / parts as f32;
            let failed = |why: &dyn std::fmt::Display| format!("METIS failed: {why}");
            metis::Graph::new(1, 2, &self.starts, &self.neighbours)
                .map_err(|why| failed(&why))?
                .set_vwgt(&scaled_for_metis(&self.weights))
                .set_adjwgt(&scaled_for_metis(&self.edge_weights))
                .set_tpwgts(&[share, 1.0 - share])
                .set_option(NCuts(attempts))
                .part_recursive(&mut sides)
                .map_err(|why| failed(&why))?;
        }
        let total: u64 = self.weights.iter().sum();
        self.even_out(&mut sides, (u128::from(total) * u128::from(low_parts) / u128::from(parts)) as u64);
        Ok(sides)
    }

    /// Moves vertices off the heavier side, those first that add least to the cut.
    fn even_out(&self, sides: &mut [i32], low_target: u64) {
        let low: u64 = (0..sides.len()).filter(|&v| sides[v] == 0).map(|v| self.weights[v]).sum();
        let (heavy, mut excess) = (i32::from(low < low_target), low.abs_diff(low_target));
        if excess == 0 {
            return;
        }
        let edges = |vertex: usize| self.starts[vertex] as usize..self.starts[vertex + 1] as usize;
        let gain = |vertex: usize, sides: &[i32]| -> i64 {
            let sign = |edge: usize| if sides[self.neighbours[edge] as usize] == heavy { -1 } else { 1 };
            edges(vertex).map(|edge| sign(edge) * self.edge_weights[edge] as i64).sum()
        };
        // A vertex's gain only grows, so its newest entry comes out first.
        let mut queue: BinaryHeap<_> =
            (0..sides.len()).filter(|&v| sides[v] == heavy).map(|v| (gain(v, sides), v)).collect();
        while let Some((_, vertex)) = queue.pop() {
            if sides[vertex] != heavy {
                continue;
            }
            if self.weights[vertex] >= 2 * excess {
                break;
            }
            sides[vertex] = 1 - heavy;
            excess = excess.saturating_sub(self.weights[vertex]);
            let neighbours = edges(vertex).map(|edge| self.neighbours[edge] as usize);
            queue.extend(neighbours.filter(|&v| sides[v] == heavy).map(|v| (gain(v, sides), v)));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Quality;

    fn grid(columns: u32, rows: u32, mut weight: impl FnMut() -> u64) -> Graph {
        let mut graph = Graph::default();
        for vertex in 0..columns * rows {
            let (i, j) = (vertex % columns, vertex / columns);
            let steps = [
                (i > 0, -1),
                (i + 1 < columns, 1),
                (j > 0, -(columns as i32)),
                (j + 1 < rows, columns as i32),
            ];
            let present = steps.into_iter().filter(|step| step.0);
            graph.push(weight(), present.map(|(_, step)| (vertex.wrapping_add_signed(step), 1)));
        }
        graph
    }

    // One test, because METIS keeps its random state in a global.
    #[test]
    fn parts_are_even_compact_and_repeatable() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..100 {
            let (graph, parts) = (grid(random.u32(1..20), random.u32(1..20), || 1), random.usize(1..40));
            let part_of = divide(&graph, parts).unwrap();
            let loads = graph.contract(&part_of, parts).weights().to_vec();
            assert!(loads.iter().max().unwrap() - loads.iter().min().unwrap() <= 1, "{loads:?}");
            assert_eq!(part_of, divide(&graph, parts).unwrap());
        }

        let beyond_32_bits = grid(64, 64, || random.u64(1 << 32..1 << 33));
        let quality = Quality::of(&beyond_32_bits, &divide(&beyond_32_bits, 16).unwrap(), 16);
        assert!(quality.imbalance < 0.01, "{quality:?}");
        assert!(quality.cut < 6 * 64 * 5 / 4, "sixteen squares would cut 384 edges: {quality:?}");

        let mut islands = Graph::default();
        (0..12).for_each(|_| islands.push(1, []));
        assert_eq!(islands.contract(&divide(&islands, 3).unwrap(), 3).weights(), [4, 4, 4]);
    }
}
