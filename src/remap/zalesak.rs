//! Zalesak's limiter: the share of each face's correction that a cell can take.
//!
//! Each bound is a room that the corrections must not use up, whichever of them act.

use super::constants::{KINETIC_SLACK, USABLE_MARGIN};
use super::profile::{Amount, Profile};
use crate::physics::eos::Response;
use crate::simd::{Real, Vector, each};

/// A cell after the low-order fluxes, and what each face's correction would add to it.
pub struct Prospect<const D: usize> {
    pub volume: f64,
    pub low: Amount<D>,
    pub corrections: [Amount<D>; 6],
}

impl<const D: usize> Prospect<D> {
    /// `around` are the cell and its neighbours as they were, and `response` is the cell's equation of state. At an
    /// interface no correction brings mass or heat, and neighbours of other materials set no bounds.
    #[inline(always)]
    pub fn allowed<'a>(
        &self,
        around: impl Iterator<Item = &'a Profile<D>>,
        at_interface: bool,
        response: impl Fn(f64, f64) -> Response<f64>,
    ) -> [f64; 6] {
        // The standard ones also pass over what is not a number, which takes four times as long.
        let (min, max) = (<f64 as Real>::min, <f64 as Real>::max);
        let Self { volume, low: Amount { mass, momentum, energy }, ref corrections } = *self;
        let (u, density) = (momentum * mass.recip(), mass / volume);
        let e = energy / mass - 0.5 * u.dot(u);
        let (mut densities, mut energies, mut spread) = ([density; 2], [e; 2], 0.0_f64);
        for cell in around {
            let widened = |[least, most]: [f64; 2], value: f64| [min(least, value), max(most, value)];
            (densities, energies) = (widened(densities, cell.mean.density), widened(energies, cell.e));
            spread = max(spread, (Vector(cell.mean.u) - u).dot(Vector(cell.mean.u) - u));
        }

        // As seen from the cell: what each face brings in mass, momentum and heat.
        let masses: [f64; 6] = each!(face => corrections[face].mass);
        let pushes: [f64; 6] = each!(face => if face < 2 * D {
            (corrections[face].momentum - u * masses[face]).length()
        } else {
            0.0
        });
        let heats: [f64; 6] = each!(face => corrections[face].energy - u.dot(corrections[face].momentum)
            + 0.5 * u.dot(u) * masses[face]);
        // The pushes' kinetic energy comes out of the heat. By convexity, no more than this for each.
        let least_mass =
            (densities[0] * volume).max(mass - masses.iter().map(|mass| mass.abs()).sum::<f64>());
        let speed = 0.5 * pushes.iter().sum::<f64>() / least_mass;

        let (eos, mut allowed) = (response(density.recip(), e), [1.0_f64; 6]);
        let mut bound = |room: f64, costs: [f64; 6]| {
            let need: f64 = costs.iter().map(|&cost| max(cost, 0.0)).sum();
            if need > room {
                let share = room.max(0.0) / need;
                allowed =
                    each!(face => if costs[face] > 0.0 { min(allowed[face], share) } else { allowed[face] });
            }
        };
        let floor = e - eos.energy_margin - eos.energy_floor_slope / density;
        bound(
            USABLE_MARGIN * mass * eos.energy_margin,
            each!(face => floor * masses[face] + speed * pushes[face] - heats[face]),
        );
        bound(mass * spread.sqrt(), pushes);
        if !at_interface {
            let [least, most] = [energies[0] - KINETIC_SLACK * spread, energies[1] + KINETIC_SLACK * spread];
            bound(mass - densities[0] * volume, masses.map(|mass| -mass));
            bound(densities[1] * volume - mass, masses);
            bound(
                mass * (e - least),
                each!(face => least * masses[face] + speed * pushes[face] - heats[face]),
            );
            bound(mass * (most - e), each!(face => heats[face] - most * masses[face]));
        }
        allowed
    }
}
