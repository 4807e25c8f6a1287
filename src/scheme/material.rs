//! Equations of state for a block of cells, each of which may be of another material.

use crate::physics::eos::{Eos, EquationOfState, Response};
use crate::simd::Real;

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
        let mut merged = Response::filled(nu.zero());
        for &material in self.present {
            merged = self.table[usize::from(material)].response(nu, e).or(self.cells_of(material), merged);
        }
        merged
    }

    #[inline(always)]
    pub fn pressures<const N: usize>(&self, nu: &[R; N], e: &[R; N]) -> [R; N] {
        let mut merged = [nu[0].zero(); N];
        for &material in self.present {
            let (eos, cells) = (&self.table[usize::from(material)], self.cells_of(material));
            for j in 0..N {
                merged[j] = R::select(cells, eos.pressure(nu[j], e[j]), merged[j]);
            }
        }
        merged
    }
}
