//! The materials of a block of cells, each of which may be of another.

use crate::physics::Material;
use crate::physics::eos::{EquationOfState, LocalGas, Response};
use crate::simd::{Real, each};

#[derive(Clone, Copy)]
pub struct Materials<'a, R> {
    pub table: &'a [Material],
    /// Each cell's index into the table.
    pub of_cell: R,
    /// The indices that occur.
    pub present: &'a [u16],
    /// If some of the cells have an equation of state of their own, in place of their material's.
    pub own: Option<&'a LocalGas<R>>,
    /// In a run with solids. A failed cell bears no tension: it opens as a void instead.
    pub damage: Option<R>,
}

impl<R: Real> Materials<'_, R> {
    #[inline(always)]
    pub fn get(&self, material: u16) -> &Material {
        &self.table[usize::from(material)]
    }

    #[inline(always)]
    pub fn cells_of(&self, material: u16) -> R::Mask {
        (self.of_cell - f64::from(material)).abs().less(self.of_cell.constant(0.5))
    }

    #[inline(always)]
    pub fn damaged(&self, damage: R) -> Self {
        Self { damage: Some(damage), ..*self }
    }

    /// The failed cells, if there are any.
    #[inline(always)]
    fn failed(&self) -> Option<R::Mask> {
        let failed = self.damage?.is_positive();
        R::any(failed).then_some(failed)
    }

    /// That of a void is that of its fragments, which have no pressure.
    #[inline(always)]
    pub fn response(&self, nu: R, e: R) -> Response<R> {
        let Some(failed) = self.failed() else { return self.intact_response(nu, e) };
        nu.out_of_line(
            #[inline(always)]
            || {
                let mut relaxed = nu;
                for &material in self.present {
                    let volume = self.get(material).eos.relaxed_volume(e).min(nu);
                    relaxed = R::select(failed & self.cells_of(material), volume, relaxed);
                }
                let response = self.intact_response(relaxed, e);
                let is_slack = failed & (relaxed.less(nu) | response.pressure.less(nu.zero()));
                Response { pressure: R::select(is_slack, nu.zero(), response.pressure), ..response }
            },
        )
    }

    #[inline(always)]
    fn intact_response(&self, nu: R, e: R) -> Response<R> {
        let first = self.get(self.present[0]).eos.response(nu, e);
        if self.present.len() == 1 && self.own.is_none() {
            return first;
        }
        nu.out_of_line(
            #[inline(always)]
            || {
                let mut merged = first;
                for &material in &self.present[1..] {
                    merged = self.get(material).eos.response(nu, e).or(self.cells_of(material), merged);
                }
                match self.own {
                    Some(own) => own.response(nu, e).or(own.gruneisen.is_positive(), merged),
                    None => merged,
                }
            },
        )
    }

    #[inline(always)]
    pub fn pressures<const N: usize>(&self, nu: &[R; N], e: &[R; N]) -> [R; N] {
        let failed = self.failed();
        if let ([only], None, None) = (self.present, failed, self.own) {
            return self.get(*only).eos.pressures(nu, e);
        }
        self.of_cell.out_of_line(
            #[inline(always)]
            || {
                let mut merged = [self.of_cell.zero(); N];
                for &material in self.present {
                    let pressures = self.get(material).eos.pressures(nu, e);
                    merged = each!(j => R::select(self.cells_of(material), pressures[j], merged[j]));
                }
                if let Some(own) = self.own {
 merged = each!(j => R::select(own.gruneisen.is_positive(), own.response(nu[j], e[j]).pressure, merged[j]));
}
                match failed {
                    Some(failed) => {
                        each!(j => R::select(failed & !merged[j].is_positive(), merged[j].zero(), merged[j]))
                    }
                    None => merged,
                }
            },
        )
    }
}
