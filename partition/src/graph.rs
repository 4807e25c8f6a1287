/// An undirected graph: a vertex is a chunk of cells, and an edge stands for the faces between two chunks.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Graph {
    weights: Vec<u64>,
    ends: Vec<usize>,
    edges: Vec<(u32, u32)>,
}

impl Graph {
    /// Adds the next vertex with its (neighbour, weight) edges. Each edge must be given from both ends.
    pub fn push(&mut self, weight: u64, edges: impl IntoIterator<Item = (u32, u32)>) {
        self.weights.push(weight);
        self.edges.extend(edges);
        self.ends.push(self.edges.len());
    }

    /// The weight of each vertex.
    pub fn weights(&self) -> &[u64] {
        &self.weights
    }

    /// A vertex's (neighbour, weight) edges.
    pub fn edges(&self, vertex: usize) -> &[(u32, u32)] {
        &self.edges[vertex.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[vertex]]
    }

    /// The graph of the parts, in which `part_of` puts each vertex.
    pub fn contract(&self, part_of: &[u32], parts: usize) -> Self {
        let mut members = vec![Vec::new(); parts];
        for (vertex, &part) in part_of.iter().enumerate() {
            members[part as usize].push(vertex);
        }
        let mut coarse = Self::default();
        for (part, members) in members.iter().enumerate() {
            let mut edges = std::collections::BTreeMap::<u32, u32>::new();
            for &(neighbour, weight) in members.iter().flat_map(|&vertex| self.edges(vertex)) {
                let other = part_of[neighbour as usize];
                if other as usize != part {
                    let sum = edges.entry(other).or_default();
                    *sum = sum.saturating_add(weight);
                }
            }
            coarse.push(members.iter().map(|&vertex| self.weights[vertex]).sum(), edges);
        }
        coarse
    }
}
