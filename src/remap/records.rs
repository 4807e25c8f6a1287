//! Arrays with a record for each of a rank's cells and then for each ghost, and the work on them.

use crate::system::team;
use bytemuck::Pod;

/// The ranks that share nodes with this one.
pub trait Peers {
    /// Sends the `width` numbers that `pack` writes for each cell at such a node. Returns those of the ghosts.
    fn exchange(&mut self, width: usize, pack: &(dyn Fn(usize, &mut [f64]) + Sync)) -> &[f64];
}

/// The numbers in a record.
pub const fn width_of<T>() -> usize {
    size_of::<T>() / size_of::<f64>()
}

/// Fetches the ghosts' records, which stand last.
pub fn share<T: Pod + Sync>(records: &mut [T], peers: &mut impl Peers) {
    share_from(records, |cell| cell, peers);
}

/// `place` says where a cell's record lies.
pub fn share_from<T: Pod + Sync>(
    records: &mut [T],
    place: impl Fn(usize) -> usize + Sync,
    peers: &mut impl Peers,
) {
    let values = peers.exchange(width_of::<T>(), &|cell, values| {
        values.copy_from_slice(bytemuck::cast_slice(std::slice::from_ref(&records[place(cell)])))
    });
    let first_ghost = records.len() - values.len() / width_of::<T>();
    bytemuck::cast_slice_mut(&mut records[first_ghost..]).copy_from_slice(values);
}

pub const ITEMS_PER_TASK: usize = 256;

/// On all threads, with the index of the first of each run of items.
pub fn in_runs<T: Send>(items: &mut [T], work: impl Fn(usize, &mut [T]) + Sync) {
    team::share(items.chunks_mut(ITEMS_PER_TASK).enumerate(), |(task, items)| {
        work(task * ITEMS_PER_TASK, items)
    });
}

/// On all threads.
pub fn for_each<T: Send>(items: &mut [T], work: impl Fn(usize, &mut T) + Sync) {
    in_runs(items, |first, items| (first..).zip(items).for_each(|(index, item)| work(index, item)));
}

/// Lets a struct be sent between ranks.
macro_rules! plain {
    ($record:ty: $($size:ident),*) => {
        // SAFETY: it is `repr(C)`, and holds nothing but `f64`s.
        unsafe impl<$(const $size: usize),*> bytemuck::Zeroable for $record {}
        // SAFETY: as above.
        unsafe impl<$(const $size: usize),*> bytemuck::Pod for $record {}
    };
}
pub(super) use plain;
