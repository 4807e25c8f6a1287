//! Finds a converging shock's gas and radius, and its strength from the piston that drives it.

use super::{COLD, Fit, overridden, probe_lattice};
use crate::deck::{self, Boundary, Deck, Geometry};
use crate::exact::guderley::{Guderley, STIFFEST_GAS, Start};
use crate::exact::{Domain, Kind, Symmetry};
use crate::math::space::{along_axis, dot, length, padded};

pub(in crate::exact) fn guderley(deck: &Deck, keys: &deck::Exact, domain: &Domain) -> Fit<Kind> {
    let is_ball = domain.dim == 3 || deck.mesh.is_axisymmetric();
    let geometry = if is_ball { Geometry::Spherical } else { Geometry::Cylindrical };
    let symmetry =
        overridden(Symmetry { geometry, centre: [0.0; 3], axis: along_axis(2) }, deck, keys, domain)?;
    let probes = probe_lattice(deck, domain)?;
    let (gas, gamma) = (&probes[0], probes[0].ideal_gamma("Guderley's solution")?);
    if symmetry.dimensions() == 1 || gamma > STIFFEST_GAS {
        return Err(format!(
            "Guderley's solution is for a cylinder or a sphere, and a gamma of at most {STIFFEST_GAS}"
        ));
    }
    if !deck.deposits.is_empty()
        || probes.iter().any(|probe| !probe.same_matter(gas) || length(probe.velocity) > 0.0)
    {
        return Err("Guderley's solution needs a uniform gas at rest, and no deposits".into());
    }

    let corners = domain.faces.iter().flat_map(|face| face.0);
    let radius = domain.ranks.max(corners.map(|corner| symmetry.coordinate(corner)).fold(0.0, f64::max));
    let outside = symmetry.point_at(radius);
    let speed = deck.boundaries.values().find_map(|boundary| {
        let Boundary::Piston { velocity } = boundary else { return None };
        Some(-dot(
            padded(&Vec::from_iter(velocity.iter().map(|part| part.eval(outside, 0.0)))),
            symmetry.direction(outside),
        ))
    });
    let Some(speed) = speed.filter(|&speed| speed > 0.0 && gas.pressure < COLD * gas.density * speed * speed)
    else {
        return Err("Guderley's solution needs a piston that starts inwards, far faster than sound".into());
    };
    let (dimensions, density, pressure) = (symmetry.dimensions(), gas.density, gas.pressure);
    let flow = Guderley::new(Start { dimensions, gamma, density, pressure, radius, speed });
    match flow.collapse_time() {
        collapse if collapse > deck.time.end => Ok(Kind::Guderley(flow, symmetry)),
        collapse => Err(format!(
            "Guderley's solution ends before time.end, when the shock reaches the centre at t = {collapse:.6e}"
        )),
    }
}
