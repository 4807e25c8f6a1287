//! The first part of a pass: each cell's profiles, and the regions that its faces sweep.

use super::batch::{Batch, in_lane};
use super::composition::Composition;
use super::interface::{Slab, divide_outflow};
use super::links::{Link, Links};
use super::mixture::Part;
use super::profile::Profile;
use super::records::{Peers, for_each, share};
use super::solid::{SolidProfile, least_slope};
use super::swept::{self, Region, Volumes};
use crate::mesh::Piece;
use crate::scheme::deviator::Deviator;
use crate::scheme::frame::{Frame, gradient};
use crate::simd::{LaneRange, Real, Vector, dispatch, each, zeroed_vec};
use crate::sweeps::{Content, Subdomain};
use crate::system::team;
use bytemuck::Zeroable;

pub struct Description<const D: usize> {
    /// Where the nodes go.
    pub places: Vec<Vector<f64, D>>,
    /// These two have the ghosts' too. The second is empty in a run without solids.
    pub profiles: Vec<Profile<D>>,
    pub solids: Vec<SolidProfile<D>>,
    /// Its old volume is zero if a cell stays as it is.
    pub volumes: Vec<Volumes<f64, D>>,
}

impl<const D: usize> Description<D> {
    pub fn new(links: &Links, piece: &Piece, solid: bool) -> Self {
        Self {
            places: zeroed_vec(piece.node_ids.len()),
            profiles: zeroed_vec(links.with_ghosts),
            solids: zeroed_vec(if solid { links.with_ghosts } else { 0 }),
            volumes: zeroed_vec(links.own),
        }
    }

    /// All but the stress, and the shares of materials in what leaves.
    pub fn describe<const N: usize>(
        &mut self,
        piece: &Piece,
        links: &Links,
        composition: &Composition,
        subdomain: &Subdomain<D, N>,
    ) {
        const CELLS_PER_TASK: usize = 256;
        let (materials, places) = (subdomain.materials(), &self.places);
        let is_fluid = |cell: usize| !materials[usize::from(composition.main[cell])].is_solid();
        let tasks = self.profiles.chunks_mut(CELLS_PER_TASK).zip(self.volumes.chunks_mut(CELLS_PER_TASK));
        team::share(tasks.enumerate(), |(task, (profiles, volumes))| {
            let (first, ends) = (task * CELLS_PER_TASK, |node: usize| [subdomain.node(node).x, places[node]]);
            let moves = |&cell: &usize| {
                piece
                    .corners_of(cell)
                    .iter()
                    .any(|&node| subdomain.node(node as usize).x != places[node as usize])
            };
            for (cell, (profile, volumes)) in (first..).zip(profiles.iter_mut().zip(&mut *volumes)) {
                let meets_another = |(_, other): (usize, Link)| {
                    !composition.are_alike(cell, other.cell()) && is_fluid(other.cell())
                };
                let at_interface = composition.can_mix()
                    && is_fluid(cell)
                    && (!composition.of(cell).is_empty() || links.neighbours(cell).any(meets_another));
                (profile.at_interface, profile.faces, volumes.old) =
                    (at_interface.into(), Zeroable::zeroed(), 0.0);
                if !moves(&cell) {
                    let content = subdomain.cell(cell).content();
                    profile.set_means(&content, &content.response(materials));
                }
            }
            let (mut batch, mut moved) =
                (Batch::<D, N>::empty(), (first..first + volumes.len()).filter(moves));
            dispatch!(subdomain.instructions(), simd => while batch.refill(piece, &mut moved, ends) {
                for range in LaneRange::all(simd) {
                    let [old, new] = &batch.corners(range);
                    let (regions, Volumes { old: before, new: after, shift }) =
                        &swept::measure([old, new], subdomain.options().axisymmetric);
                    let axes = &Frame::new(old, &[before.zero(); N]).gradients;
                    for (lane, &cell) in batch.cells(range).iter().enumerate() {
                        let (profile, content) =
                            (&mut profiles[cell - first], subdomain.cell(cell).content());
                        volumes[cell - first] = Volumes {
                            old: before.numbers()[lane],
                            new: after.numbers()[lane],
                            shift: in_lane(shift, lane),
                        };
                        for (face, _) in links.neighbours(cell) {
                            profile.faces[face] = Region {
                                volume: regions[face].volume.numbers()[lane],
                                moment: in_lane(&regions[face].moment, lane),
                            };
                        }
                        let (eos, axes): (_, [_; D]) =
                            (content.response(materials), each!(d => in_lane(&axes[d], lane)));
                        profile.set_means(&content, &eos);
                        profile.set_gradients(&content, &eos, |slope| {
                            gradient(&axes, slope)
                        });
                    }
                }
            });
        });
    }

