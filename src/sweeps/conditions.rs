//! What a run's cells and boundaries obey.

use crate::deck::{Boundary, Source};
use crate::physics::Material;
use crate::scheme::Options;

/// The condition on the faces of each tag.
pub struct Conditions {
    pub list: Vec<Boundary>,
    pub of_tag: Vec<u32>,
    pub feature_angle: f64,
}

impl Conditions {
    pub fn on(&self, tag: u32) -> &Boundary {
        &self.list[self.of_tag[tag as usize] as usize]
    }
}

pub struct Physics {
    pub options: Options,
    pub materials: Vec<Material>,
    pub source: Source,
    pub conditions: Conditions,
}
