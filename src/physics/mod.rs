//! How materials behave.

pub mod eos;
