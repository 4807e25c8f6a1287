//! Step 2: what the cells around a node have in their means.
//!
//! A cell publishes the row (ν, p, −ν, −p, u). A node's row has the least of each of the first four, which gives
//! both bounds of ν and p, and then ũ, the mean of the velocities.

use super::boundary::Constraint;
use crate::simd::{LANES, Lanes, Pack, Real, Simd, Vector, each, for_each_unrolled};

const VELOCITY: usize = 4;

#[inline(always)]
pub fn cell_row<R: Real, const D: usize>(nu: R, pressure: R, u: Vector<R, D>) -> [R; LANES] {
    each!(column => if column < VELOCITY { [nu, pressure, -nu, -pressure][column] } else { u[(column - VELOCITY) % D] })
}

/// The inverse of [`cell_row`].
#[inline(always)]
pub fn read_cell_row<const D: usize>(row: &Lanes) -> (f64, f64, Vector<f64, D>) {
    (row[0], row[1], Vector::from_slice(&row.0[VELOCITY..]))
}

/// A node's row, from the rows `cells` of `rows`. ũ weights them by `shares`, or else equally.
#[inline(always)]
pub fn node_row<S: Simd>(simd: S, rows: &[Lanes], cells: &[u32], shares: Option<&[f64]>) -> Lanes {
    let (mut least, mut mean) = (Pack::splat(simd, f64::INFINITY), Pack::splat(simd, 0.0));
    if let Some(shares) = shares {
        for (&cell, &share) in cells.iter().zip(shares) {
            let row = Pack::load(simd, &rows[cell as usize]);
            (least, mean) = (least.min(row), row.mul_add(row.constant(share), mean));
        }
    } else {
        for_each_unrolled(
            cells,
            #[inline(always)]
            |cell| {
                let row = Pack::load(simd, &rows[cell as usize]);
                (least, mean) = (least.min(row), mean + row);
            },
        );
        mean = mean * (1.0 / f64::from(cells.len() as u32));
    }
    let columns = Pack::load(simd, &Lanes(each!(column => column as f64)));
    Pack::select(columns.less(mean.constant(VELOCITY as f64)), least, mean).lanes()
}

/// Gives ũ the normal velocity of the node's walls and pistons, as the cells' mirror images would.
#[inline(always)]
pub fn add_mirror_images<const D: usize>(row: &mut Lanes, constraint: &Constraint<D>) {
    let velocity = &mut row.0[VELOCITY..][..D];
    velocity.copy_from_slice(&constraint.impose(Vector::from_slice(velocity)).0);
}

/// On a pressure boundary the cells all lie to one side, and would flatten each other. So the pressure's bounds
/// take in the cells' images in the least and greatest pressure outside.
#[inline(always)]
pub fn add_outside_pressure(row: &mut Lanes, [least, most]: [f64; 2]) {
    (row[1], row[3]) = (Real::min(row[1], 2.0 * least + row[3]), Real::min(row[3], row[1] - 2.0 * most));
}

#[derive(Clone, Copy, Debug)]
pub struct Span<R> {
    pub least: R,
    pub most: R,
}

#[derive(Clone, Copy, Debug)]
pub struct Bounds<R, const D: usize> {
    pub nu: Span<R>,
    pub pressure: Span<R>,
    /// ũ.
    pub mean_velocity: Vector<R, D>,
}

impl<R: Real, const D: usize> Bounds<R, D> {
    #[inline(always)]
    pub fn from_row(row: &[R; LANES]) -> Self {
        Self {
            nu: Span { least: row[0], most: -row[2] },
            pressure: Span { least: row[1], most: -row[3] },
            mean_velocity: Vector::from_slice(&row[VELOCITY..]),
        }
    }
}
