//! Turns a study's summaries into a table, a CSV file and a plot.

use super::study::{Mode, Study};
use crate::plot::{Chart, GREY, Mark, Quantity, Scale, Series, colour, draw_charts};
use crate::system::error::{Error, Result};
use crate::system::terminal::{say, warn};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::path::Path;

/// The part of a run's `summary.json` that matters here.
#[derive(Deserialize)]
struct Summary {
    status: String,
    cells: u64,
    loop_steps: u64,
    loop_seconds: f64,
    peak_memory_bytes: u64,
    timers: HashMap<String, Timer>,
}

#[derive(Deserialize)]
struct Timer {
    mean: f64,
}

/// A line of `scaling.csv`.
#[derive(Serialize)]
struct Row {
    ranks: u32,
    threads: u32,
    cores: u64,
    cells: u64,
    steps: u64,
    seconds_per_step: f64,
    cell_steps_per_second: f64,
    speed_up: f64,
    efficiency: f64,
    halo_share: f64,
    reduction_share: f64,
    peak_memory_bytes: u64,
}

/// Reports the cases that have finished, and names the others.
pub fn report(folder: &Path) -> Result<()> {
    let study = Study::read(folder)?;
    let rows = rows(folder, &study)?;
    say(table(&study, &rows).trim_end());

    let (csv, picture) = (folder.join("scaling.csv"), folder.join("scaling.png"));
    write_csv(&csv, &rows).map_err(|why| Error::input(format!("cannot write {}: {why}", csv.display())))?;
    draw_charts(&heading(&study), None, &charts(study.mode, &rows))?.save(&picture)?;
    say(&format!("\nWrote {} and {}", csv.display(), picture.display()));
    Ok(())
}

fn read_summary(folder: &Path) -> Result<Summary, String> {
    let text = std::fs::read_to_string(folder.join("summary.json")).map_err(|_| "it has not finished")?;
    let summary: Summary =
        serde_json::from_str(&text).map_err(|why| format!("its summary is damaged: {why}"))?;
    if summary.status == "failed" {
        return Err("it failed".into());
    }
    let timed = summary.loop_steps > 0 && summary.loop_seconds > 0.0;
    if timed { Ok(summary) } else { Err("it took no step".into()) }
}

/// Speed-up compares cell-steps per second, which serves strong and weak scaling alike.
fn rows(folder: &Path, study: &Study) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for case in &study.cases {
        let leave_out = |why: &String| warn(&format!("{} is left out: {why}", case.name()));
        let Ok(summary) = read_summary(&folder.join(case.name())).inspect_err(leave_out) else { continue };
        let seconds_per_step = summary.loop_seconds / summary.loop_steps as f64;
        let share =
            |phase: &str| summary.timers.get(phase).map_or(0.0, |timer| timer.mean / summary.loop_seconds);
        rows.push(Row {
            ranks: case.ranks,
            threads: case.threads,
            cores: u64::from(case.ranks) * u64::from(case.threads),
            cells: summary.cells,
            steps: summary.loop_steps,
            seconds_per_step,
            cell_steps_per_second: summary.cells as f64 / seconds_per_step,
            speed_up: 1.0,
            efficiency: 1.0,
            halo_share: share("halo"),
            reduction_share: share("reductions"),
            peak_memory_bytes: summary.peak_memory_bytes,
        });
    }
    let Some(&Row { cores, cell_steps_per_second: rate, .. }) = rows.iter().min_by_key(|row| row.cores)
    else {
        return Err(Error::input(format!("no case of the study in {} has finished", folder.display())));
    };
    for row in &mut rows {
        row.speed_up = row.cell_steps_per_second / rate;
        row.efficiency = row.speed_up * cores as f64 / row.cores as f64;
    }
    Ok(rows)
}

fn heading(study: &Study) -> String {
    let separator = if study.title.is_empty() { "" } else { ": " };
    format!("{}{separator}{} scaling", study.title.replace(char::is_control, " "), study.mode.name())
}

