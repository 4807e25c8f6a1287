//! Numbers and small vectors that hold one cell in each SIMD lane, on an instruction set chosen at run time.
//!
//! A function that is not inlined into [`dispatch!`] is compiled without the instruction set and runs ten
//! times slower. Hence `#[inline(always)]` on every kernel, and [`each!`] in place of closures and `map`.

mod gather;
mod instruction_set;
mod memory;
mod pack;
mod real;
mod records;
mod row;
mod transpose;
mod vector;

pub use fearless_simd::Simd;
pub use gather::{Picked, Picks};
pub use instruction_set::InstructionSet;
pub(crate) use instruction_set::dispatch;
pub use memory::{prefetch, prefetch_share, release, zeroed_vec};
pub use pack::{LANES, LaneRange, Lanes, Pack};
pub use real::Real;
pub use records::{Lane, Lanewise, Packs, leading_record};
pub use row::Row;
pub use transpose::{load_columns, store_rows};
pub use vector::Vector;

/// An array from a formula for its elements: `each!(j => 2 * j)`.
macro_rules! each {
    ($index:pat => $element:expr) => {
        $crate::simd::tabulate(
            #[inline(always)]
            |$index: usize| $element,
        )
    };
}
pub(crate) use each;

/// `std::array::from_fn`, but certain to be inlined.
#[inline(always)]
pub fn tabulate<T: Copy, const N: usize>(mut element: impl FnMut(usize) -> T) -> [T; N] {
    let mut array = std::mem::MaybeUninit::<[T; N]>::uninit();
    for index in 0..N {
        // SAFETY: the index lies within the array.
        unsafe { array.as_mut_ptr().cast::<T>().add(index).write(element(index)) };
    }
    // SAFETY: the loop wrote every element.
    unsafe { array.assume_init() }
}

/// A loop that is straight code for the usual numbers of cells around a node.
#[inline(always)]
pub fn for_each_unrolled<T: Copy>(items: &[T], mut work: impl FnMut(T)) {
    macro_rules! run {
        ($items:expr) => {
            for &item in $items {
                work(item);
            }
        };
    }
    match items.len() {
        8 => run!(&items[..8]),
        4 => run!(&items[..4]),
        _ => run!(items),
    }
}
