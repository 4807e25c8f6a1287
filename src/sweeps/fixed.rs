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
    pub fn cells(&self, index: usize) -> BlockCells<'_, D, N> {
        BlockCells {
            block: &self.blocks[index],
            table: &self.materials,
            own_eos: self.own_eos.get(index),
            inverse_volume_shares: &self.inverse_volume_shares[index],
            open_faces: self.open_faces.get(index),
        }
    }
}

/// All of that for one block.
#[derive(Clone, Copy)]
pub struct BlockCells<'a, const D: usize, const N: usize> {
    pub block: &'a Block<D, N>,
    table: &'a [Material],
    own_eos: Option<&'a Packs<LocalGas<f64>>>,
    inverse_volume_shares: &'a Packs<[f64; N]>,
    open_faces: Option<&'a Packs<[[f64; 2]; D]>>,
}

impl<'a, const D: usize, const N: usize> BlockCells<'a, D, N> {
    /// One pack of them, as the scheme sees it.
    #[inline(always)]
    pub fn of<S: Simd>(self, range: LaneRange<S>) -> Cell<'a, Pack<S>, D, N> {
        Cell {
            inertia: self.block.inertia.of(range),
            inverse_volume_shares: self.inverse_volume_shares.of(range),
            materials: self.block.materials(self.table, self.own_eos, range),
            open_faces: self.open_faces.map(|faces| faces.of(range)),
        }
    }
}
