//! Empty: this crate is its build script, which looks for MPI and a parallel HDF5.
//!
//! Hugoniot's own build script cannot do that, because it runs only after those of the MPI and HDF5 bindings.
