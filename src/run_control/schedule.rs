//! The times at which fields and slices are written. They depend on the time reached alone, so a restart finds the
//! same times as an unbroken run.

use crate::deck::Settings;

/// Times that are relatively nearer than this are one.
const SAME: f64 = 1e-12;

/// The next stop, and what is written there.
pub struct Stop {
    pub time: f64,
    pub has_fields: bool,
    /// Indices into `output.slices`.
    pub slices: Vec<usize>,
}

fn next_time(settings: &Settings, every: Option<f64>, times: &[f64], after: f64) -> f64 {
    let (later, end) = (after * (1.0 + SAME), settings.time.end);
    let periodic = every.into_iter().flat_map(|every| {
        // Rounded, so that three times 0.1 is 0.3.
        let multiple = move |count: f64| format!("{:.14e}", count * every).parse().unwrap_or(f64::INFINITY);
        [0.0, 1.0, 2.0].map(|ahead| multiple((later / every).floor() + ahead))
    });
    periodic
        .chain(times.iter().copied())
        .filter(|&time| time > later && time < end * (1.0 - SAME))
        .fold(end, f64::min)
}

pub fn next_stop(settings: &Settings, after: f64) -> Stop {
    let output = &settings.output;
    let fields = next_time(settings, output.every, &output.times, after);
    let slices =
        Vec::from_iter(output.slices.iter().map(|slice| next_time(settings, Some(slice.every), &[], after)));
    let time = slices.iter().copied().fold(fields, f64::min);
    let is_due = |next: f64| next <= time * (1.0 + SAME);
    Stop {
        time,
        has_fields: is_due(fields),
        slices: (0..slices.len()).filter(|&index| is_due(slices[index])).collect(),
    }
}
