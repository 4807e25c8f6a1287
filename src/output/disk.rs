//! How much disk a run will need.

use super::vtkhdf::{Layout, Sizes};
use super::{arrays, checkpoint};
use crate::deck::Deck;
use crate::mesh::Catalogue;
use crate::system::error::Result;
use crate::system::files::in_bytes;

/// In words. It takes all cells for quadrilaterals or hexahedra, and leaves out the tables.
pub fn needed(deck: &Deck, catalogue: &Catalogue) -> Result<String> {
    let (output, dim, arrays) = (&deck.output, catalogue.dim as u32, arrays::chosen(deck)?);
    let file = |points: u64, cells: u64| {
        let sizes = Sizes { points, cells, connections: cells.saturating_mul(1 << dim), only_type: Some(0) };
        Layout { sizes, arrays: arrays.clone(), precision: output.precision }.data_bytes()
    };
    let count =
        |every: Option<f64>| 1.0 + every.map_or(1.0, |every| (deck.time.end / every * (1.0 - 1e-9)).ceil());
    let frames = count(output.every)
        + output.times.iter().filter(|&&time| 0.0 < time && time < deck.time.end).count() as f64;
    let subcells =
        file(catalogue.cells.saturating_mul(3u64.pow(dim)), catalogue.cells.saturating_mul(1 << dim));
    let frame = file(catalogue.nodes, catalogue.cells) + if output.subcells { subcells } else { 0.0 };
    let layer = (catalogue.cells as f64).powf(1.0 - 1.0 / f64::from(dim)) as u64;
    let slices = output
        .slices
        .iter()
        .fold(0.0, |sum, slice| sum + count(Some(slice.every)) * file(layer << dim, layer));
    // A third is there while it replaces one of the two that are kept.
    let (checkpoint, checkpoints) = (
        checkpoint::data_bytes(deck, catalogue),
        if deck.checkpoint.every_steps.is_some() || deck.checkpoint.every_minutes.is_some() {
            3.0
        } else {
            1.0
        },
    );
    let [total, frame, checkpoint, slices] =
        [frames * frame + checkpoints * checkpoint + slices, frame, checkpoint, slices]
            .map(|bytes| in_bytes(bytes as u64));
    let slices = if output.slices.is_empty() { String::new() } else { format!(", and {slices} of slices") };
    Ok(format!(
        "about {total}: {frames} frames of {frame}, {checkpoints} checkpoint(s) of {checkpoint}{slices}"
    ))
}
