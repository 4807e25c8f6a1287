//! Hugoniot: Lagrangian shock hydrodynamics with a nodal discontinuous Galerkin method.
//!
//! This crate is the program `hugoniot`. Its interface is the command line, the deck and the output files;
//! `docs/architecture.md` is the guide to the source.

mod cli;
mod deck;
mod distribute;
mod exact;
mod hdf;
mod math;
mod mesh;
mod mesh_readers;
mod output;
mod parallel;
mod physics;
mod plot;
mod problem;
mod remap;
mod run_control;
mod scaling;
mod scheme;
mod simd;
mod stepping;
mod sweeps;
mod system;

pub use cli::main;
