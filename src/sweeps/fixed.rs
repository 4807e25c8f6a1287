//! What no step changes.

use super::block::Block;
use super::stars::Stars;
use super::surface::Surface;
use crate::deck::Source;
use crate::mesh::Layout;
use crate::physics::Material;
use crate::physics::eos::LocalGas;
use crate::scheme::cell::{Cell, Rules};
use crate::scheme::fields::Contents;
use crate::scheme::material::Materials;
use crate::scheme::{Options, Stage};
use crate::simd::{InstructionSet, LaneRange, Pack, Packs, Simd};

pub struct Fixed<const D: usize, const N: usize> {
    pub instructions: InstructionSet,
    pub options: Options,
    pub contents: Contents,
    pub materials: Vec<Material>,
    pub source: Source,
    pub layout: Layout,
    pub blocks: Vec<Block<D, N>>,
    /// Apart from the blocks, because smooth flow does without them.
    pub inverse_volume_shares: Vec<Packs<[f64; N]>>,
    /// Empty in a run without solids.
    pub open_faces: Vec<Packs<[[f64; 2]; D]>>,
    /// Empty until some cell needs one.
    pub own_eos: Vec<Packs<LocalGas<f64>>>,
    pub stars: Stars,
    pub surface: Surface<D>,
}

impl<const D: usize, const N: usize> Fixed<D, N> {
    #[inline(always)]
    pub fn rules(&self, stage: Stage) -> Rules<'_> {
        Rules { options: &self.options, source: &self.source, stage }
    }

    #[inline(always)]
    pub fn materials<S: Simd>(&self, range: LaneRange<S>, index: usize) -> Materials<'_, Pack<S>> {
        let block = &self.blocks[index];
        Materials {
            table: &self.materials,
            of_cell: range.load(&block.material),
            present: &block.present_materials[..block.material_count],
            own: if block.has_own_eos { Some(self.own_eos[index].of(range)) } else { None },
            damage: None,
        }
    }

    /// Some cells of a block, as the scheme sees them.
    #[inline(always)]
    pub fn cells<S: Simd>(&self, range: LaneRange<S>, index: usize) -> Cell<'_, Pack<S>, D, N> {
        let block = &self.blocks[index];
        Cell {
            inertia: block.inertia.of(range),
            inverse_volume_shares: self.inverse_volume_shares[index].of(range),
            materials: self.materials(range, index),
            open_faces: self.open_faces.get(index).map(|faces| faces.of(range)),
        }
    }
}
