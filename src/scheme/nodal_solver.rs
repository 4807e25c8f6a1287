//! Step 7: the Riemann problem at a node.
//!
//! A subface pushes on its node with F = p A − K (u* − u). The tensor solver has K = z a n⊗n (Maire, Abgrall,
//! Breil and Ovadia 2007), the paper's scalar one K = μ a I. The forces at a node sum to zero, so that
//! (Σ K) u* = Σ (p A + K u).

use super::state::Mean;
use crate::deck::Solver;
use crate::simd::{Real, Vector, each, lanewise};

/// Keeps 1/a finite on a collapsed subface, where it multiplies zero.
const UNDERFLOW_GUARD: f64 = 1e-280;
/// The least |ê·n| of the scalar solver.
const LEAST_ALIGNMENT: f64 = 1e-3;
/// Below this share of c̄, ũ − ū gives the scalar solver no direction.
const NEGLIGIBLE_SPEED: f64 = 1e-10;

/// What a cell knows at its corners before its nodes are solved, and needs afterwards.
#[repr(C)]
pub struct Corners<R, const D: usize, const N: usize> {
    /// A, as `[corner][axis]`.
    pub subfaces: [[Vector<R, D>; D]; N],
    /// z/a for the tensor solver, μ a for the scalar one.
    pub resistance: [[R; D]; N],
    pub velocity: [Vector<R, D>; N],
    pub pressure: [R; N],
    pub subcell_pressure: [R; N],
}
lanewise!(Corners);

/// `matrix` u* = `force`: one corner's terms, or their sum at a node.
#[derive(Clone, Copy, Debug)]
pub struct Balance<R, const D: usize> {
    /// Symmetric.
    pub matrix: [Vector<R, D>; D],
    pub force: Vector<R, D>,
}

/// The numbers in a [`Balance`], which are what ranks exchange for each corner.
pub const fn balance_entries(dim: usize) -> usize {
    dim + dim * (dim + 1) / 2
}

impl<R: Real, const D: usize, const N: usize> Corners<R, D, N> {
    /// Sets a corner's resistances. Returns its terms of the node's balance, and its Σ z a.
    #[inline(always)]
    pub fn balance(
        &mut self,
        j: usize,
        solver: Solver,
        mean: &Mean<R, D>,
        node_velocity: Vector<R, D>,
    ) -> (Balance<R, D>, R) {
        let (zero, slip) = (mean.nu.zero(), node_velocity - mean.u);
        let acoustic = mean.density * mean.sound_speed;
        let (mut matrix, mut impedance) = ([Vector::filled(zero); D], zero);
        for d in 0..D {
            let area = self.subfaces[j][d];
            let (squared, closing) = (area.dot(area), slip.dot(area).abs());
            let size = squared.max(zero.constant(UNDERFLOW_GUARD)).sqrt();
            match solver {
                // z = ρ̄ (c̄ + s |(ũ − ū)·n|)
                Solver::Tensor => {
                    let inverse = size.recip();
                    let z = (closing * inverse).mul_add(mean.density * mean.eos.shock_slope, acoustic);
                    self.resistance[j][d] = z * inverse;
                    impedance = z.mul_add(size, impedance);
                    for a in 0..D {
                        matrix[a] = area.mul_add(area[a] * self.resistance[j][d], matrix[a]);
                    }
                }
                // μ = ρ̄c̄ |ê·n|
                Solver::Scalar => {
                    let speed = slip.length();
                    let projected = (closing / speed).max(size * LEAST_ALIGNMENT);
                    let directed = (mean.sound_speed * NEGLIGIBLE_SPEED).less(speed);
                    self.resistance[j][d] = acoustic * R::select(directed, projected, size);
                    impedance = acoustic.mul_add(size, impedance);
                    for a in 0..D {
                        matrix[a][a] += self.resistance[j][d];
                    }
                }
            }
        }
        // The upper triangle is what is sent, so it alone may enter the force.
        let matrix: [Vector<R, D>; D] = each!(a => Vector(each!(b => matrix[a.min(b)][a.max(b)])));
        let drag = Vector(each!(a => matrix[a].dot(self.velocity[j])));
        let force = Vector::sum(&self.subfaces[j]).mul_add(self.pressure[j] + self.subcell_pressure[j], drag);
        (Balance { matrix, force }, impedance)
    }

    /// p A − F on one subface: its own force less the Riemann force. `slip` is u* − u, `flow` is A·`slip`.
    #[inline(always)]
    pub fn force_jump(
        &self,
        j: usize,
        d: usize,
        solver: Solver,
        slip: Vector<R, D>,
        flow: R,
    ) -> Vector<R, D> {
        let (area, resistance) = (self.subfaces[j][d], self.resistance[j][d]);
        match solver {
            Solver::Tensor => area * resistance.mul_add(flow, -self.subcell_pressure[j]),
            Solver::Scalar => area.mul_add(-self.subcell_pressure[j], slip * resistance),
        }
    }
}

impl<R: Real, const D: usize> Balance<R, D> {
    /// The first [`balance_entries`] count.
    #[inline(always)]
    pub fn entries(&self) -> [R; 9] {
        let mut entries = [self.force[0].zero(); 9];
        for a in 0..D {
            entries[a] = self.force[a];
            for b in a..D {
                entries[Self::place(a, b)] = self.matrix[a][b];
            }
        }
        entries
    }

    #[inline(always)]
    pub fn from_entries(entries: &[R; 9]) -> Self {
        let matrix = each!(a => Vector(each!(b => entries[Self::place(a.min(b), a.max(b))])));
        Self { matrix, force: Vector::from_slice(entries) }
    }

    #[inline(always)]
    const fn place(row: usize, column: usize) -> usize {
        D + column * (column + 1) / 2 + row
    }

    #[inline(always)]
    pub fn times(&self, velocity: Vector<R, D>) -> Vector<R, D> {
        Vector(each!(a => self.matrix[a].dot(velocity)))
    }

    /// u*, by elimination: it leaves the forces unbalanced by rounding only, however ill-conditioned they are.
    #[inline(always)]
    pub fn solve(mut self) -> Vector<R, D> {
        let mut inverse_pivots = self.force;
        for a in 0..D {
            inverse_pivots[a] = self.matrix[a][a].recip();
            for b in a + 1..D {
                let factor = -(self.matrix[a][b] * inverse_pivots[a]);
                self.matrix[b] = self.matrix[a].mul_add(factor, self.matrix[b]);
                self.force[b] = self.force[a].mul_add(factor, self.force[b]);
            }
        }
        for a in (0..D).rev() {
            for b in a + 1..D {
                self.force[a] = self.force[b].mul_add(-self.matrix[a][b], self.force[a]);
            }
            self.force[a] = self.force[a] * inverse_pivots[a];
        }
        self.force
    }
}
