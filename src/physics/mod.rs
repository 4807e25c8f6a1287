//! How materials behave.

pub mod eos;
mod material;
mod parameters;
pub mod strength;

pub use material::{Material, Solidity};
