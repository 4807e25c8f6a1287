//! Between rows, which hold eight numbers of one lane, and columns, which hold one number of each lane of a pack.

use super::{LANES, Lanes, Pack, Simd, each};
use fearless_simd::prelude::*;
use fearless_simd::{f64x2, f64x4, f64x8};

/// `row` is asked for each lane of the pack. Loading rows piece by piece saves shuffles, and columns that are
/// not used cost nothing.
#[inline(always)]
pub fn load_columns<'a, S: Simd>(simd: S, row: impl Fn(usize) -> &'a Lanes) -> [Pack<S>; LANES] {
    if const { Pack::<S>::WIDTH == 8 } {
        let columns = load_eight(simd, each!(lane => row(lane)));
        return each!(column => Pack::new(simd, columns[column].as_slice()));
    }
    let rows: [_; 4] = each!(lane => row(lane % Pack::<S>::WIDTH).0.as_chunks().0);
    let pairs: [[Pack<S>; 2]; LANES / 2] = each!(pair => {
        let [a, b, c, d] = each!(lane => f64x2::load_array_ref(simd, &rows[lane][pair]));
        if const { Pack::<S>::WIDTH == 4 } {
            let columns = zip_halves(a.combine(c), b.combine(d));
            each!(k => Pack::new(simd, columns[k].as_slice()))
        } else {
            [Pack::new(simd, a.zip_low(b).as_slice()), Pack::new(simd, a.zip_high(b).as_slice())]
        }
    });
    each!(column => pairs[column / 2][column % 2])
}

/// `rows` has one for each lane of the pack.
#[inline(always)]
pub fn store_rows<S: Simd>(simd: S, columns: [Pack<S>; LANES], rows: &mut [Lanes]) {
    if const { Pack::<S>::WIDTH == 8 } {
        let transposed = transpose_eight(each!(k => f64x8::from_slice(simd, columns[k].numbers())));
        for lane in 0..LANES {
            transposed[lane].store_array(&mut rows[lane].0);
        }
    } else if const { Pack::<S>::WIDTH == 4 } {
        for half in 0..2 {
            let [a, b, c, d] = each!(k => f64x4::from_slice(simd, columns[4 * half + k].numbers()));
            let (front, back) = (zip_halves(a, b), zip_halves(c, d));
            for lane in 0..2 {
                let (front, back) = (front[lane].split(), back[lane].split());
                front.0.combine(back.0).store_slice(&mut rows[lane].0[4 * half..][..4]);
                front.1.combine(back.1).store_slice(&mut rows[lane + 2].0[4 * half..][..4]);
            }
        }
    } else {
        for pair in 0..LANES / 2 {
            let [a, b] = each!(k => f64x2::from_slice(simd, columns[2 * pair + k].numbers()));
            a.zip_low(b).store_slice(&mut rows[0].0[2 * pair..][..2]);
            a.zip_high(b).store_slice(&mut rows[1].0[2 * pair..][..2]);
        }
    }
}

/// (a₀, b₀, a₂, b₂) and (a₁, b₁, a₃, b₃). Only AVX2 has packs of four, and one instruction for each of these.
#[inline(always)]
fn zip_halves<S: Simd>(a: f64x4<S>, b: f64x4<S>) -> [f64x4<S>; 2] {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = a.simd.level().as_avx2() {
        use std::arch::x86_64::{_mm256_unpackhi_pd, _mm256_unpacklo_pd};
        fearless_simd::kernel!(
            #[inline(always)]
            fn zip(avx2: Avx2, a: [f64; 4], b: [f64; 4]) -> [[f64; 4]; 2] {
                let (a, b) = (f64x4::load_array(avx2, a).into(), f64x4::load_array(avx2, b).into());
                [
                    *f64x4::simd_from(avx2, _mm256_unpacklo_pd(a, b)),
                    *f64x4::simd_from(avx2, _mm256_unpackhi_pd(a, b)),
                ]
            }
        );
        let zipped = zip(avx2, *a, *b);
        return each!(k => f64x4::load_array(a.simd, zipped[k]));
    }
    each!(k => f64x4::load_array(a.simd, [a[k], b[k], a[k + 2], b[k + 2]]))
}

#[inline(always)]
fn load_eight<S: Simd>(simd: S, rows: [&Lanes; LANES]) -> [f64x8<S>; LANES] {
    let halves: [[f64x8<S>; 4]; 2] = each!(half => {
        let parts: [_; LANES] = each!(row => f64x4::load_array_ref(simd, &rows[row].0.as_chunks().0[half]));
        let mut packs: [_; 4] = each!(k => parts[2 * k].combine(parts[2 * k + 1]));
        for _ in 0..2 {
            let ((a, c), (b, d)) = (packs[0].deinterleave(packs[1]), packs[2].deinterleave(packs[3]));
            packs = [a, b, c, d];
        }
        packs
    });
    each!(column => halves[column / 4][column % 4])
}

#[inline(always)]
fn transpose_eight<S: Simd>(mut rows: [f64x8<S>; LANES]) -> [f64x8<S>; LANES] {
    for _ in 0..3 {
        let before = rows;
        for k in 0..LANES / 2 {
            (rows[2 * k], rows[2 * k + 1]) = before[k].interleave(before[k + LANES / 2]);
        }
    }
    rows
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{InstructionSet, LaneRange, dispatch};

    #[test]
    fn rows_become_columns_and_back_at_every_width() {
        let rows: [Lanes; LANES] = each!(row => Lanes(each!(column => (10 * row + column) as f64)));
        let expected: [Lanes; LANES] = each!(column => Lanes(each!(row => rows[row][column])));
        for set in InstructionSet::available() {
            let [mut columns, mut back] = [[Lanes::default(); LANES]; 2];
            dispatch!(set, simd => for range in LaneRange::all(simd) {
                let packs = load_columns(simd, |lane| &rows[range.lanes()][lane]);
                (0..LANES).for_each(|column| range.store(packs[column], &mut columns[column]));
                store_rows(simd, packs, &mut back[range.lanes()]);

                // The widest kind, even where the CPU lacks it.
                let wide = load_eight(simd, rows.each_ref());
                assert_eq!(wide.map(|column| Lanes(*column)), expected);
                assert_eq!(transpose_eight(wide).map(|row| Lanes(*row)), rows);
            });
            assert_eq!((columns, back), (expected, rows));
        }
    }
}
