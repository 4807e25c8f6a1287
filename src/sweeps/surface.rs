//! The nodes on the boundary of the domain, and the conditions that meet at each.

use super::faces::Faces;
use super::ghosts::Subface;
use super::rows::{Rows, motion_of};
use crate::deck::Boundary;
use crate::mesh::{Layout, Piece};
use crate::scheme::boundary::{Constraint, Load, group_by_angle};
use crate::simd::{LANES, Vector};
use std::ops::Range;

/// Subfaces whose normals differ by less than this lie in one plane.
const COPLANAR: f64 = 1e-13;
/// The group of the subfaces that constrain nothing.
const UNGROUPED: u32 = u32::MAX;

/// A subface at a node.
struct Member {
    subface: u32,
    condition: u32,
    group: u32,
}

pub struct BoundaryNode {
    pub slot: usize,
    members: Range<usize>,
    /// Whether this rank accounts for the node's impulse and work.
    pub counted: bool,
    /// Walls do no work; counting their rounding errors would hide a fault.
    pub works: bool,
}

pub struct Surface<const D: usize> {
    pub faces: Faces<D>,
    /// In the order of their slots.
    pub nodes: Vec<BoundaryNode>,
    /// Whether the constraints ever change. Plane walls stay plane.
    pub moves: bool,
    first_in_block: Vec<u32>,
    members: Vec<Member>,
    conditions: Vec<Boundary>,
}

/// The condition on the faces of each tag.
pub struct Conditions {
    pub list: Vec<Boundary>,
    pub of_tag: Vec<u32>,
    pub feature_angle: f64,
}

impl<const D: usize> Surface<D> {
    /// `subfaces` holds the rank's own, then the ghosts. Also returns their areas.
    pub fn new(
        piece: &Piece,
        layout: &Layout,
        faces: Faces<D>,
        subfaces: &[Subface],
        conditions: Conditions,
    ) -> (Self, Vec<Vector<f64, D>>) {
        let areas: Vec<_> = subfaces.iter().map(|subface| Vector::from_slice(&subface.area)).collect();
        let slot =
            |subface: &Subface| layout.slot_of_node[piece.node_ids.partition_point(|&id| id < subface.node)];
        let mut sorted: Vec<_> =
            (0u32..).zip(subfaces).map(|(index, s)| (slot(s) as usize, s.key, index)).collect();
        sorted.sort_unstable();

        let (mut nodes, mut members, mut moves) = (Vec::new(), Vec::new(), false);
        for star in sorted.chunk_by(|a, b| a.0 == b.0) {
            let first = members.len();
            members.extend(star.iter().map(|&(_, _, subface)| Member {
                subface,
                condition: conditions.of_tag[subfaces[subface as usize].tag as usize],
                group: UNGROUPED,
            }));
            let condition = |member: &Member| &conditions.list[member.condition as usize];
            let area = |member: &Member| areas[member.subface as usize];
            let members = &mut members[first..];
            let constrains =
                |m: &Member| matches!(Load::new(condition(m), area(m), Vector::ZERO, 0.0), Load::Flow(_));
            let walls: Vec<_> = members.iter().filter(|member| constrains(member)).map(area).collect();
            let groups = group_by_angle(&walls, conditions.feature_angle);
            members
                .iter_mut()
                .filter(|m| constrains(m))
                .zip(&groups)
                .for_each(|(member, &group)| member.group = group);
            members.sort_by_key(|member| member.group);

            let normal = |index: usize| walls[index] * walls[index].length().recip();
            let bent = (0..walls.len()).any(|i| (normal(i) - normal(groups[i] as usize)).length() > COPLANAR);
            let works = members.iter().any(|member| !matches!(condition(member), Boundary::Wall));
            moves |= bent || works;
            let counted = (star[0].2 as usize) < faces.subface_count();
            nodes.push(BoundaryNode { slot: star[0].0, members: first..first + star.len(), counted, works });
        }
        let first_in = |block: usize| nodes.partition_point(|node| node.slot < block * LANES) as u32;
        let first_in_block = (0..=layout.node_blocks).map(first_in).collect();
        (Self { faces, nodes, moves, first_in_block, members, conditions: conditions.list }, areas)
    }

    /// The boundary nodes that lie in these node blocks.
    #[inline(always)]
    pub fn in_blocks(&self, node_blocks: &Range<usize>) -> Range<usize> {
        self.first_in_block[node_blocks.start] as usize..self.first_in_block[node_blocks.end] as usize
    }

    #[inline(always)]
    pub fn in_block(&self, node_block: usize) -> Range<usize> {
        self.in_blocks(&(node_block..node_block + 1))
    }

    pub fn constraint(
        &self,
        index: usize,
        areas: &[Vector<f64, D>],
        motion: &[Rows],
        time: f64,
    ) -> Constraint<D> {
        let node = &self.nodes[index];
        let position = motion_of(motion, node.slot).x;
        let mut constraint = Constraint::FREE;
        for group in self.members[node.members.clone()].chunk_by(|a, b| a.group == b.group) {
            let (mut group_area, mut group_flow) = (Vector::ZERO, 0.0);
            for member in group {
                let area = areas[member.subface as usize];
                match Load::new(&self.conditions[member.condition as usize], area, position, time) {
                    Load::Flow(flow) => (group_area, group_flow) = (group_area + area, group_flow + flow),
                    Load::Pressure(pressure) => constraint.push(area, pressure),
                }
            }
            constraint.demand(group_area, group_flow);
        }
        constraint
    }
}
