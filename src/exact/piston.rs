//! A steady piston on an elastic-plastic solid, from the jump conditions in uniaxial strain.
//!
//! An elastic precursor takes the solid to its yield point, and a plastic shock follows. A slow piston makes only
//! the first, and a fast one a single shock that has overtaken it.

use super::Flow;
use crate::physics::eos::{Eos, EquationOfState};
use crate::physics::strength::Linear;

pub struct Piston {
    rest: Flow,
    /// Each front's speed and the state behind it, the first front first.
    fronts: Vec<(f64, Flow)>,
}

#[derive(Clone, Copy)]
struct State {
    nu: f64,
    e: f64,
    u: f64,
    /// −S_xx.
    support: f64,
    /// Of the front that led to it.
    speed: f64,
}

struct Solid<'a> {
    eos: &'a Eos,
    strength: &'a Linear,
    nu: f64,
}

impl Solid<'_> {
    /// The state of volume `nu` behind a front that runs into `ahead`. Not a number beyond the strongest shock.
    fn behind(&self, ahead: State, nu: f64) -> State {
        let &Linear { shear_modulus, yield_stress, hardening } = self.strength;
        let elastic = 2.0 * shear_modulus * (self.nu / nu).ln();
        let plastic_strain = (elastic - yield_stress).max(0.0) / (3.0 * shear_modulus + hardening);
        let support = 2.0 / 3.0 * elastic.min(yield_stress + hardening * plastic_strain.max(0.0));
        let (before, loss, unheated) = (
            self.eos.pressure(ahead.nu, ahead.e) + ahead.support,
            ahead.nu - nu,
            self.eos.response(nu, ahead.e),
        );
        let heating = 0.5 * unheated.dp_de * loss;
        let stress = (unheated.pressure + support + heating * before) / (1.0 - heating);
        let flux = if unheated.volume_margin > 0.0 && heating < 1.0 {
            ((stress - before) / loss).sqrt()
        } else {
            f64::NAN
        };
        State {
            nu,
            e: ahead.e + 0.5 * (stress + before) * loss,
            u: ahead.u + flux * loss,
            support,
            speed: ahead.u + flux * ahead.nu,
        }
    }

    fn driven(&self, ahead: State, speed: f64) -> State {
        let (mut dense, mut light) = (0.0_f64, ahead.nu);
        for _ in 0..100 {
            let middle = dense.midpoint(light);
            *(if self.behind(ahead, middle).u < speed { &mut light } else { &mut dense }) = middle;
        }
        self.behind(ahead, light)
    }
}

impl Piston {
    pub fn new(eos: &Eos, strength: &Linear, density: f64, pressure: f64, speed: f64) -> Self {
        let (nu, flow) = (density.recip(), |state: State| Flow {
            density: state.nu.recip(),
            velocity: state.u,
            pressure: eos.pressure(state.nu, state.e),
            energy: Some(state.e),
        });
        let (solid, rest) = (
            Solid { eos, strength, nu },
            State { nu, e: eos.energy(nu, pressure), u: 0.0, support: 0.0, speed: 0.0 },
        );
        let precursor =
            solid.behind(rest, nu * (-0.5 * strength.yield_stress / strength.shear_modulus).exp());
        let split = (precursor.u < speed)
            .then(|| solid.driven(precursor, speed))
            .filter(|shock| shock.speed < precursor.speed);
        let states = split.map_or_else(|| vec![solid.driven(rest, speed)], |shock| vec![precursor, shock]);
        Self {
            rest: flow(rest),
            fronts: states.into_iter().map(|state| (state.speed, flow(state))).collect(),
        }
    }

    /// `distance` is from where the piston started.
    pub(super) fn at(&self, distance: f64, time: f64) -> Flow {
        self.fronts.iter().rfind(|(speed, _)| distance < speed * time).map_or(self.rest, |front| front.1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::physics::eos::MieGruneisen;

    fn copper(speed: f64) -> Vec<(f64, Flow)> {
        let eos = Eos::MieGruneisen(MieGruneisen { rho0: 8930.0, c0: 3940.0, s: 1.49, gamma0: 2.0 });
        Piston::new(
            &eos,
            &Linear { shear_modulus: 45e9, yield_stress: 90e6, hardening: 0.0 },
            8930.0,
            0.0,
            speed,
        )
        .fronts
    }

    #[test]
    fn copper_has_the_known_waves() {
        let [(first, elastic), (second, plastic)] = copper(20.0)[..] else { panic!("expected two fronts") };
        for (found, known) in
            [(first, 4722.18), (second, 3976.95), (elastic.velocity, 4.7198), (plastic.pressure, 681.59e6)]
        {
            assert!((found / known - 1.0).abs() < 2e-5, "{found} is not {known}");
        }
    }

    #[test]
    fn a_slow_piston_makes_a_sound_wave_and_a_fast_one_a_fluids_shock() {
        for (speed, expected) in
            [(1e-3, (3940f64.powi(2) + 60e9 / 8930.0).sqrt()), (2000.0, 3940.0 + 1.49 * 2000.0)]
        {
            let [(front, _)] = copper(speed)[..] else { panic!("expected one front") };
            assert!((front / expected - 1.0).abs() < 1e-3, "{front} is not {expected}");
        }
    }
}
