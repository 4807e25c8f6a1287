//! What each rank of a run would hold and send, worked out in one process.

use crate::error::Result;
use crate::mesh::{self, Grid, Piece};
use std::array::from_fn;
use std::collections::BTreeSet;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct RankPlan {
    pub cells: u64,
    pub neighbours: BTreeSet<u32>,
    /// Each corner counts once for every other rank at its node.
    pub corners_sent: u64,
}

impl RankPlan {
    fn share(&mut self, rank: u32, ranks_at_node: &mut Vec<u32>, corners: u64) {
        ranks_at_node.sort_unstable();
        ranks_at_node.dedup();
        for &other in ranks_at_node.iter().filter(|&&other| other != rank) {
            self.neighbours.insert(other);
            self.corners_sent += corners;
        }
    }
}

/// Brick by brick, so that no cell is ever made.
pub fn of_box(grid: &Grid, ranks: usize) -> Result<Vec<RankPlan>> {
    let bricks = grid.bricks(ranks);
    let rank_of = mesh::divide(&bricks.graph(), ranks)?;
    let steps: [[i64; 3]; 27] = from_fn(|k| [k % 3, k / 3 % 3, k / 9].map(|digit| digit as i64 - 1));
    // A face, edge or vertex of a brick lies one step away, and touches the bricks on the way there.
    let on_the_way = steps
        .map(|end| Vec::from_iter((0..27).filter(|&k| (0..3).all(|a| [0, end[a]].contains(&steps[k][a])))));
    let (mut plans, mut touching) = (vec![RankPlan::default(); ranks], Vec::new());
    for (brick, &rank) in (0..).zip(&rank_of) {
        let (edges, plan) = (bricks.edges(brick), &mut plans[rank as usize]);
        plan.cells += edges.iter().product::<u64>();
        let around =
            steps.map(|step| bricks.neighbour(brick, step).map_or(rank, |other| rank_of[other as usize]));
        if around != [rank; 27] {
            for (step, on_the_way) in steps.iter().zip(&on_the_way) {
                let corners = (0..3).map(|a| match (a < grid.dim, step[a]) {
                    (true, 0) => 2 * (edges[a] - 1),
                    (true, _) | (false, 0) => 1,
                    (false, _) => 0,
                });
                if let corners @ 1.. = corners.product() {
                    touching.clear();
                    touching.extend(on_the_way.iter().map(|&k| around[k]));
                    plan.share(rank, &mut touching, corners);
                }
            }
        }
    }
    Ok(plans)
}

/// `whole` is the whole mesh.
pub fn of_cells(whole: &Piece, rank_of: &[u32], ranks: usize) -> Vec<RankPlan> {
    let mut plans = vec![RankPlan::default(); ranks];
    let mut corners = Vec::new();
    for (cell, &rank) in rank_of.iter().enumerate() {
        plans[rank as usize].cells += 1;
        corners.extend(whole.corners_of(cell).iter().map(|&node| (node, rank)));
    }
    corners.sort_unstable();
    for star in corners.chunk_by(|a, b| a.0 == b.0).filter(|star| star[0].1 != star[star.len() - 1].1) {
        let mut touching = star.iter().map(|corner| corner.1).collect();
        star.iter().for_each(|&(_, rank)| plans[rank as usize].share(rank, &mut touching, 1));
    }
    plans
}
