//! Step 11: walls, pistons and pressure boundaries, as one node sees them.

use super::bounds::{Bounds, Span};
use super::constants::DEPENDENT_CONSTRAINT;
use super::nodal_solver::Balance;
use super::options::Options;
use crate::deck::Boundary;
use crate::simd::{Vector, each};

/// What the boundary does to a node: it fixes some components of u*, and pushes.
#[derive(Clone, Copy, Debug)]
pub struct Constraint<const D: usize> {
    count: usize,
    /// Orthonormal.
    normals: [Vector<f64, D>; D],
    speeds: [f64; D],
    force: Vector<f64, D>,
    /// The pressures outside, on a pressure boundary.
    outside: Option<Span<f64>>,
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
        let Span { least, most } = self.outside.unwrap_or(Span { least: pressure, most: pressure });
        self.outside = Some(Span { least: least.min(pressure), most: most.max(pressure) });
        self.force = self.force - area * pressure;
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
        if self.count < D && new > DEPENDENT_CONSTRAINT * size {
            (self.normals[self.count], self.speeds[self.count]) =
                (Vector(each!(a => area[a] / new)), flow / new);
            self.count += 1;
        }
    }

    /// Adds the cells' images beyond the boundary to step 1. Their ũ has the normal velocity of walls and pistons.
    #[inline(always)]
    pub fn complete(&self, bounds: &mut Bounds<f64, D>, options: &Options) {
        if let Some(outside) = self.outside.filter(|_| !options.is_nodal()) {
            bounds.add_outside_pressure(outside);
        }
        bounds.mean_velocity = self.impose(bounds.mean_velocity);
    }

    /// `u` with its constrained components replaced.
    #[inline(always)]
    fn impose(&self, mut u: Vector<f64, D>) -> Vector<f64, D> {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::deck::Solver;
    use crate::scheme::samples::*;

    in_2d_and_3d!(walls_do_no_work);

    #[test]
    fn subfaces_are_grouped_by_the_feature_angle() {
        let normals = [0.0f64, 90.0, 25.0, 120.0, 180.0]
            .map(|degrees| Vector([degrees.to_radians().cos(), degrees.to_radians().sin()]));
        assert_eq!(group_by_angle(&normals, 30.0), [0, 1, 0, 1, 4]);
        assert_eq!(group_by_angle(&normals, 20.0), [0, 1, 2, 3, 4]);
    }

    fn walls_do_no_work<const D: usize, const N: usize>(random: &mut Rng) {
        let (_, balance) = star::<D, N>(random, Solver::Tensor);
        let (mut constraint, mut walls) = (Constraint::FREE, Vec::new());
        for _ in 0..D {
            walls.push(vector::<D>(random));
            // The second, parallel demand must be dropped.
            [1.0, -0.3].into_iter().for_each(|scale| constraint.demand(walls[walls.len() - 1] * scale, 0.0));
            let u_star = constraint.solve(&balance);
            walls.iter().for_each(|wall| assert_near(wall.dot(u_star), 0.0));
            assert_near((balance.times(u_star) - balance.force).dot(u_star), 0.0);
            assert_eq!(u_star.length() > 1e-9, walls.len() < D, "a node slides unless it is in a corner");
        }
    }
}
