//! What the later parts of a pass read: the cells as they were, and what passes between them.

use super::composition::Composition;
use super::constants::LEAST_PART;
use super::links::{Link, Links};
use super::mixture::{Part, total};
use super::profile::{Flux, Profile};
use crate::simd::prefetch;

/// What a pass reads.
#[derive(Clone, Copy)]
pub struct Scene<'a, const D: usize> {
    pub links: &'a Links,
    pub composition: &'a Composition,
    pub profiles: &'a [Profile<D>],
}

impl<const D: usize> Scene<'_, D> {
    /// Asks the cache for the profiles around a cell that comes soon after this one. Those of other layers are out of it.
    #[inline(always)]
    pub fn prefetch_after(&self, cell: usize) {
        const LEAD: usize = 2;
        const NEAR: usize = 16;
        if cell + LEAD < self.links.own {
            for (_, other) in
                self.links.neighbours(cell + LEAD).filter(|(_, other)| other.cell().abs_diff(cell) > NEAR)
            {
                prefetch(&self.profiles[other.cell()], 1);
            }
        }
    }

    /// What leaves a cell through a face, and then what enters: each with its sign, its donor and the donor's face.
    /// Rounding may give both or neither.
    #[inline(always)]
    pub fn for_each_flux(
        &self,
        cell: usize,
        face: usize,
        other: Link,
        mut take: impl FnMut(Flux<D>, f64, usize, usize),
    ) {
        let (own, theirs) = (&self.profiles[cell], &self.profiles[other.cell()]);
        if own.faces[face].volume > 0.0 {
            take(own.flux(face, self.composition.of(cell), theirs), -1.0, cell, face);
        }
        if theirs.faces[other.index()].volume > 0.0 {
            take(
                theirs.flux(other.index(), self.composition.of(other.cell()), own),
                1.0,
                other.cell(),
                other.index(),
            );
        }
    }

    /// The parts of a cell at an interface after the pass, down to one if it is then pure.
    pub fn next_parts(&self, cell: usize, volume: f64, parts: &mut Vec<Part>) {
        // A pure cell counts as one part of unit volume.
        let of = |cell: usize| {
            let (profile, listed) = (&self.profiles[cell], self.composition.of(cell));
            let (material, mass) = (self.composition.main[cell], profile.mean.density);
            let pure = Part {
                material,
                volume: 1.0,
                mass,
                energy: mass * profile.e,
                outflow: profile.faces.map(|face| face.volume.max(0.0)),
            };
            listed.iter().copied().chain(listed.is_empty().then_some(pure))
        };
        let mut add = |part: Part, volume: f64| {
            let (index, share) =
                (parts.partition_point(|known| known.material < part.material), volume / part.volume);
            if volume > 0.0 {
                if parts.get(index).is_none_or(|known| known.material != part.material) {
                    parts.insert(index, Part { material: part.material, ..Part::default() });
                }
                let sum = &mut parts[index];
                (sum.volume, sum.mass, sum.energy) =
                    (sum.volume + volume, sum.mass + share * part.mass, sum.energy + share * part.energy);
            }
        };
        for part in of(cell) {
            add(
                part,
                if self.composition.of(cell).is_empty() { volume } else { part.volume }
                    - part.outflow.iter().sum::<f64>(),
            );
        }
        for (_, other) in self.links.neighbours(cell) {
            of(other.cell()).for_each(|part| add(part, part.outflow[other.index()]));
        }
        let (volume, mass) = (total(parts, |part| part.volume), total(parts, |part| part.mass));
        parts.retain(|part| part.volume > LEAST_PART * volume || part.mass > LEAST_PART * mass);
    }
}
