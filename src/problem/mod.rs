//! Laying a deck onto a piece of mesh: the initial state, and the condition on each boundary.

mod boundaries;
mod checks;
mod painter;

pub use boundaries::conditions;
pub use checks::{check_formulas, gauge_outside};
pub use painter::Painter;
