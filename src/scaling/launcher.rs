//! Starts ranks so that each has a core for every thread, in the words of each kind of launcher.

use super::study::Case;
use crate::system::error::{Error, Result};
use crate::system::terminal::warn;
use std::process::{Command, Stdio};

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Family {
    /// The mpirun of Open MPI
    Openmpi,
    /// The Hydra launcher of MPICH and MVAPICH
    Mpich,
    /// Slurm's own launcher
    Srun,
    /// Any other: only -n is passed, and binding is left to --launcher-flags
    Other,
}

#[derive(clap::Args)]
pub struct Launch {
    /// The program that starts the ranks
    #[arg(long, value_name = "PROGRAM", default_value = "mpirun")]
    launcher: String,

    /// More flags for it. Any that map, bind or oversubscribe replace the usual binding
    #[arg(
        long,
        value_name = "FLAGS",
        default_value = "",
        hide_default_value = true,
        allow_hyphen_values = true
    )]
    launcher_flags: String,

    /// Whose flags it takes [default: found from its --version]
    #[arg(long, value_name = "KIND", ignore_case = true)]
    launcher_kind: Option<Family>,

    /// Cores in a node. Needed for jobs, and to fill several nodes with threaded ranks
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    cores_per_node: Option<u32>,
}

pub struct Launcher {
    pub program: String,
    pub flags: Vec<String>,
    pub family: Family,
    pub cores_per_node: Option<u32>,
}

impl Launch {
    pub(super) fn launcher(&self, cases: &[Case]) -> Result<Launcher> {
        let flags = shlex::split(&self.launcher_flags)
            .ok_or_else(|| Error::input("--launcher-flags has an unclosed quote"))?;
        let threads = cases.iter().map(|case| case.threads).max().unwrap_or(1);
        if let Some(cores) = self.cores_per_node.filter(|&cores| threads > cores) {
            return Err(Error::input(format!(
                "a rank of {threads} threads does not fit on a node of {cores} cores"
            )));
        }
        let family = self.launcher_kind.map_or_else(|| identify(&self.launcher), Ok)?;
        Ok(Launcher { program: self.launcher.clone(), flags, family, cores_per_node: self.cores_per_node })
    }
}

fn identify(program: &str) -> Result<Family> {
    let output = Command::new(program).arg("--version").stdin(Stdio::null()).output().map_err(|why| {
        Error::input(format!(
            "cannot start `{program}`: {why}; load your MPI module, or name another with --launcher"
        ))
    })?;
    let family = family_of(&String::from_utf8_lossy(&[output.stdout, output.stderr].concat()));
    if family == Family::Other {
        warn(&format!("`{program}` is an unknown launcher, so give its binding flags with --launcher-flags"));
    }
    Ok(family)
}

fn family_of(version: &str) -> Family {
    let marks = [
        ("Open MPI", Family::Openmpi),
        ("OpenRTE", Family::Openmpi),
        ("HYDRA", Family::Mpich),
        ("slurm", Family::Srun),
    ];
    marks.into_iter().find(|(mark, _)| version.contains(mark)).map_or(Family::Other, |(_, family)| family)
}

impl Launcher {
    /// Cases use as few nodes as they can, and share their ranks evenly among those.
    pub fn ranks_per_node(&self, case: &Case) -> Option<u32> {
        let nodes = case.ranks.div_ceil(self.cores_per_node? / case.threads);
        Some(case.ranks.div_ceil(nodes))
    }

    /// The command line up to the program's name.
    pub fn words(&self, case: &Case) -> Vec<String> {
        let ours = format!("-n {} {}", case.ranks, self.placement(case));
        let ours = ours.split_whitespace().map(String::from);
        [self.program.clone()].into_iter().chain(ours).chain(self.flags.iter().cloned()).collect()
    }

    fn placement(&self, case: &Case) -> String {
        let given = |part: &str| self.flags.iter().any(|flag| flag.starts_with('-') && flag.contains(part));
        let threads = case.threads;
        let per_node = self.ranks_per_node(case);
        let count = |flag: &str| per_node.map_or(String::new(), |ranks| format!("{flag}{ranks}"));
        match self.family {
            Family::Other => String::new(),
            Family::Srun => {
                let nodes =
                    per_node.map_or(String::new(), |ranks| format!("--nodes={}", case.ranks.div_ceil(ranks)));
                let binding = if given("bind") { "" } else { "--cpu-bind=cores" };
                format!("{nodes} --cpus-per-task={threads} {binding}")
            }
            Family::Mpich if given("bind-to") || given("map-by") => count("-ppn "),
            Family::Mpich => format!("{} -bind-to core:{threads}", count("-ppn ")),
            Family::Openmpi if given("bind-to") || given("map-by") => String::new(),
            Family::Openmpi if given("oversubscribe") => "--bind-to none".into(),
            Family::Openmpi => {
                let unit = per_node.map_or("slot".into(), |ranks| format!("ppr:{ranks}:node"));
                format!("--map-by {unit}:PE={threads} --bind-to core")
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_rank_gets_a_core_for_every_thread() {
        for (family, cores_per_node, flags, expected) in [
            (Family::Openmpi, None, "", "go -n 6 --map-by slot:PE=4 --bind-to core"),
            (Family::Openmpi, Some(18), "-q", "go -n 6 --map-by ppr:3:node:PE=4 --bind-to core -q"),
            (Family::Openmpi, None, "--oversubscribe", "go -n 6 --bind-to none --oversubscribe"),
            (Family::Openmpi, None, "--bind-to numa", "go -n 6 --bind-to numa"),
            (Family::Mpich, Some(8), "", "go -n 6 -ppn 2 -bind-to core:4"),
            (Family::Srun, Some(8), "", "go -n 6 --nodes=3 --cpus-per-task=4 --cpu-bind=cores"),
            (Family::Other, Some(8), "-d 4", "go -n 6 -d 4"),
        ] {
            let launch = Launch {
                launcher: "go".into(),
                launcher_flags: flags.into(),
                launcher_kind: Some(family),
                cores_per_node,
            };
            let cases = [Case { ranks: 6, threads: 4, mesh: None }];
            assert_eq!(launch.launcher(&cases).unwrap().words(&cases[0]).join(" "), expected);
        }
    }

    #[test]
    fn a_rank_must_fit_on_a_node() {
        let launch = Launch {
            launcher: "go".into(),
            launcher_flags: String::new(),
            launcher_kind: None,
            cores_per_node: Some(2),
        };
        let error = launch.launcher(&[Case { ranks: 1, threads: 3, mesh: None }]).err().unwrap();
        assert!(error.message.contains("does not fit"), "{error}");
    }

    #[test]
    fn launchers_are_known_by_their_version() {
        let versions = ["mpirun (Open MPI) 4.1.4", "HYDRA build details:", "slurm-wlm 22.05.8", "aprun 6"];
        assert_eq!(versions.map(family_of), [Family::Openmpi, Family::Mpich, Family::Srun, Family::Other]);
    }
}
