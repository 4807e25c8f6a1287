//! The times at which fields are written.

use crate::deck::Settings;

/// Times that are relatively nearer than this are one.
const SAME: f64 = 1e-12;

/// It depends on the time reached alone, so a restart finds the same times as an unbroken run.
pub fn next_output_time(settings: &Settings, after: f64) -> f64 {
    let (later, end) = (after * (1.0 + SAME), settings.time.end);
    let periodic = settings.output.every.into_iter().flat_map(|every| {
        // Rounded, so that three times 0.1 is 0.3.
        let multiple = move |count: f64| format!("{:.14e}", count * every).parse().unwrap_or(f64::INFINITY);
        [0.0, 1.0, 2.0].map(|ahead| multiple((later / every).floor() + ahead))
    });
    let times = periodic.chain(settings.output.times.iter().copied());
    times.filter(|&time| time > later && time < end * (1.0 - SAME)).fold(end, f64::min)
}
