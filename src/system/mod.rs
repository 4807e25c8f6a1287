//! What the program needs of the machine that it runs on, short of MPI and HDF5.

pub mod error;
pub mod files;
pub mod sigterm;
pub mod team;
pub mod terminal;
