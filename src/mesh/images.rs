//! Nodes that are periodic images of each other. They form one *star*, named by the lowest id among them.

#[derive(Default)]
pub struct Images {
    /// Each such node of a piece with its star, sorted by node and by star.
    by_node: Vec<(u32, u64)>,
    by_star: Vec<(u64, u32)>,
}

impl Images {
    /// From `(node, star)` pairs, sorted.
    pub fn new(by_node: Vec<(u32, u64)>) -> Self {
        let mut by_star = Vec::from_iter(by_node.iter().map(|&(node, star)| (star, node)));
        by_star.sort_unstable();
        Self { by_node, by_star }
    }

    pub fn star_of(&self, node: u32) -> Option<u64> {
        self.by_node.binary_search_by_key(&node, |entry| entry.0).ok().map(|index| self.by_node[index].1)
    }

    pub fn nodes_of(&self, star: u64) -> impl ExactSizeIterator<Item = u32> {
        let [first, end] =
            [star, star + 1].map(|bound| self.by_star.partition_point(|entry| entry.0 < bound));
        self.by_star[first..end].iter().map(|entry| entry.1)
    }
}