fn table(study: &Study, rows: &[Row]) -> String {
    let percent = |share: f64| format!("{:.0} %", 100.0 * share);
    let header = [
        "ranks",
        "threads",
        "cells",
        "s/step",
        "cell-steps/s",
        "speed-up",
        "efficiency",
        "halo",
        "reductions",
        "MB/rank",
    ];
    let entries = rows.iter().map(|row| {
        [
            row.ranks.to_string(),
            row.threads.to_string(),
            row.cells.to_string(),
            format!("{:.2e}", row.seconds_per_step),
            format!("{:.2e}", row.cell_steps_per_second),
            format!("{:.2}", row.speed_up),
            percent(row.efficiency),
            percent(row.halo_share),
            percent(row.reduction_share),
            format!("{:.0}", row.peak_memory_bytes as f64 / 1e6),
        ]
    });
    let lines: Vec<_> = [header.map(String::from)].into_iter().chain(entries).collect();
    let width = |column: usize| lines.iter().map(|line| line[column].len()).max().unwrap_or(0);
    let mut text = heading(study) + "\n\n";
    for line in &lines {
        let padded: Vec<_> =
            line.iter().enumerate().map(|(column, entry)| format!("{entry:>0$}", width(column))).collect();
        text += &(padded.join("  ") + "\n");
    }
    text
}

fn write_csv(path: &Path, rows: &[Row]) -> csv::Result<()> {
    let mut writer = csv::Writer::from_path(path)?;
    rows.iter().try_for_each(|row| writer.serialize(row))?;
    Ok(writer.flush()?)
}

fn charts(mode: Mode, rows: &[Row]) -> [Chart; 2] {
    let cores = || rows.iter().map(|row| row.cores as f64);
    let (fewest, most) = (cores().fold(f64::INFINITY, f64::min), cores().fold(0.0, f64::max));
    // A study of threads alone is one curve; otherwise there is one for each number of threads.
    let threads_only = rows.iter().all(|row| row.ranks == rows[0].ranks);
    let chart = |y: Quantity, ideal: [f64; 2], value: fn(&Row) -> f64| {
        let points = vec![[fewest, ideal[0]], [most, ideal[1]]];
        let mut series = vec![Series { label: "ideal".into(), points, mark: Mark::Line, colour: GREY }];
        for (index, curve) in rows.chunk_by(|a, b| threads_only || a.threads == b.threads).enumerate() {
            let label = match (threads_only, curve[0].ranks, curve[0].threads) {
                (true, 1, _) => "1 rank".into(),
                (true, ranks, _) => format!("{ranks} ranks"),
                (false, _, 1) => "1 thread per rank".into(),
                (false, _, threads) => format!("{threads} threads per rank"),
            };
            let points = curve.iter().map(|row| [row.cores as f64, value(row)]).collect();
            series.push(Series { label, points, mark: Mark::LineAndDots, colour: colour(index) });
        }
        Chart { x: Quantity::new("cores", Scale::Doubling, None), y, series }
    };
    let speed_up = if mode == Mode::Weak { "scaled speed-up" } else { "speed-up" };
    let top = rows.iter().map(|row| 110.0 * row.efficiency).fold(110.0, f64::max);
    [
        chart(Quantity::new(speed_up, Scale::Doubling, None), [1.0, most / fewest], |row| row.speed_up),
        chart(Quantity::new("efficiency (%)", Scale::Linear, Some([0.0, top])), [100.0; 2], |row| {
            100.0 * row.efficiency
        }),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scaling::study::tests::request;

    #[test]
    fn finished_cases_are_compared_with_the_smallest() {
        let temporary = tempfile::tempdir().unwrap();
        let request = request(temporary.path(), Mode::Weak, "Blast", "cells = [4, 4]");
        request.claim_folder(&request.plan().unwrap()).unwrap();
        let folder = request.folder();
        assert!(report(&folder).unwrap_err().message.contains("no case"));

        for (name, status, cells, seconds) in [
            ("ranks1-threads2", "stopped", 100, 1.0),
            ("ranks3-threads2", "finished", 300, 2.0),
            ("ranks1-threads4", "failed", 200, 1.0),
        ] {
            let summary = serde_json::json!({
                "status": status, "cells": cells, "loop_steps": 4, "loop_seconds": seconds,
                "peak_memory_bytes": 7, "timers": { "halo": { "least": 0.0, "mean": 0.5, "greatest": 0.9 } },
            });
            std::fs::create_dir(folder.join(name)).unwrap();
            std::fs::write(folder.join(name).join("summary.json"), summary.to_string()).unwrap();
        }
        report(&folder).unwrap();
        let csv = std::fs::read_to_string(folder.join("scaling.csv")).unwrap();
        let rows: Vec<_> = csv.lines().skip(1).collect();
        assert_eq!(
            rows,
            ["1,2,2,100,4,0.25,400.0,1.0,1.0,0.5,0.0,7", "3,2,6,300,4,0.5,600.0,1.5,0.5,0.25,0.0,7"]
        );
        assert!(folder.join("scaling.png").exists());
    }
}
