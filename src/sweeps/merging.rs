//! The order in which a node merges what its corners bring.
//!
//! The corners stand in the order of their cells' global ids. Each four merge as (a + b) + (c + d), and the fours
//! then one after another. So a rank that holds such a pair or four can send their sum, and no bit changes.

/// Gives the merged values of the items to `finish`, unless there are none. `USUAL` items take straight code.
#[inline(always)]
pub fn merge_in_order<const USUAL: usize, T, V>(
    items: &[T],
    value: impl Fn(&T) -> V + Copy,
    merge: impl Fn(V, V) -> V + Copy,
    finish: impl FnOnce(V),
) {
    if let Ok(items) = <&[T; USUAL]>::try_from(items) {
        let first = merge_four(&items[..4], value, merge);
        return finish(if USUAL == 8 {
            merge(first, merge_four(&items[USUAL - 4..], value, merge))
        } else {
            first
        });
    }
    let mut fours = items.chunks(4);
    let Some(first) = fours.next() else { return };
    let mut merged = merge_four(first, value, merge);
    for four in fours {
        merged = merge(merged, merge_four(four, value, merge));
    }
    finish(merged);
}

/// One to four items.
#[inline(always)]
fn merge_four<T, V>(items: &[T], value: impl Fn(&T) -> V, merge: impl Fn(V, V) -> V) -> V {
    match items {
        [a, b, c, d] => merge(merge(value(a), value(b)), merge(value(c), value(d))),
        [a, b, c] => merge(merge(value(a), value(b)), value(c)),
        [a, b] => merge(value(a), value(b)),
        _ => value(&items[0]),
    }
}
