//! Walls, pistons and pressure boundaries, as one node sees them.

use super::nodal_solver::Balance;
use crate::deck::Boundary;
use crate::simd::{Vector, each};

/// A constraint is dropped if less than this share of it is new.
const DEPENDENT: f64 = 1e-10;

/// What the boundary does to a node: it fixes some components of u*, and pushes.
#[derive(Clone, Copy, Debug)]
pub struct Constraint<const D: usize> {
    count: usize,
    /// Orthonormal.
    normals: [Vector<f64, D>; D],
    speeds: [f64; D],
    force: Vector<f64, D>,
    /// The least and greatest pressure outside, on a pressure boundary.
    pub outside: Option<[f64; 2]>,
}

/// What one subface brings to its node.
pub enum Load<const D: usize> {
    /// The volume A·u* that must be swept.
    Flow(f64),
    Pressure(f64),
}

impl<const D: usize> Load<D> {
    pub fn new(condition: &Boundary, area: Vector<f64, D>, position: Vector<f64, D>, time: f64) -> Self {
        match condition {
            Boundary::Wall => Self::Flow(0.0),
            Boundary::Piston { velocity } => {
                Self::Flow(area.dot(Vector(each!(a => velocity[a].eval(position.in_3d(), time)))))
            }
            Boundary::Pressure { value } => Self::Pressure(value.eval(position.in_3d(), time)),
            Boundary::Free => Self::Pressure(0.0),
        }
    }
}

/// Numbers a node's wall subfaces so that those joined by turns within the feature angle are one group.
pub fn group_by_angle<const D: usize>(areas: &[Vector<f64, D>], feature_angle_degrees: f64) -> Vec<u32> {
    // The slack decides a turn of exactly the feature angle alike at all nodes.
    let least_cosine = feature_angle_degrees.to_radians().cos() - 1e-6;
    let mut groups: Vec<u32> = (0..areas.len() as u32).collect();
    for (i, a) in areas.iter().enumerate() {
        for (k, b) in areas[..i].iter().enumerate() {
            if a.dot(*b) >= least_cosine * a.length() * b.length() {
                let (kept, merged) = (groups[i].min(groups[k]), groups[i].max(groups[k]));
                groups.iter_mut().filter(|group| **group == merged).for_each(|group| *group = kept);
            }
        }
    }
    groups
}

impl<const D: usize> Constraint<D> {
    pub const FREE: Self =
        Self { count: 0, normals: [Vector::ZERO; D], speeds: [0.0; D], force: Vector::ZERO, outside: None };

    pub fn push(&mut self, area: Vector<f64, D>, pressure: f64) {
        let [least, most] = self.outside.unwrap_or([pressure; 2]);
        (self.force, self.outside) =
            (self.force - area * pressure, Some([least.min(pressure), most.max(pressure)]));
    }

    /// Demands `area`·u* = `flow`, for the summed subfaces of one group.
    pub fn demand(&mut self, mut area: Vector<f64, D>, mut flow: f64) {
        let size = area.length();
        // Twice, since one round leaves nearly parallel normals short of orthogonal.
        for k in (0..self.count).chain(0..self.count) {
            let known = area.dot(self.normals[k]);
            (area, flow) = (area - self.normals[k] * known, flow - self.speeds[k] * known);
        }
        let new = area.length();
        if self.count < D && new > DEPENDENT * size {
            (self.normals[self.count], self.speeds[self.count]) =
                (Vector(each!(a => area[a] / new)), flow / new);
            self.count += 1;
        }
    }

    /// `u` with its constrained components replaced.
    #[inline(always)]
    pub fn impose(&self, mut u: Vector<f64, D>) -> Vector<f64, D> {
        for k in 0..self.count {
            u += self.normals[k] * (self.speeds[k] - u.dot(self.normals[k]));
        }
        u
    }

    /// u*, with the forces in balance along the walls.
    #[inline(always)]
    pub fn solve(&self, balance: &Balance<f64, D>) -> Vector<f64, D> {
        let imposed = self.impose(Vector::ZERO);
        let mut along =
            Balance { matrix: balance.matrix, force: balance.force + self.force - balance.times(imposed) };
        for &n in &self.normals[..self.count] {
            // Projects out n, and keeps n·Kn as its pivot so that the matrix stays regular.
            let (column, pivot) = (along.times(n), along.times(n).dot(n));
            along.matrix = each!(a => along.matrix[a] - column * n[a] + n * (2.0 * pivot * n[a] - column[a]));
            along.force = along.force - n * along.force.dot(n);
        }
        self.impose(along.solve())
    }
}
