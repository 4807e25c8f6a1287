//! Divides a graph of mesh chunks among ranks with METIS, and plans what neighbours send each other.
//!
//! This crate is part of Hugoniot. It knows nothing of MPI or of physics.

mod bisection;
mod graph;
mod halo;
mod quality;

pub use bisection::divide;
pub use graph::Graph;
pub use halo::{Link, find_sharers, plan_links, summed_runs};
pub use quality::Quality;
