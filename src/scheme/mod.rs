//! The method, one file for each of its steps, written for one cell or one node. `solver` runs them over a
//! rank's mesh. `docs/method.md` gives the equations and numbers the steps.
//!
//! `D` is the dimension and `N` = 2^D the number of a cell's corners, and of its Gauss points.

mod boundary;
mod bounds;
mod clip_and_scale;
mod element;
mod flux_limiter;
mod frame;
mod geometry;
mod linear_residual;
mod material;
mod nodal_residual;
mod nodal_solver;
mod options;
mod positivity;
mod slopes;
pub mod solver;
mod sources;
mod state;
mod subcell;
#[cfg(test)]
mod tests;
mod time_step;

pub use element::to_gauss;
pub use geometry::Quadrature;
pub use options::Options;
pub use state::Conserved;
pub use time_step::{Limit, StepLimit};
