//! Finds the solid that a piston drives, and where the piston starts.

use super::{Fit, forwards, overridden, probe_lattice};
use crate::deck::{self, Boundary, Deck, Formula, Geometry};
use crate::exact::piston::Piston;
use crate::exact::{Domain, Kind, Symmetry};
use crate::math::space::{dot, length, padded, scaled, unit};
use crate::physics::strength::{Elastic, Linear, Strength};

pub(in crate::exact) fn piston(deck: &Deck, keys: &deck::Exact, domain: &Domain) -> Fit<Kind> {
    let probes = probe_lattice(deck, domain)?;
    let solid = &probes[0];
    let is_other = |probe: &super::Probe| {
        probe.material != solid.material || !probe.same_matter(solid) || length(probe.velocity) > 0.0
    };
    if !deck.deposits.is_empty()
        || probes.iter().any(is_other)
        || deck.regions.iter().any(|region| region.stress_deviator.is_some())
    {
        return Err(
            "the piston's solution needs one uniform solid at rest, without deposits or a prestress".into()
        );
    }
    let strength = match deck.materials[solid.material].strength {
        Strength::Linear(ref linear) => linear.clone(),
        Strength::Elastic(Elastic { shear_modulus }) => {
            Linear { shear_modulus, yield_stress: 1e3 * shear_modulus, hardening: 0.0 }
        }
        _ => return Err("the piston's solution needs the strength model `linear` or `elastic`".into()),
    };
    let steady = |boundary: &Boundary| match boundary {
        Boundary::Piston { velocity } => velocity.iter().map(Formula::constant).collect::<Option<Vec<_>>>(),
        _ => None,
    };
    let velocity = deck
        .boundaries
        .values()
        .filter_map(steady)
        .map(|parts| padded(&parts))
        .find(|&velocity| length(velocity) > 0.0);
    let velocity = velocity.ok_or("the piston's solution needs a piston with a constant velocity")?;
    let (direction, corners) = (unit(velocity), domain.faces.iter().flat_map(|face| face.0));
    let start =
        -domain.ranks.max(corners.map(|corner| -dot(corner, direction)).fold(f64::NEG_INFINITY, f64::max));
    let found =
        Symmetry { geometry: Geometry::Planar, centre: scaled(direction, start), axis: forwards(direction) };
    match overridden(found, deck, keys, domain)? {
        symmetry if symmetry.geometry != Geometry::Planar => Err("the piston's solution is planar".into()),
        symmetry => Ok(Kind::Piston(
            Piston::new(solid.eos, &strength, solid.density, solid.pressure, length(velocity)),
            symmetry,
            direction,
        )),
    }
}
