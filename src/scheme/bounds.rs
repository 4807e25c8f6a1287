//! Step 2: what the cells around a node allow there.
//!
//! A cell publishes its means as the row (ν, u, p, u). A node takes the least and the greatest of its cells'
//! rows, except that the second velocity of its lower row is their mass-weighted mean ũ.

use super::boundary::Constraint;
use crate::simd::{LANES, Lanes, Pack, Real, Simd, Vector, each};

const VELOCITY: usize = 1;

const fn pressure_column(dim: usize) -> usize {
    1 + dim
}

const fn mean_velocity_column(dim: usize) -> usize {
    2 + dim
}

/// The entries of a cell's row that other ranks need.
pub const fn distinct_columns(dim: usize) -> usize {
    2 + dim
}

#[inline(always)]
pub fn cell_row<R: Real, const D: usize>(nu: R, u: Vector<R, D>, pressure: R) -> [R; LANES] {
    each!(column => match column {
        0 => nu,
        _ if column < pressure_column(D) => u[column - VELOCITY],
        _ if column == pressure_column(D) => pressure,
        _ => u[(column - mean_velocity_column(D)) % D],
    })
}

/// The inverse of [`cell_row`].
#[inline(always)]
pub fn read_cell_row<const D: usize>(row: &[f64]) -> (f64, Vector<f64, D>, f64) {
    (row[0], Vector::from_slice(&row[VELOCITY..]), row[pressure_column(D)])
}

/// A node's lower and upper rows, from the rows `cells` of `means` and their shares of its mass.
#[inline(always)]
pub fn node_rows<S: Simd, const D: usize>(
    simd: S,
    means: &[Lanes],
    cells: &[u32],
    shares: &[f64],
) -> [Lanes; 2] {
    let mut mean = Pack::splat(simd, 0.0);
    let (mut least, mut most) = (mean.constant(f64::INFINITY), mean.constant(f64::NEG_INFINITY));
    for (&cell, &share) in cells.iter().zip(shares) {
        let row = Pack::load(simd, &means[cell as usize]);
        (least, most, mean) = (least.min(row), most.max(row), row.mul_add(row.constant(share), mean));
    }
    let columns = Pack::load(simd, &Lanes(each!(column => column as f64)));
    let bounded = columns.less(mean.constant(mean_velocity_column(D) as f64));
    [Pack::select(bounded, least, mean).lanes(), most.lanes()]
}

/// Adds the cells' mirror images in a node's walls and pistons, without which the flow along them is flattened.
#[inline(always)]
pub fn add_mirror_images<const D: usize>(
    [lower, upper]: [&mut Lanes; 2],
    constraint: &Constraint<D>,
    means: &[Lanes],
    cells: &[u32],
) {
    for &cell in cells {
        let u = Vector::from_slice(&means[cell as usize].0[VELOCITY..]);
        for walls in 1..1 << constraint.count {
            let image = constraint.reflect(u, walls);
            for a in 0..D {
                lower[VELOCITY + a] = Real::min(lower[VELOCITY + a], image[a]);
                upper[VELOCITY + a] = Real::max(upper[VELOCITY + a], image[a]);
            }
        }
    }
    let mean = &mut lower.0[mean_velocity_column(D)..][..D];
    mean.copy_from_slice(&constraint.impose(Vector::from_slice(mean)).0);
}

/// The least and greatest mean of one field around each of a cell's nodes.
#[derive(Clone, Copy)]
pub struct Span<R, const N: usize> {
    pub least: [R; N],
    pub most: [R; N],
}

/// The lower and upper rows of a cell's nodes.
pub struct Bounds<R, const D: usize, const N: usize> {
    pub lower: [[R; LANES]; N],
    pub upper: [[R; LANES]; N],
}

impl<R: Real, const D: usize, const N: usize> Bounds<R, D, N> {
    #[inline(always)]
    fn span(&self, column: usize) -> Span<R, N> {
        Span { least: each!(j => self.lower[j][column]), most: each!(j => self.upper[j][column]) }
    }

    #[inline(always)]
    pub fn nu(&self) -> Span<R, N> {
        self.span(0)
    }

    #[inline(always)]
    pub fn u(&self, axis: usize) -> Span<R, N> {
        self.span(VELOCITY + axis)
    }

    #[inline(always)]
    pub fn pressure(&self) -> Span<R, N> {
        self.span(pressure_column(D))
    }

    /// ũ.
    #[inline(always)]
    pub fn mean_velocity(&self, corner: usize) -> Vector<R, D> {
        Vector::from_slice(&self.lower[corner][mean_velocity_column(D)..])
    }
}
