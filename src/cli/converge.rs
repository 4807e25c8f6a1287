//! `hugoniot converge`.

use super::common::{DeckArguments, MachineArguments};
use crate::output::summary::{Status, Summary};
use crate::parallel::World;
use crate::run_control::{self, Request, Restart, Signals};
use crate::system::error::{Error, Result};
use crate::system::files;
use crate::system::terminal::say;
use std::path::PathBuf;
use std::time::Instant;

#[derive(clap::Args)]
#[command(after_help = "Example: hugoniot converge taylor-green.toml --cells 16,32,64")]
pub struct Arguments {
    #[command(flatten)]
    deck: DeckArguments,
    /// Cells along the box's longest side. The other sides keep their ratio to it, or stay one cell thick
    #[arg(long, required = true, value_delimiter = ',', value_name = "N,N,...", value_parser = clap::value_parser!(u32).range(1..))]
    cells: Vec<u32>,
    /// The folder for the runs and for convergence.csv [default: NAME-convergence.out]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    machine: MachineArguments,
    /// Replace the results that the folder holds
    #[arg(long)]
    overwrite: bool,
}

/// One resolution's run.
struct Level {
    cells: u32,
    h: f64,
    summary: Summary,
}

pub fn execute(world: &World, mut arguments: Arguments) -> Result<()> {
    let (signals, base) = (world.agree(Signals::listen())?, arguments.deck.load(world, &[])?);
    let Some(shape) = &base.mesh.cells else {
        return Err(base.error_at("mesh", "converge needs a box with `cells`, which it refines"));
    };
    if base.exact.is_none() {
        return Err(base.error_at("exact", "converge needs an [exact] table to measure errors against"));
    }
    let out = arguments.out.unwrap_or_else(|| arguments.deck.default_folder("-convergence"));
    let (axis, &longest) = shape.iter().enumerate().rev().max_by_key(|side| side.1).expect("a box has sides");
    let bound =
        |corner: &Option<Vec<f64>>, default: f64| corner.as_ref().map_or(default, |point| point[axis]);
    let length = bound(&base.mesh.max, 1.0) - bound(&base.mesh.min, 0.0);

    let machine = arguments.machine.start(world)?;
    arguments.cells.sort_unstable();
    arguments.cells.dedup();
    let mut levels = Vec::new();
    for cells in arguments.cells {
        let scaled = |&side: &u64| {
            if side == 1 && longest > 1 {
                1
            } else {
                (side as f64 * f64::from(cells) / longest as f64).round().max(1.0) as u64
            }
        };
        let sides: Vec<u64> = shape.iter().map(scaled).collect();
        let request = Request {
            deck: arguments.deck.load(world, &[format!("mesh.cells={sides:?}")])?,
            out: out.join(cells.to_string()),
            restart: Restart::No,
            overwrite: arguments.overwrite,
            max_steps: None,
            wall_time: None,
            quiet: true,
            started: Instant::now(),
        };
        let finished = run_control::execute(&machine, &signals, &request)?
            .filter(|summary| summary.status == Status::Finished);
        let summary = finished.ok_or_else(|| {
            Error::runtime(format!("the run on {sides:?} cells was stopped before its end"))
        })?;
        if world.is_root() {
            say(&format!("{sides:?} cells: {} steps in {:.2} s", summary.steps, summary.loop_seconds));
        }
        levels.push(Level { cells, h: length / f64::from(cells), summary });
    }
    world.on_root(|| {
        let table = out.join("convergence.csv");
        files::replace(&table, &tabulate(&levels))?;
        let folder = crate::system::terminal::quote(&out.to_string_lossy());
        say(&format!("\nThe table is in {}\nFor a picture, try: hugoniot plot {folder}", table.display()));
        Ok(())
    })
}

/// Prints the table, and returns it as CSV.
fn tabulate(levels: &[Level]) -> String {
    let mut csv = String::from("cells,h,field,l1,l1_order,l2,l2_order,max,max_order\n");
    for field in levels[0].summary.errors.keys() {
        say(&format!("\n{field}\n  cells         L1  order         L2  order    maximum  order"));
        let mut coarser: Option<(f64, [f64; 3])> = None;
        for Level { cells, h, summary } in levels {
            let Some(norms) = summary.errors.get(field).map(|norms| [norms.l1, norms.l2, norms.max]) else {
                continue;
            };
            let mut line = format!("{cells:>7}");
            csv += &format!("{cells},{h:?},{field}");
            for (k, norm) in norms.iter().enumerate() {
                let order = coarser
                    .map(|(coarse_h, coarse)| (coarse[k] / norm).ln() / (coarse_h / h).ln())
                    .filter(|order| order.is_finite());
                let order = order.map_or(String::new(), |order| format!("{order:.2}"));
                line += &format!("{norm:>11.3e}{order:>7}");
                csv += &format!(",{norm:?},{order}");
            }
            say(line.trim_end());
            csv.push('\n');
            coarser = Some((*h, norms));
        }
    }
    csv
}
