use crate::Graph;

/// How good a partition is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quality {
    /// The weight of the edges between parts.
    pub cut: u64,
    /// The weight of the heaviest part.
    pub heaviest: u64,
    /// How far the heaviest part exceeds the mean, as a fraction of it.
    pub imbalance: f64,
}

impl Quality {
    /// Measures the partition that puts each vertex in `part_of[vertex]`.
    pub fn of(graph: &Graph, part_of: &[u32], parts: usize) -> Self {
        let coarse = graph.contract(part_of, parts);
        let both_ways: u64 =
            (0..parts).flat_map(|part| coarse.edges(part)).map(|edge| u64::from(edge.1)).sum();
        let heaviest = coarse.weights().iter().copied().max().unwrap_or(0);
        let mean = coarse.weights().iter().sum::<u64>() as f64 / parts as f64;
        Self { cut: both_ways / 2, heaviest, imbalance: heaviest as f64 / mean - 1.0 }
    }
}
