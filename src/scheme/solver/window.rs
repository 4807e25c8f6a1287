//! Handing each thread its own parts of the arrays, without allocating.

use crate::mesh::Part;
use std::ops::{Index, IndexMut};

/// A stretch of an array, indexed as the whole array is.
pub struct Window<'a, T> {
    pub first: usize,
    pub items: &'a mut [T],
    /// The index at which a part's items begin.
    start_of: &'a (dyn Fn(&Part) -> usize + Sync),
}

impl<'a, T> Window<'a, T> {
    pub fn new(first: usize, items: &'a mut [T], start_of: &'a (dyn Fn(&Part) -> usize + Sync)) -> Self {
        Self { first, items, start_of }
    }

    pub fn by_block(first: usize, items: &'a mut [T]) -> Self {
        Self::new(first, items, &|part| part.blocks.start)
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Option<&T> {
        self.items.get(index - self.first)
    }

    pub fn by_node_block(items: &'a mut [T]) -> Self {
        Self::new(0, items, &|part| part.node_blocks.start)
    }
}

impl<T> Index<usize> for Window<'_, T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, index: usize) -> &T {
        &self.items[index - self.first]
    }
}

impl<T> IndexMut<usize> for Window<'_, T> {
    #[inline(always)]
    fn index_mut(&mut self, index: usize) -> &mut T {
        &mut self.items[index - self.first]
    }
}

pub trait Divisible: Send {
    /// Gives away what belongs to `part` and to the parts after it.
    fn split_off(&mut self, part: &Part) -> Self;
}

impl<T: Send> Divisible for Window<'_, T> {
    fn split_off(&mut self, part: &Part) -> Self {
        let (first, items) = ((self.start_of)(part), std::mem::take(&mut self.items));
        // An array that is not in use is empty.
        let (before, after) = items.split_at_mut((first - self.first).min(items.len()));
        self.items = before;
        Self { first, items: after, start_of: self.start_of }
    }
}

impl<A: Divisible, B: Divisible> Divisible for (A, B) {
    fn split_off(&mut self, part: &Part) -> Self {
        (self.0.split_off(part), self.1.split_off(part))
    }
}

/// Runs `work` on every part, on as many threads as there are.
pub fn for_each_part<W: Divisible>(parts: &[Part], mut windows: W, work: &(impl Fn(&Part, &mut W) + Sync)) {
    match parts {
        [] => {}
        [part] => work(part, &mut windows),
        _ => {
            let (before, after) = parts.split_at(parts.len() / 2);
            let rest = windows.split_off(&after[0]);
            rayon::join(|| for_each_part(before, windows, work), || for_each_part(after, rest, work));
        }
    }
}