    /// Shares out the swept regions of mixed cells among their materials.
    pub fn divide<const N: usize>(
        &self,
        piece: &Piece,
        links: &Links,
        composition: &mut Composition,
        subdomain: &Subdomain<D, N>,
        scratch: &mut [Vec<Part>],
    ) {
        let known = &*composition;
        for_each(scratch, |cell, parts| {
            parts.clear();
            if self.volumes[cell].old == 0.0 || known.of(cell).is_empty() {
                return;
            }
            let frame = Frame::new(&subdomain.cell(cell).corners(), &[1.0 / N as f64; N]);
            let slabs = each!(face => {
                let (region, axis) = (self.profiles[cell].faces[face], face / 2 % D);
                let (volume, depth) = (
                    region.volume.max(0.0),
                    (region.volume / self.volumes[cell].old).clamp(f64::EPSILON, 1.0),
                );
                let centroid = (region.moment * volume.recip()).in_basis(&frame.gradients);
                let across = if face % 2 == 1 { 1.0 - 0.5 * depth } else { 0.5 * depth };
                let middle = Vector(each!(d => if d == axis {
                    across
                } else {
                    0.5 + 0.5 * centroid[d].clamp(-0.5, 0.5)
                }));
                Slab { volume, middle, size: Vector(each!(d => if d == axis { depth } else { 1.0 })) }
            });
            let gradient = |material: u16| {
                let at_node = |j: usize| {
                    let corners = links.around(piece.corners[cell][j] as usize);
                    corners
                        .iter()
                        .map(|corner| known.fraction(corner.cell(), material, |part| part.volume))
                        .sum::<f64>()
                        / corners.len() as f64
                };
                let fractions: [f64; N] = each!(j => at_node(j));
                Vector::<f64, D>(each!(d => (0..N)
                    .map(|j| if j >> d & 1 == 1 { fractions[j] } else { -fractions[j] })
                    .sum()))
            };
            parts.extend(known.of(cell));
            divide_outflow(parts, &slabs, gradient);
        });
        for (divided, parts) in scratch.iter_mut().zip(&mut composition.parts) {
            parts.iter_mut().for_each(|part| part.outflow = [0.0; 6]);
            divided.drain(..).zip(parts).for_each(|(divided, part)| *part = divided);
        }
    }

    pub fn describe_solids<const N: usize>(
        &mut self,
        links: &Links,
        composition: &Composition,
        subdomain: &Subdomain<D, N>,
        peers: &mut impl Peers,
    ) {
        let frame = |cell: usize| Frame::new(&subdomain.cell(cell).corners(), &subdomain.cell(cell).shares());
        for_each(&mut self.solids[..links.own], |cell, solid| {
            let (Content { deviator, deviator_slopes, history, .. }, frame) =
                (subdomain.cell(cell).content(), frame(cell));
            let gradient = Deviator(deviator_slopes.0.map(|slope| frame.gradient(slope)));
            *solid = SolidProfile { deviator, gradient, history, strain_gradient: Vector::ZERO };
        });
        share(&mut self.solids, peers);
        for cell in (0..links.own).filter(|&cell| self.volumes[cell].old != 0.0) {
            let mut strains = [None; 6];
            for (face, other) in
                links.neighbours(cell).filter(|(_, other)| composition.are_alike(cell, other.cell()))
            {
                strains[face] = Some(self.solids[other.cell()].history.plastic_strain);
            }
            self.solids[cell].strain_gradient =
                frame(cell).gradient(least_slope(self.solids[cell].history.plastic_strain, strains));
        }
        share(&mut self.solids, peers);
    }
}
