//! The commands, one file for each.

mod check;
mod common;
mod converge;
mod init;
mod materials;
mod partition;
mod plot;
mod run;
mod scaling;
mod schema;

use crate::parallel::{self, World};
use crate::simd::InstructionSet;
use crate::system::error::Result;
use clap::{CommandFactory, FromArgMatches};
use std::io::Write;
use std::process::ExitCode;

/// Lagrangian discontinuous Galerkin shock hydrodynamics
#[derive(clap::Parser)]
#[command(
    name = "hugoniot",
    after_help = "Example: hugoniot init sedov && mpirun -np 2 hugoniot run sedov.toml"
)]
enum Command {
    /// Solve the problem in a deck, with or without mpirun
    Run(run::Arguments),
    /// Validate a deck and plan its run, without running it
    Check(check::Arguments),
    /// List the shipped decks, or write one
    Init(init::Arguments),
    /// List the library of materials, or print one
    Materials(materials::Arguments),
    /// Prepare a large mesh for any number of ranks
    Partition(partition::Arguments),
    /// Run a deck at several resolutions, and print errors and orders
    Converge(converge::Arguments),
    /// Draw a picture of a run's results
    Plot(Box<plot::Arguments>),
    /// Run, write or report a scaling study
    Scaling(scaling::Arguments),
    /// Print the JSON Schema of decks, for editors
    Schema(schema::Arguments),
    /// Print a completion script for a shell
    #[command(after_help = "Example: source <(hugoniot completions bash)")]
    Completions { shell: clap_complete::Shell },
}

fn definition() -> clap::Command {
    let (mpi, hdf5, simd) = (parallel::mpi_version(), crate::hdf::version(), InstructionSet::best().name());
    Command::command()
        .version(format!("{}\nMPI: {mpi}\nHDF5: {hdf5} (parallel)\nSIMD: {simd}", env!("CARGO_PKG_VERSION")))
}

/// Runs the command that the process was started with. The status is 0 for success, 2 for bad input and 1 for a
/// failure while running.
///
/// Call it once, first thing in `main`: it starts and ends MPI, and takes over signals and panics.
pub fn main() -> ExitCode {
    let started = std::time::Instant::now();
    // HDF5 locks a file even to read it, and fails where there are no locks. Ours are never changed in place.
    parallel::default_variable("HDF5_USE_FILE_LOCKING", "FALSE".as_ref());
    let command = definition().try_get_matches().and_then(|matches| Command::from_arg_matches(&matches));
    let needs_mpi = matches!(command, Ok(Command::Run(_) | Command::Converge(_) | Command::Partition(_)));
    // Under a launcher even the serial commands start MPI, so that only one rank acts and speaks.
    let world = match (needs_mpi || parallel::launched()).then(World::start).transpose() {
        Ok(world) => world,
        Err(error) => return report(true, Err(error)),
    };
    let is_root = world.as_ref().map_or(!parallel::is_later_task(), World::is_root);
    let ranks = || world.as_ref().expect("MPI was started for this command");
    let outcome = match command {
        Ok(Command::Run(arguments)) => run::execute(ranks(), started, arguments),
        Ok(Command::Converge(arguments)) => converge::execute(ranks(), arguments),
        Ok(Command::Partition(arguments)) => partition::execute(ranks(), arguments),
        _ if !is_root => Ok(()),
        Ok(Command::Check(arguments)) => check::execute(arguments),
        Ok(Command::Init(arguments)) => init::execute(arguments),
        Ok(Command::Materials(arguments)) => materials::execute(arguments),
        Ok(Command::Plot(arguments)) => plot::execute(*arguments),
        Ok(Command::Scaling(arguments)) => scaling::execute(arguments),
        Ok(Command::Schema(arguments)) => schema::execute(arguments),
        Ok(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut definition(), "hugoniot", &mut script);
            crate::system::terminal::say(String::from_utf8_lossy(&script).trim_end());
            Ok(())
        }
        Err(usage) => {
            let _ = usage.print();
            return ExitCode::from(usage.exit_code() as u8);
        }
    };
    // Before MPI ends: the launcher kills every rank once the first has exited with an error.
    report(is_root, outcome)
}

fn report(is_root: bool, outcome: Result<()>) -> ExitCode {
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    if is_root {
        let _ = writeln!(std::io::stderr(), "error: {error}");
    }
    ExitCode::from(error.exit_status())
}
