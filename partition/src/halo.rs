//! Who shares which node, and so who sends what to whom.

use std::collections::BTreeMap;
use std::ops::Range;

/// What one rank sends to one neighbour.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Link {
    /// The neighbour.
    pub rank: usize,
    /// The items that it needs, in the order in which they are sent.
    pub items: Vec<u32>,
}

/// Given the nodes that each rank has, tells each rank its `[node, other rank]` pairs.
///
/// The nodes can be dealt out, so that every rank answers for a slice of them.
pub fn find_sharers(claims: &[(usize, Vec<u64>)]) -> Vec<(usize, Vec<[u64; 2]>)> {
    let mut holders: Vec<(u64, usize)> =
        claims.iter().flat_map(|(rank, nodes)| nodes.iter().map(|&node| (node, *rank))).collect();
    holders.sort();
    let mut answers = BTreeMap::<usize, Vec<[u64; 2]>>::new();
    for group in holders.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1) {
        for &(node, rank) in group {
            let others = group.iter().filter(|other| other.1 != rank);
            answers.entry(rank).or_default().extend(others.map(|other| [node, other.1 as u64]));
        }
    }
    answers.into_iter().collect()
}

/// Routes each `(item, node)` to every rank that shares the node. `sharers` holds `(node, rank)`, sorted.
pub fn plan_links(sharers: &[(u32, usize)], items: impl IntoIterator<Item = (u32, u32)>) -> Vec<Link> {
    let mut links = BTreeMap::<usize, Vec<u32>>::new();
    for (item, node) in items {
        let first = sharers.partition_point(|sharer| sharer.0 < node);
        for &(_, rank) in sharers[first..].iter().take_while(|sharer| sharer.0 == node) {
            links.entry(rank).or_default().push(item);
        }
    }
    links.into_iter().map(|(rank, items)| Link { rank, items }).collect()
}

/// Which corners of a node travel as one sum, given the rank that has each.
///
/// A node merges each four of its corners as (a + b) + (c + d). So a rank that has all of such a four, or of a pair,
/// can send their sum, and no bit of the result changes.
pub fn summed_runs<T: PartialEq>(holders: &[T]) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let (start, first) = (end, holders.get(end)?);
        let runs = [4, 2, 1].into_iter().filter(|length| start % length == 0);
        let mut runs = runs.map(|length| start..holders.len().min(start + length));
        let run = runs.find(|run| holders[run.clone()].iter().all(|holder| holder == first))?;
        end = run.end;
        Some(run)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_shared_nodes_are_reported_and_routed() {
        let answers = find_sharers(&[(0, vec![1, 5]), (2, vec![5, 7]), (3, vec![5, 9]), (4, vec![8])]);
        let expected = [(0, vec![[5, 2], [5, 3]]), (2, vec![[5, 0], [5, 3]]), (3, vec![[5, 0], [5, 2]])];
        assert_eq!(answers, expected);

        let links = plan_links(&[(1, 2), (1, 3), (4, 3)], [(10, 0), (11, 1), (12, 4), (13, 1)]);
        assert_eq!(links, [Link { rank: 2, items: vec![11, 13] }, Link { rank: 3, items: vec![11, 12, 13] }]);
    }
}
