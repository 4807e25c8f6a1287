//! What a cell reports. Field files, subcell files, their indexes and the gauges follow from this list.

use super::deviator::Deviator;
use super::fields::{Conserved, History};
use crate::deck::Settings;
use crate::physics::Material;
use crate::physics::strength::StrengthModel;
use crate::simd::Vector;

/// The state of a cell, or of one of its subcells.
#[derive(Clone, Copy)]
pub struct Reading<const D: usize> {
    pub state: Conserved<f64, D>,
    pub pressure: f64,
    pub mass: f64,
    /// These are zero where a cell has none.
    pub deviator: Deviator<f64, D>,
    pub history: History<f64, D>,
    pub temperature: f64,
}

#[derive(Clone, Copy)]
pub struct Quantity<const D: usize> {
    pub name: &'static str,
    /// None for a scalar.
    pub components: &'static [&'static str],
    /// Of one component.
    pub value: fn(&Reading<D>, usize) -> f64,
    /// Whether gauges record it.
    pub gauged: bool,
}

impl<const D: usize> Quantity<D> {
    /// In the order of the gauges' columns, so new ones go last.
    pub fn all(settings: &Settings) -> Vec<Self> {
        let scalar = |name, value| Self { name, components: &[], value, gauged: true };
        let any = |has: fn(&Material) -> bool| settings.materials.values().any(has);
        let mut all = vec![
            scalar("density", |cell, _| cell.state.nu.recip()),
            scalar("pressure", |cell, _| cell.pressure),
            Self {
                components: &["x", "y", "z"],
                ..scalar("velocity", |cell, a| Vector(cell.state.u).in_3d()[a])
            },
            scalar("specific_internal_energy", |cell, _| cell.state.internal_energy()),
            Self { gauged: false, ..scalar("mass", |cell, _| cell.mass) },
        ];
        if any(Material::has_strength) {
            let components = &["xx", "yy", "zz", "xy", "yz", "xz"];
            all.push(Self { components, ..scalar("stress_deviator", |cell, k| cell.deviator.in_full()[k]) });
            all.push(scalar("von_mises_stress", |cell, _| cell.deviator.von_mises()));
            all.push(scalar("plastic_strain", |cell, _| cell.history.plastic_strain));
        }
        if any(|material| material.strength.thermal().is_some()) {
            all.push(scalar("temperature", |cell, _| cell.temperature));
        }
        if any(|material| material.spall_stress.is_some()) {
            all.push(scalar("damage", |cell, _| cell.history.damage));
        }
        all
    }

    pub fn width(&self) -> usize {
        self.components.len().max(1)
    }

    pub fn component_names(&self) -> Vec<String> {
        match self.components {
            [] => vec![self.name.into()],
            components => components.iter().map(|component| format!("{}_{component}", self.name)).collect(),
        }
    }

    pub fn values(&self, reading: Reading<D>) -> impl Iterator<Item = f64> {
        (0..self.width()).map(move |component| (self.value)(&reading, component))
    }
}
