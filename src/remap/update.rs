//! The last part of a pass: a cell takes its limited fluxes, and gets new slopes.

use super::composition::main_material;
use super::description::Description;
use super::mixture::{self, Part};
use super::profile::{Amount, Primitive};
use super::projection::{self, Projection};
use super::scene::Scene;
use super::solid::Gains;
use crate::physics::Material;
use crate::physics::eos::LocalGas;
use crate::scheme::deviator::Deviator;
use crate::scheme::fields::{Conserved, Record};
use crate::scheme::means::specific_volume;
use crate::simd::{Vector, each};
use crate::sweeps::Content;
use bytemuck::Zeroable;

pub struct Updater<'a, const D: usize> {
    pub scene: Scene<'a, D>,
    pub before: &'a Description<D>,
    /// The share of each face's correction that each cell can take.
    pub allowed: &'a [[f64; 6]],
    /// The cells' next parts.
    pub parts: &'a [Vec<Part>],
    pub materials: &'a [Material],
    pub axisymmetric: bool,
}

impl<const D: usize> Updater<'_, D> {
    /// `x` are the cell's new corners.
    pub fn update<const N: usize>(&self, cell: usize, x: &[Vector<f64, D>; N], content: &mut Content<D, N>) {
        let Self { scene, axisymmetric, .. } = *self;
        scene.prefetch_after(cell);
        let (own, volumes, projection) =
            (&scene.profiles[cell], &self.before.volumes[cell], Projection::new(x, content));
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
        let (solid, mut gains) = (self.before.solids.get(cell), Gains::zeroed());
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
                            &self.before.solids[donor],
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
                let pair = [&self.before.solids[other.cell()], &self.before.solids[cell]];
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
                if parts.len() > 1 { mixture::stand_in(parts, self.materials) } else { LocalGas::zeroed() };
        }
        projection::set_slopes(content, &slopes, &content.response(self.materials));
    }
}
