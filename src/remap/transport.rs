//! One pass: every face gives the region that it sweeps to the cell on its other side.

use super::composition::{Composition, main_material};
use super::description::Description;
use super::links::Links;
use super::mixture::{self, Part};
use super::profile::{Amount, Profile};
use super::records::{Peers, for_each, in_runs, share, width_of};
use super::scene::Scene;
use super::solid::SolidProfile;
use super::update::Updater;
use super::zalesak::Prospect;
use crate::mesh::Piece;
use crate::physics::Material;
use crate::physics::eos::EquationOfState;
use crate::scheme::cell::Motion;
use crate::simd::{Vector, each, zeroed_vec};
use crate::sweeps::Subdomain;
use bytemuck::Zeroable;

/// What a pass keeps between its parts.
pub struct Transport<const D: usize, const N: usize> {
    materials: Vec<Material>,
    before: Description<D>,
    /// For each cell and ghost, the share of each face's correction that it can take.
    allowed: Vec<[f64; 6]>,
    /// The cells' next parts, in a run whose materials can mix.
    parts: Vec<Vec<Part>>,
}

impl<const D: usize, const N: usize> Transport<D, N> {
    pub const WIDEST_MESSAGE: usize = width_of::<Profile<D>>() + width_of::<SolidProfile<D>>();

    pub fn new(links: &Links, piece: &Piece, composition: &Composition, subdomain: &Subdomain<D, N>) -> Self {
        Self {
            materials: subdomain.materials().into(),
            allowed: zeroed_vec(links.with_ghosts),
            before: Description::new(links, piece, subdomain.options().solid),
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
        for_each(&mut self.before.places, |node, place| *place = next(node, subdomain.node(node).x));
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
        self.before.describe(piece, links, composition, subdomain);
        share(&mut self.before.profiles, peers);
        if composition.can_mix() {
            self.before.divide(piece, links, composition, subdomain, &mut self.parts);
            composition.share(peers);
        }
        if !self.before.solids.is_empty() {
            self.before.describe_solids(links, composition, subdomain, peers);
        }
        self.limit(links, composition, subdomain);
        share(&mut self.allowed, peers);

        let Self { materials, before, allowed, parts } = &*self;
        let (scene, axisymmetric) =
            (Scene { links, composition, profiles: &before.profiles }, subdomain.options().axisymmetric);
        let updater = Updater { scene, before, allowed, parts, materials, axisymmetric };
        let new_corners = |cell: usize| each!(j => before.places[piece.corners[cell][j] as usize]);
        subdomain.change_cells(
            |cell| before.volumes[cell].old != 0.0,
            |cell, content| updater.update(cell, &new_corners(cell), content),
        );
        for (node, &x) in self.before.places.iter().enumerate() {
            subdomain.set_node(node, Motion { x, ..subdomain.node(node) });
        }
        subdomain.spread_masses(|cell| self.before.volumes[cell].old != 0.0);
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

    /// Finds what each cell allows, and the next parts of those at an interface.
    fn limit(&mut self, links: &Links, composition: &Composition, subdomain: &Subdomain<D, N>) {
        let (scene, volumes, materials) = (
            Scene { links, composition, profiles: &self.before.profiles },
            &self.before.volumes,
            &self.materials,
        );
        for_each(&mut self.parts, |cell, parts| {
            if volumes[cell].old != 0.0 && scene.profiles[cell].at_interface != 0.0 {
                scene.next_parts(cell, volumes[cell].old, parts);
            }
        });
        in_runs(&mut self.allowed[..links.own], |first, run| {
            run.fill([0.0; 6]);
            for (cell, allowed) in (first..).zip(run).filter(|(cell, _)| volumes[*cell].old != 0.0) {
                scene.prefetch_after(cell);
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
}
