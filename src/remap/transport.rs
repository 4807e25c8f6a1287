//! One pass: every face gives the region that it sweeps to the cell on its other side.

use super::batch::{Batch, in_lane};
use super::composition::{Composition, main_material};
use super::constants::LEAST_PART;
use super::interface::{Slab, divide_outflow};
use super::links::{Link, Links};
use super::mixture::{self, Part, total};
use super::profile::{Amount, Flux, Primitive, Profile};
use super::records::{Peers, for_each, in_runs, share, width_of};
use super::solid::{Gains, SolidProfile, least_slope};
use super::swept::{self, Region, Volumes};
use super::update::{self, Projection};
use super::zalesak::Prospect;
use crate::mesh::Piece;
use crate::physics::Material;
use crate::physics::eos::{EquationOfState, LocalGas};
use crate::scheme::cell::Motion;
use crate::scheme::deviator::Deviator;
use crate::scheme::element::component;
use crate::scheme::fields::{Conserved, Record};
use crate::scheme::frame::Frame;
use crate::scheme::means::specific_volume;
use crate::simd::{LaneRange, Real, Vector, dispatch, each, zeroed_vec};
use crate::sweeps::{Content, Subdomain};
use crate::system::team;
use bytemuck::Zeroable;

/// What a pass keeps between its parts.
pub struct Transport<const D: usize, const N: usize> {
    materials: Vec<Material>,
    /// Where the nodes go.
    places: Vec<Vector<f64, D>>,
    /// These three have the ghosts' too. The second is empty in a run without solids.
    profiles: Vec<Profile<D>>,
    solids: Vec<SolidProfile<D>>,
    allowed: Vec<[f64; 6]>,
    /// Its old volume is zero if a cell stays as it is.
    volumes: Vec<Volumes<f64, D>>,
    /// The cells' next parts, in a run whose materials can mix.
    parts: Vec<Vec<Part>>,
}

/// What a pass reads.
#[derive(Clone, Copy)]
struct Scene<'a, const D: usize> {
    links: &'a Links,
    composition: &'a Composition,
    profiles: &'a [Profile<D>],
}

