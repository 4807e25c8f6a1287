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
use crate::simd::{InstructionSet, Lanes, Lanewise, Pack, Simd};

pub struct Fixed<const D: usize, const N: usize> {
    pub instructions: InstructionSet,
    pub options: Options,
    pub contents: Contents,
    pub materials: Vec<Material>,
    pub source: Source,
    pub layout: Layout,
    pub blocks: Vec<Block<D, N>>,
    /// Apart from the blocks, because smooth flow does without them.
    pub inverse_volume_shares: Vec<[Lanes; N]>,
    /// Empty in a run without solids.
    pub open_faces: Vec<[[Lanes; 2]; D]>,
    /// Empty until some cell needs one.
    pub own_eos: Vec<LocalGas<Lanes>>,
    pub stars: Stars,
    pub surface: Surface<D>,
}

impl<const D: usize, const N: usize> Fixed<D, N> {
    #[inline(always)]
    pub fn rules(&self, stage: Stage) -> Rules<'_> {
        Rules { options: &self.options, source: &self.source, stage }
    }

    #[inline(always)]
    pub fn materials<S: Simd>(&self, simd: S, index: usize) -> Materials<'_, Pack<S>> {
        let block = &self.blocks[index];
        Materials {
            table: &self.materials,
            of_cell: Pack::load(simd, &block.material),
            present: &block.present_materials[..block.material_count],
            own: if block.has_own_eos { Some(self.own_eos[index].packed(simd)) } else { None },
            damage: None,
        }
    }

    /// A block's cells, as the scheme sees them.
    #[inline(always)]
    pub fn cells<S: Simd>(&self, simd: S, index: usize) -> Cell<'_, Pack<S>, D, N> {
        let block = &self.blocks[index];
        Cell {
            inertia: block.inertia.packed(simd),
            inverse_volume_shares: self.inverse_volume_shares[index].packed(simd),
            materials: self.materials(simd, index),
            open_faces: self.open_faces.get(index).map(|faces| faces.packed(simd)),
        }
    }
}
