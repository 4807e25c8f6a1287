//! The classical fourth-order step, for the similarity equations.

use std::array::from_fn;

pub fn step<const K: usize>(state: [f64; K], length: f64, slopes: impl Fn([f64; K]) -> [f64; K]) -> [f64; K] {
    let ahead = |slope: [f64; K], share: f64| slopes(from_fn(|k| state[k] + share * length * slope[k]));
    let first = slopes(state);
    let second = ahead(first, 0.5);
    let third = ahead(second, 0.5);
    let fourth = ahead(third, 1.0);
    from_fn(|k| state[k] + length / 6.0 * (first[k] + 2.0 * (second[k] + third[k]) + fourth[k]))
}
