//! The graphs that METIS divides.

use super::{Cell, INTERIOR, face_corner};
use crate::system::error::{Error, Result};
use crate::system::sigterm::holding_sigterm;
use hugoniot_partition::Graph;

/// Balance is off by about one chunk, so this keeps it within 3 %.
pub const CHUNKS_PER_RANK: u64 = 48;

pub fn divide(graph: &Graph, parts: usize) -> Result<Vec<u32>> {
    holding_sigterm(|| hugoniot_partition::divide(graph, parts)).map_err(Error::runtime)
}

/// The graph in which every cell is a chunk. The cells are a whole mesh, which one rank has read.
/// `periodic` holds further neighbours.
pub fn cell_graph(dim: usize, cells: &[Cell], periodic: &[[u64; 2]]) -> Graph {
    let mut faces = Vec::with_capacity(2 * dim * cells.len());
    for (index, cell) in cells.iter().enumerate() {
        for face in (0..2 * dim).filter(|&face| cell.faces[face] == INTERIOR) {
            let mut nodes = [u32::MAX; 4];
            for k in 0..1 << (dim - 1) {
                let node = cell.nodes[face_corner(dim, face, k)] as u32;
                if !nodes.contains(&node) {
                    nodes[k] = node;
                }
            }
            nodes.sort_unstable();
            // Three nodes tell a face apart, or two in 2D; a face with fewer is collapsed.
            if nodes[dim - 1] != u32::MAX {
                faces.push(
                    nodes[..3].iter().chain(&[index as u32]).fold(0u128, |key, &n| key << 32 | u128::from(n)),
                );
            }
        }
    }
    faces.sort_unstable();
    let mut neighbours = vec![[u32::MAX; 6]; cells.len()];
    let inner = faces
        .windows(2)
        .filter(|pair| pair[0] >> 32 == pair[1] >> 32)
        .map(|pair| [pair[0] as u32, pair[1] as u32]);
    for [one, two] in
        inner.chain(periodic.iter().map(|pair| pair.map(|id| id as u32))).filter(|[one, two]| one != two)
    {
        for (cell, other) in [(one, two), (two, one)] {
            if let Some(place) = neighbours[cell as usize].iter_mut().find(|n| [u32::MAX, other].contains(n))
            {
                *place = other;
            }
        }
    }
    let mut graph = Graph::default();
    for list in neighbours {
        graph.push(1, list.into_iter().filter(|&other| other != u32::MAX).map(|other| (other, 1)));
    }
    graph
}
