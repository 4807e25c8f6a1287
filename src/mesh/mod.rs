//! Cells and nodes: where they come from, how they are divided among ranks, and their order in memory.

mod bricks;
mod cell;
pub mod children;
mod chunks;
mod collapse;
mod curve;
mod grid;
mod groups;
mod images;
mod labels;
mod layout;
mod locate;
mod piece;
mod quality;
mod strips;

pub use bricks::Bricks;
pub use cell::{Cell, INTERIOR, Shape, face_corner, face_ring};
pub use chunks::{CHUNKS_PER_RANK, cell_graph, divide};
pub use collapse::{Turn, take_simplest_shape};
pub use curve::{Curve, middle_sites};
pub use grid::{Grid, SIDES};
pub use groups::{Group, Groups};
pub use images::Images;
pub use labels::{Label, Labels};
pub use layout::{BATCH, Layout, Part, Place};
pub use locate::{corner_weights, locate, weights_within};
pub use piece::{BoundaryFace, Catalogue, Piece, extent, is_on_axis, show_point};
pub use quality::quality;
