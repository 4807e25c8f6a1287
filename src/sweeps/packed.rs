//! Lets the scheme's records lie in memory with one cell in each lane.

use crate::physics::eos::LocalGas;
use crate::scheme::cell::{Pending, Workspace};
use crate::scheme::fields::{Linear, Nodal, Solid};
use crate::scheme::frame::Inertia;
use crate::simd::{Lanewise, Pack, Simd};

macro_rules! lanewise {
    ($($record:ident<$($size:ident),*>),*) => {$(
        // SAFETY: it and its members are `repr(C)`, and hold nothing but numbers.
        unsafe impl<$(const $size: usize),*> Lanewise for $record<f64, $($size),*> {
            type Packed<S: Simd> = $record<Pack<S>, $($size),*>;
        }
    )*};
}
lanewise!(LocalGas<>, Inertia<D, N>, Linear<D>, Solid<D>, Nodal<D, N>, Pending<D, N>, Workspace<D, N>);
