//! One core's peak arithmetic and memory bandwidth: `cargo bench --bench machine`.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use std::hint::black_box;
use std::time::Instant;

/// The best of several rounds, in billions of `amount` per second.
fn best_rate(mut round: impl FnMut() -> usize) -> f64 {
    let timed = |_| {
        let start = Instant::now();
        round() as f64 / start.elapsed().as_secs_f64() / 1e9
    };
    (0..9).map(timed).fold(0.0, f64::max)
}

/// Returns the flops done. The chains are independent, so that no operation waits for another.
#[inline(always)]
fn multiply_and_add<S: Simd>(simd: S) -> usize {
    const ROUNDS: usize = 10_000_000;
    let factor = S::f64s::splat(simd, black_box(0.5));
    let mut chains = black_box([factor; 10]);
    for _ in 0..ROUNDS {
        for chain in &mut chains {
            *chain = chain.mul_add(factor, factor);
        }
    }
    black_box(chains).len() * ROUNDS * 2 * S::f64s::LEN
}

/// Returns the bytes read and written.
#[inline(always)]
fn scale_in_place(values: &mut [f64]) -> usize {
    let sweeps = (1 << 26) / values.len();
    for _ in 0..sweeps {
        black_box(&mut *values).iter_mut().for_each(|value| *value *= 1.000_001);
    }
    2 * sweeps * size_of_val(values)
}

fn main() {
    let level = Level::new();
    println!(
        "fused multiply-adds: {:.0} Gflop/s",
        best_rate(|| dispatch!(level, simd => multiply_and_add(simd)))
    );
    for megabytes in [0.25, 4.0, 512.0] {
        let mut values = vec![1.0; (megabytes * 131_072.0) as usize];
        let rate = best_rate(|| dispatch!(level, _ => scale_in_place(&mut values)));
        println!("reading and writing {megabytes} MiB: {rate:.0} GB/s");
    }
}
