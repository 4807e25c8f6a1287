//! Laying a deck onto a piece of mesh: the initial state, and the condition on each boundary.

mod boundaries;
mod checks;
mod drives;
mod painter;

pub use boundaries::{conditions, name_of};
pub use checks::{check_axisymmetry, check_formulas, gauge_outside};
pub use drives::Drives;
pub use painter::Painter;
