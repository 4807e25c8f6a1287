//! From a file's own numbers, which may have gaps and any order, to indices.

use super::Checked;

#[derive(Default)]
pub struct Numbering {
    /// Pairs of number and index, by ascending number.
    sorted: Vec<(i64, u32)>,
}

impl Numbering {
    /// `noun` names what is numbered, should a number occur twice.
    pub fn extend(&mut self, pairs: Vec<(i64, u32)>, noun: &str) -> Checked<()> {
        self.sorted.extend(pairs);
        self.sorted.sort();
        match self.sorted.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            Some(pair) => Err(format!("{noun} {} is defined twice", pair[0].0)),
            None => Ok(()),
        }
    }

    pub fn index(&self, number: i64) -> Option<u32> {
        // Most files have no gaps, and then no search is needed.
        let guess = number.wrapping_sub(self.sorted.first()?.0) as usize;
        let place = match self.sorted.get(guess) {
            Some(&(found, _)) if found == number => guess,
            _ => self.sorted.binary_search_by_key(&number, |pair| pair.0).ok()?,
        };
        Some(self.sorted[place].1)
    }

    /// The indices of those of `first`, `first + step`, ..., `last` that exist.
    pub fn range(&self, first: i64, last: i64, step: std::num::NonZeroU64) -> impl Iterator<Item = u32> {
        self.sorted[self.sorted.partition_point(|pair| pair.0 < first)..]
            .iter()
            .take_while(move |pair| pair.0 <= last)
            .filter(move |pair| pair.0.abs_diff(first) % step == 0)
            .map(|pair| pair.1)
    }
}