impl<const D: usize> Scene<'_, D> {
    /// What leaves a cell through a face, and then what enters: each with its sign, its donor and the donor's face.
    /// Rounding may give both or neither.
    #[inline(always)]
    fn for_each_flux(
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
    fn next_parts(&self, cell: usize, volume: f64, parts: &mut Vec<Part>) {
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

impl<const D: usize, const N: usize> Transport<D, N> {
    pub const WIDEST_MESSAGE: usize = width_of::<Profile<D>>() + width_of::<SolidProfile<D>>();

    pub fn new(links: &Links, piece: &Piece, composition: &Composition, subdomain: &Subdomain<D, N>) -> Self {
        Self {
            materials: subdomain.materials().into(),
            places: zeroed_vec(piece.node_ids.len()),
            profiles: zeroed_vec(links.with_ghosts),
            solids: zeroed_vec(if subdomain.options().solid { links.with_ghosts } else { 0 }),
            allowed: zeroed_vec(links.with_ghosts),
            volumes: zeroed_vec(links.own),
            parts: vec![Vec::new(); if composition.can_mix() { links.own } else { 0 }],
        }
    }

    pub fn materials(&self) -> &[Material] {
        &self.materials
    }

    /// `next` gives a node's place after the pass from that before it.
    pub fn aim(
        &mut self,
        subdomain: &Subdomain<D, N>,
        next: impl Fn(usize, Vector<f64, D>) -> Vector<f64, D> + Sync,
    ) {
        for_each(&mut self.places, |node, place| *place = next(node, subdomain.node(node).x));
    }

    /// Mixed cells must be relaxed afterwards.
    pub fn pass(
        &mut self,
        piece: &Piece,
        links: &Links,
        composition: &mut Composition,
        subdomain: &mut Subdomain<D, N>,
        peers: &mut impl Peers,
    ) {
        composition.share(peers);
        self.describe(piece, links, composition, subdomain);
        share(&mut self.profiles, peers);
        if composition.can_mix() {
            self.divide(piece, links, composition, subdomain);
            composition.share(peers);
        }
        if !self.solids.is_empty() {
            self.describe_solids(links, composition, subdomain, peers);
        }
        self.limit(links, composition, subdomain);
        share(&mut self.allowed, peers);

        let (scene, axisymmetric) =
            (Scene { links, composition, profiles: &self.profiles }, subdomain.options().axisymmetric);
        subdomain.change_cells(
            |cell| self.volumes[cell].old != 0.0,
            |cell, content| {
                self.update(
                    scene,
                    cell,
                    &each!(j => self.places[piece.corners[cell][j] as usize]),
                    axisymmetric,
                    content,
                )
            },
        );
        for (node, &x) in self.places.iter().enumerate() {
            subdomain.set_node(node, Motion { x, ..subdomain.node(node) });
        }
        subdomain.spread_masses(|cell| self.volumes[cell].old != 0.0);
        for (cell, parts) in self.parts.iter_mut().enumerate().filter(|(_, parts)| !parts.is_empty()) {
            composition.main[cell] = main_material(parts);
            composition.parts[cell].clear();
            if parts.len() > 1 {
                std::mem::swap(parts, &mut composition.parts[cell])
            } else {
                (*parts, composition.parts[cell]) = Default::default()
            }
        }
    }

    fn describe(
        &mut self,
        piece: &Piece,
        links: &Links,
        composition: &Composition,
        subdomain: &Subdomain<D, N>,
    ) {
        const CELLS_PER_TASK: usize = 256;
        let (materials, places) = (&self.materials, &self.places);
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
                (Batch::<D, N>::empty(), (first..first + profiles.len()).filter(moves));
            dispatch!(subdomain.instructions(), simd => while batch.refill(piece, &mut moved, ends) {
                for range in LaneRange::all(simd) {
                    let [old, new] = &batch.corners(range);
                    let (regions, Volumes { old: before, new: after, shift }) = &swept::measure([old, new], subdomain.options().axisymmetric);
                    let axes = &Frame::new(old, &[before.zero(); N]).gradients;
                    for (lane, &cell) in batch.cells(range).iter().enumerate() {
                        let (profile, content) = (&mut profiles[cell - first], subdomain.cell(cell).content());
                        volumes[cell - first] = Volumes { old: before.numbers()[lane], new: after.numbers()[lane], shift: in_lane(shift, lane) };
                        for (face, _) in links.neighbours(cell) {
                            profile.faces[face] = Region { volume: regions[face].volume.numbers()[lane], moment: in_lane(&regions[face].moment, lane) };
                        }
                        let (eos, axes): (_, [_; D]) = (content.response(materials), each!(d => in_lane(&axes[d], lane)));
                        profile.set_means(&content, &eos);
                        profile.set_gradients(&content, &eos, |slope| Vector(each!(a => slope.dot(Vector(component(&axes, a))))));
                    }
                }
            });
        });
    }

    /// Shares out the swept regions of mixed cells among their materials.
    fn divide(
        &mut self,
        piece: &Piece,
        links: &Links,
        composition: &mut Composition,
        subdomain: &Subdomain<D, N>,
    ) {
        let known = &*composition;
        for_each(&mut self.parts, |cell, parts| {
            parts.clear();
            if self.volumes[cell].old == 0.0 || known.of(cell).is_empty() {
                return;
            }
            let frame = Frame::new(&subdomain.cell(cell).corners(), &[1.0 / N as f64; N]);
            let slabs = each!(face => {
                let (region, axis) = (self.profiles[cell].faces[face], face / 2 % D);
                let (volume, depth) = (region.volume.max(0.0), (region.volume / self.volumes[cell].old).clamp(f64::EPSILON, 1.0));
                let centroid = (region.moment * volume.recip()).in_basis(&frame.gradients);
                let across = if face % 2 == 1 { 1.0 - 0.5 * depth } else { 0.5 * depth };
                let middle = Vector(each!(d => if d == axis { across } else { 0.5 + 0.5 * centroid[d].clamp(-0.5, 0.5) }));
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
                Vector::<f64, D>(
                    each!(d => (0..N).map(|j| if j >> d & 1 == 1 { fractions[j] } else { -fractions[j] }).sum()),
                )
            };
            parts.extend(known.of(cell));
            divide_outflow(parts, &slabs, gradient);
        });
        for (divided, parts) in self.parts.iter_mut().zip(&mut composition.parts) {
            parts.iter_mut().for_each(|part| part.outflow = [0.0; 6]);
            divided.drain(..).zip(parts).for_each(|(divided, part)| *part = divided);
        }
    }

    fn describe_solids(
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

    /// Finds what each cell allows, and the next parts of those at an interface.
    fn limit(&mut self, links: &Links, composition: &Composition, subdomain: &Subdomain<D, N>) {
        let (scene, volumes, materials) =
            (Scene { links, composition, profiles: &self.profiles }, &self.volumes, &self.materials);
        for_each(&mut self.parts, |cell, parts| {
            if volumes[cell].old != 0.0 && scene.profiles[cell].at_interface != 0.0 {
                scene.next_parts(cell, volumes[cell].old, parts);
            }
        });
        in_runs(&mut self.allowed[..links.own], |first, run| {
            run.fill([0.0; 6]);
            for (cell, allowed) in (first..).zip(run).filter(|(cell, _)| volumes[*cell].old != 0.0) {
                let (own, mass) = (&scene.profiles[cell], subdomain.cell(cell).mass());
                let low = Amount::moving(mass, mass * own.e, Vector(own.mean.u));
                let mut prospect =
                    Prospect { volume: volumes[cell].new, low, corrections: Zeroable::zeroed() };
                for (face, other) in links.neighbours(cell) {
                    scene.for_each_flux(
                        cell,
                        face,
                        other,
                        #[inline(always)]
                        |flux, sign, _, _| {
                            prospect.low.add(&flux.low, sign);
                            prospect.corrections[face].add(&flux.correction, sign);
                        },
                    );
                }
                let parts = self.parts.get(cell).map_or(&[][..], Vec::as_slice);
                let response = |nu: f64, e: f64| match parts {
                    [] => materials[usize::from(composition.main[cell])].eos.response(nu, e),
                    parts => mixture::stand_in(parts, materials).response(nu, e),
                };
                let at_interface = own.at_interface != 0.0;
                let others = links.neighbours(cell).map(|(_, other)| other.cell());
                let around = others
                    .filter(|&other| at_interface || composition.main[other] == composition.main[cell])
                    .chain([cell]);
                *allowed = prospect.allowed(around.map(|cell| &scene.profiles[cell]), at_interface, response);
            }
        });
    }

    /// `x` are the cell's new corners.
    fn update(
        &self,
        scene: Scene<D>,
        cell: usize,
        x: &[Vector<f64, D>; N],
        axisymmetric: bool,
        content: &mut Content<D, N>,
    ) {
        let (own, volumes, projection) =
            (&scene.profiles[cell], &self.volumes[cell], Projection::new(x, content));
        let mut amount = Amount {
            mass: content.mass,
            momentum: Vector(content.mean.u) * content.mass,
            energy: content.mean.tau * content.mass,
        };
        let Primitive { density, pressure, u } = own.gradient;
        let mut slopes = Primitive {
            density: projection.slope(density),
            pressure: projection.slope(pressure),
            u: each!(a => projection.slope(u[a])),
        };
        let mut moments = Primitive::<Vector<f64, D>, D>::zeroed();
        let (solid, mut gains) = (self.solids.get(cell), Gains::zeroed());
        if let Some(solid) = solid {
            content.deviator_slopes = Deviator(solid.gradient.0.map(|gradient| projection.slope(gradient)));
        }
        for (face, other) in scene.links.neighbours(cell) {
            let (theirs, mut gained) = (&scene.profiles[other.cell()], None);
            let allowed = self.allowed[cell][face].min(self.allowed[other.cell()][other.index()]);
            scene.for_each_flux(
                cell,
                face,
                other,
                #[inline(always)]
                |flux, sign, donor, its_face| {
                    gained = (sign > 0.0).then_some(flux.low.mass);
                    let mut limited = flux.low;
                    limited.add(&flux.correction, allowed);
                    amount.add(&limited, sign);
                    if let Some(solid) = solid {
                        let profile = &scene.profiles[donor];
                        gains.add(
                            solid,
                            &self.solids[donor],
                            sign * limited.mass,
                            profile.faces[its_face].moment * (sign * profile.mean.density),
                        );
                    }
                },
            );
            let Some(gained) = gained else { continue };
            if own.at_interface != 0.0 {
                // Where densities differ a projection would give the heavy fluid the light one's noise, which then grows.
                let share = gained / (content.mass + gained);
                for a in 0..D {
                    slopes.u[a] += (projection.slope(theirs.gradient.u[a]) - slopes.u[a]) * share;
                }
                let share = theirs.faces[other.index()].volume / volumes.new;
                slopes.pressure += (projection.slope(theirs.gradient.pressure) - slopes.pressure) * share;
                continue;
            }
            let inflow = projection.inflow(face, [&theirs.faces[other.index()], &own.faces[face]], volumes);
            let (means, gradients) = ([&theirs.mean, &own.mean], [&theirs.gradient, &own.gradient]);
            moments.density +=
                projection.moments(&inflow, each!(k => means[k].density), each!(k => gradients[k].density));
            moments.pressure +=
                projection.moments(&inflow, each!(k => means[k].pressure), each!(k => gradients[k].pressure));
            for a in 0..D {
                moments.u[a] +=
                    projection.moments(&inflow, each!(k => means[k].u[a]), each!(k => gradients[k].u[a]));
            }
            for k in (0..Deviator::<f64, D>::FIELDS).filter(|_| solid.is_some()) {
                let pair = [&self.solids[other.cell()], &self.solids[cell]];
                content.deviator_slopes.0[k] += projection.change(projection.moments(
                    &inflow,
                    pair.map(|solid| solid.deviator.0[k]),
                    pair.map(|solid| solid.gradient.0[k]),
                ));
            }
        }
        slopes.density += projection.change(moments.density);
        slopes.pressure += projection.change(moments.pressure);
        slopes.u = each!(a => slopes.u[a] + projection.change(moments.u[a]));

        let Amount { mass, momentum, energy } = amount;
        content.mass = mass;
        content.mean = Conserved {
            nu: specific_volume(x, mass, axisymmetric),
            u: (momentum * mass.recip()).0,
            tau: energy / mass,
        };
        if solid.is_some() {
            gains.apply(content);
        }
        if let Some(parts) = self.parts.get(cell).filter(|parts| !parts.is_empty()) {
            (content.material, slopes.density) = (main_material(parts), Vector::ZERO);
            content.own_eos =
                if parts.len() > 1 { mixture::stand_in(parts, &self.materials) } else { LocalGas::zeroed() };
        }
        update::set_slopes(content, &slopes, &content.response(&self.materials));
    }
}
