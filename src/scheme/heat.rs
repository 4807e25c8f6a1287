//! Part of steps 9, 10 and 12: shocked cells exchange heat at their nodes (Noh 1987).
//!
//! A shock heats cells unevenly where it starts, and where it runs along the mesh. Those left cold get too dense,
//! and form jets. So a cell gains w (ẽ − ē) at each node, where ẽ = Σ w ē/Σ w, which conserves energy.

use super::constants::HEAT_EXCHANGE;
use super::means::Mean;
use super::sensor::Shock;
use crate::simd::Real;

/// One corner's terms, or their sum at a node.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Heat<R> {
    /// w, a mass per unit time.
    pub weight: R,
    /// w ē.
    pub weighted_energy: R,
}

/// What a node makes of them.
#[derive(Clone, Copy, Debug)]
pub struct Bath<R> {
    /// ẽ.
    pub energy: R,
    /// 1, or 0 where materials meet, whose energies cannot be compared.
    pub open: R,
}

impl<R: Real> Heat<R> {
    /// The same at each of a cell's `N` corners. `girth` is that of a ring.
    #[inline(always)]
    pub fn of<const D: usize, const N: usize>(shock: &Shock<R>, mean: &Mean<R, D>, girth: Option<R>) -> Self {
        let compression = match girth {
            Some(girth) => shock.compression * girth,
            None => shock.compression,
        };
        let weight = shock.theta * mean.density * compression * (HEAT_EXCHANGE * 2.0 / N as f64);
        Self { weight, weighted_energy: weight * mean.e }
    }

    #[inline(always)]
    pub fn none(zero: R) -> Self {
        Self { weight: zero, weighted_energy: zero }
    }

    #[inline(always)]
    pub fn bath(&self, open: R) -> Bath<R> {
        Bath { energy: self.weighted_energy / self.weight.max(open.constant(f64::MIN_POSITIVE)), open }
    }

    /// A corner's gain in m τ̄ per unit time.
    #[inline(always)]
    pub fn gain(&self, bath: Bath<R>) -> R {
        self.weight.mul_add(bath.energy, -self.weighted_energy) * bath.open
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scheme::samples::*;

    in_2d_and_3d!(heat_flows_from_hot_to_cold_and_none_is_lost);

    fn heat_flows_from_hot_to_cold_and_none_is_lost<const D: usize, const N: usize>(random: &mut Rng) {
        let mut means = [(); N].map(|()| mean::<D>(random));
        means.sort_by(|a, b| a.e.total_cmp(&b.e));
        let terms = means.map(|mean| {
            Heat::of::<D, N>(
                &Shock { theta: 1.0, compression: 0.1 + random.f64(), strength: 1.0 },
                &mean,
                None,
            )
        });
        let total = |of: fn(&Heat<f64>) -> f64| terms.iter().map(of).sum();
        let node =
            Heat { weight: total(|term| term.weight), weighted_energy: total(|term| term.weighted_energy) };
        let gains = terms.map(|term| term.gain(node.bath(1.0)));
        assert_near(gains.iter().sum(), 0.0);
        assert!(gains[0] > 0.0 && gains[N - 1] < 0.0);
        assert_eq!(terms[0].gain(node.bath(0.0)), 0.0);
    }
}
