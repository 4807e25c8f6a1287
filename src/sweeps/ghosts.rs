//! How ranks describe to each other what they have at the nodes that they share.

use bytemuck::{Pod, Zeroable};

/// What other ranks have at this one's nodes, in the order in which they send it.
#[derive(Default)]
pub struct Ghosts {
    /// Their global ids.
    pub cells: Vec<u64>,
    pub corners: Vec<GhostCorner>,
    pub subfaces: Vec<Subface>,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct GhostCorner {
    pub node: u64,
    /// Eight times the cell's global id, plus the corner.
    pub key: u64,
    pub matter: Matter,
}

/// What a corner holds.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Matter {
    pub mass: f64,
    pub material: u64,
}

/// A subface on the boundary.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Subface {
    pub node: u64,
    /// Orders subfaces by cell, face and corner.
    pub key: u64,
    pub tag: u64,
    pub area: [f64; 3],
}
