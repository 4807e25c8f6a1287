//! Finds a blast's gas, symmetry and energy.

use super::{COLD, Fit, Probe, aligned_axis, extent, overridden, probe_lattice};
use crate::deck::{self, Deck, Geometry};
use crate::exact::sedov::Sedov;
use crate::exact::{Domain, Kind, Symmetry};
use crate::math::space::{Vector, along_axis, length, minus, padded};
use std::array::from_fn;

pub(in crate::exact) fn sedov(deck: &Deck, keys: &deck::Exact, domain: &Domain) -> Fit<Kind> {
    let centre = deck.deposits.first().map_or([0.0; 3], |deposit| padded(&deposit.at));
    let symmetry = overridden(box_symmetry(deck, domain, centre), keys, domain)?;
    let energy = match keys.energy {
        Some(energy) => energy,
        None => whole_space_energy(deck, domain, &symmetry)?,
    };

    let probes = probe_lattice(deck, domain)?;
    let radius = |probe: &Probe| length(symmetry.offset(probe.position));
    let ambient = probes.iter().fold(&probes[0], |a, b| if radius(b) > radius(a) { b } else { a });
    let gamma = ambient.ideal_gamma("Sedov's solution")?;
    // With `energy` given, a hot region near the centre may stand in for the deposit.
    let hot_radius = if keys.energy.is_some() { 0.25 * radius(ambient) } else { 0.0 };
    let differs = |probe: &&Probe| !probe.same_matter(ambient) || length(probe.velocity) > 0.0;
    if let Some(probe) = probes.iter().filter(|probe| radius(probe) >= hot_radius).find(differs) {
        return Err(format!(
            "Sedov's solution needs a uniform gas at rest, unlike that at {}",
            probe.place()
        ));
    }

    let blast = Sedov::new(symmetry.dimensions(), gamma, ambient.density, ambient.pressure, energy);
    let shock_pressure = blast.behind_shock(deck.time.end).pressure;
    if ambient.pressure > COLD * shock_pressure {
        return Err(format!(
            "Sedov's solution needs a cold gas, but the pressure {:.3e} is not small beside the shock's \
             {shock_pressure:.3e} at the end time",
            ambient.pressure
        ));
    }
    Ok(Kind::Sedov(blast, symmetry))
}

/// A blast spreads along the axes that have more than one cell.
fn box_symmetry(deck: &Deck, domain: &Domain, centre: Vector) -> Symmetry {
    let cells = deck.mesh.cells.as_ref().or(deck.mesh.cells_per_rank.as_ref());
    let (wide, thin): (Vec<_>, Vec<_>) =
        (0..3).partition(|&d| d < domain.dim && cells.is_none_or(|n| n[d] > 1));
    let (geometry, axis) = match wide[..] {
        [] => (Geometry::Planar, 0),
        [normal] => (Geometry::Planar, normal),
        [_, _] => (Geometry::Cylindrical, thin[0]),
        _ => (Geometry::Spherical, 2),
    };
    Symmetry { geometry, centre, axis: along_axis(axis) }
}

fn whole_space_energy(deck: &Deck, domain: &Domain, symmetry: &Symmetry) -> Fit<f64> {
    let negligible = 1e-9 * length(minus(domain.max, domain.min));
    let Some(first) = deck.deposits.first() else {
        return Err(
            "Sedov's solution needs a [[deposits]] entry, or the blast's energy as `exact.energy`".into()
        );
    };
    let together = |point: Vector| length(symmetry.offset(point)) <= negligible;
    let apart = |deposit: &deck::Deposit| {
        length(minus(symmetry.offset(padded(&deposit.at)), symmetry.offset(padded(&first.at)))) > negligible
    };
    if deck.deposits.iter().any(apart) {
        return Err("Sedov's solution is for one blast, but the deposits are in different places".into());
    }
    let Some(axis) = aligned_axis(symmetry.axis).or((symmetry.geometry == Geometry::Spherical).then_some(2))
    else {
        return Err("with an oblique `exact.axis`, give the blast's energy as `exact.energy`".into());
    };

    let in_corner = mapped_corners(deck).into_iter().any(together);
    let mut energy: f64 = deck.deposits.iter().map(|deposit| deposit.energy).sum();
    for d in 0..domain.dim {
        let spreads = match symmetry.geometry {
            Geometry::Planar => d == axis,
            Geometry::Cylindrical => d != axis,
            Geometry::Spherical => true,
        };
        let on_wall =
            [domain.min[d], domain.max[d]].iter().any(|w| (symmetry.centre[d] - w).abs() <= negligible);
        if !spreads {
            energy /= extent(domain, d);
        } else if on_wall || in_corner {
            energy *= 2.0;
        }
    }
    if energy > 0.0 { Ok(energy) } else { Err("Sedov's solution needs a deposit of positive energy".into()) }
}

/// The corners of a box that `mesh.map` has moved: once turned, they are not those of its bounding box.
fn mapped_corners(deck: &Deck) -> Vec<Vector> {
    let Some(map) = &deck.mesh.map else { return Vec::new() };
    let ends = [deck.mesh.min.as_deref(), deck.mesh.max.as_deref()];
    let end = |side: usize, d: usize| ends[side].map_or(side as f64, |end| end[d]);
    (0..1 << map.len())
        .map(|corner: usize| from_fn(|d| if d < map.len() { end(corner >> d & 1, d) } else { 0.0 }))
        .map(|corner| from_fn(|d| map.get(d).map_or(0.0, |formula| formula.eval(corner, 0.0))))
        .collect()
}
