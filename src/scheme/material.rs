//! Equations of state for a block of cells, each of which may be of another material.

use crate::physics::eos::{Eos, EquationOfState, Response};
use crate::simd::{Real, each};

pub struct Materials<'a, R> {
    pub table: &'a [Eos],
    /// Each cell's index into the table.
    pub of_cell: R,
    /// The indices that occur.
    pub present: &'a [u16],
}

impl<R: Real> Materials<'_, R> {
    #[inline(always)]
    fn cells_of(&self, material: u16) -> R::Mask {
        (self.of_cell - f64::from(material)).abs().less(self.of_cell.constant(0.5))
    }

    #[inline(always)]
    pub fn response(&self, nu: R, e: R) -> Response<R> {
        let first = self.table[usize::from(self.present[0])].response(nu, e);
        if self.present.len() == 1 {
            return first;
        }
        nu.out_of_line(
            #[inline(always)]
            || {
                let mut merged = first;
                for &material in &self.present[1..] {
                    merged =
                        self.table[usize::from(material)].response(nu, e).or(self.cells_of(material), merged);
                }
                merged
            },
        )
    }

    #[inline(always)]
    pub fn pressures<const N: usize>(&self, nu: &[R; N], e: &[R; N]) -> [R; N] {
        if let [only] = *self.present {
            return self.table[usize::from(only)].pressures(nu, e);
        }
        self.of_cell.out_of_line(
            #[inline(always)]
            || {
                let mut merged = [self.of_cell.zero(); N];
                for &material in self.present {
                    let pressures = self.table[usize::from(material)].pressures(nu, e);
                    merged = each!(j => R::select(self.cells_of(material), pressures[j], merged[j]));
                }
                merged
            },
        )
    }
}
