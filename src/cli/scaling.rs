//! `hugoniot scaling`: write, run and report a scaling study.

use crate::scaling::{self, Batch, Launch, Request};
use crate::system::error::Result;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "Example: hugoniot scaling run sedov.toml --mode weak --ranks 1,2,4,8")]
pub struct Arguments {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Run every case here, then report. Start it without mpirun
    #[command(
        after_help = "Example: hugoniot scaling run sedov.toml --mode strong --ranks 1,2,4 --threads 1,2"
    )]
    Run {
        #[command(flatten)]
        request: Request,
        #[command(flatten)]
        launch: Launch,
    },
    /// Write a Slurm or PBS job for every case
    #[command(
        after_help = "Example: hugoniot scaling jobs sedov.toml --mode weak --ranks 8,64,512 --threads 8 --cores-per-node 64",
        mut_arg("cores_per_node", |argument| argument.required(true))
    )]
    Jobs {
        #[command(flatten)]
        request: Request,
        #[command(flatten)]
        launch: Launch,
        #[command(flatten)]
        batch: Batch,
    },
    /// Make a table and a plot of the cases that have finished
    #[command(after_help = "Example: hugoniot scaling report sedov-weak.out")]
    Report {
        /// The study's folder
        #[arg(value_name = "DIR")]
        folder: PathBuf,
    },
}

pub fn execute(arguments: Arguments) -> Result<()> {
    match arguments.action {
        Action::Run { request, launch } => scaling::run(&request, &launch),
        Action::Jobs { request, launch, batch } => scaling::write_jobs(&request, &launch, &batch),
        Action::Report { folder } => scaling::report(&folder),
    }
}
