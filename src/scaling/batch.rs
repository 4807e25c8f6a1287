//! Job scripts for Slurm and PBS.
//!
//! Schedulers have no dependable quoting, so paths and titles never appear in their directives.

use super::launcher::{Family, Launcher};
use super::study::{Case, Request, Study};
use crate::system::error::{Error, Result};
use crate::system::terminal::shell_line;

pub const SUBMIT: &str = "submit.sh";

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Scheduler {
    Slurm,
    /// PBS Professional or OpenPBS
    Pbs,
}

#[derive(clap::Args)]
pub struct Batch {
    /// The batch system
    #[arg(long, default_value = "slurm", ignore_case = true)]
    scheduler: Scheduler,

    /// The time limit of each job
    #[arg(long, value_name = "HH:MM:SS", default_value = "00:30:00", value_parser = clock)]
    wall_time: String,

    /// The account to charge
    #[arg(long, value_name = "NAME", value_parser = plain_name)]
    account: Option<String>,

    /// The queue or partition
    #[arg(long, alias = "partition", value_name = "NAME", value_parser = plain_name)]
    queue: Option<String>,

    /// One more option for the scheduler, such as --directive=--qos=short
    #[arg(long = "directive", value_name = "OPTION", allow_hyphen_values = true, value_parser = one_line)]
    directives: Vec<String>,

    /// A shell command to run first, such as 'module load openmpi hdf5'
    #[arg(long, value_name = "COMMAND")]
    setup: Vec<String>,
}

impl Batch {
    /// The name and text of each file, all for the study's folder.
    pub(super) fn scripts(
        &self,
        request: &Request,
        study: &Study,
        launcher: &Launcher,
    ) -> Result<Vec<(String, String)>> {
        let (submitter, extension) = match self.scheduler {
            Scheduler::Slurm => ("sbatch", "slurm"),
            Scheduler::Pbs => ("qsub", "pbs"),
        };
        let mut submit = String::from("#!/bin/bash\nset -eu\ncd -- \"$(dirname -- \"$0\")\"\n");
        let mut scripts = Vec::new();
        for case in &study.cases {
            let name = format!("{}.{extension}", case.name());
            submit += &format!("{submitter} {name}\n");
            scripts.push((name, self.job(request, study, case, launcher)?));
        }
        scripts.push((SUBMIT.into(), submit));
        Ok(scripts)
    }

    fn job(&self, request: &Request, study: &Study, case: &Case, launcher: &Launcher) -> Result<String> {
        let per_node =
            launcher.ranks_per_node(case).ok_or_else(|| Error::input("jobs need --cores-per-node"))?;
        let mut lines = vec!["#!/bin/bash".to_owned()];
        lines.extend(self.header(case, per_node));
        let title = study.title.replace(char::is_control, " ");
        lines.push(format!("\n# A case of the {} scaling study: {title}\nset -e", study.mode.name()));
        lines.extend(self.setup.iter().cloned());
        // Open MPI learns of a PBS job's nodes by itself only if it was built to.
        let needs_hosts = self.scheduler == Scheduler::Pbs && launcher.family == Family::Openmpi;
        let hosts = if needs_hosts { " --hostfile \"$PBS_NODEFILE\"" } else { "" };
        lines.push(format!(
            "{}{hosts} \\\n    {}\n",
            shell_line(&launcher.words(case)),
            shell_line(&request.command(case)?)
        ));
        Ok(lines.join("\n"))
    }

    /// Jobs have their nodes to themselves, because neighbours would spoil the timing.
    fn header(&self, case: &Case, per_node: u32) -> Vec<String> {
        let (name, threads, nodes) = (case.name(), case.threads, case.ranks.div_ceil(per_node));
        let (prefix, [account, queue], mut options) = match self.scheduler {
            Scheduler::Slurm => (
                "#SBATCH",
                ["--account=", "--partition="],
                vec![
                    format!("--job-name={name}"),
                    format!("--output={name}.log"),
                    format!("--nodes={nodes}"),
                    format!("--ntasks-per-node={per_node}"),
                    format!("--cpus-per-task={threads}"),
                    format!("--time={}", self.wall_time),
                    "--exclusive".into(),
                ],
            ),
            Scheduler::Pbs => (
                "#PBS",
                ["-A ", "-q "],
                vec![
                    format!("-N {name}"),
                    format!("-o {name}.log"),
                    "-j oe".into(),
                    format!("-l select={nodes}:ncpus={}:mpiprocs={per_node}", per_node * threads),
                    "-l place=scatter:excl".into(),
                    format!("-l walltime={}", self.wall_time),
                    "-V".into(),
                ],
            ),
        };
        options.extend(self.account.iter().map(|name| format!("{account}{name}")));
        options.extend(self.queue.iter().map(|name| format!("{queue}{name}")));
        options.iter().chain(&self.directives).map(|option| format!("{prefix} {option}")).collect()
    }
}

fn clock(text: &str) -> Result<String, &'static str> {
    let parts: Vec<_> = text.split(':').collect();
    let valid = parts.len() == 3
        && parts.iter().all(|part| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit()));
    valid.then(|| text.into()).ok_or("expected hours, minutes and seconds, as in 01:30:00")
}

fn plain_name(text: &str) -> Result<String, &'static str> {
    let valid = !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "_-.,:@/+".contains(c));
    valid
        .then(|| text.into())
        .ok_or("expected a name without spaces or quotes; pass any other with --directive")
}

fn one_line(text: &str) -> Result<String, &'static str> {
    (!text.contains(char::is_control)).then(|| text.into()).ok_or("a directive is one line")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scaling::study::Mode;
    use crate::scaling::study::tests::request;

    fn batch(scheduler: Scheduler) -> Batch {
        let (wall_time, queue) = ("00:05:00".into(), Some("short".into()));
        Batch { scheduler, wall_time, account: None, queue, directives: Vec::new(), setup: Vec::new() }
    }

    #[test]
    fn jobs_ask_for_just_enough_nodes() {
        let case = Case { ranks: 5, threads: 4, mesh: None };
        let slurm = batch(Scheduler::Slurm).header(&case, 2).join("\n");
        assert!(
            slurm.contains("--nodes=3\n#SBATCH --ntasks-per-node=2\n#SBATCH --cpus-per-task=4\n"),
            "{slurm}"
        );
        let pbs = batch(Scheduler::Pbs).header(&case, 2).join("\n");
        assert!(
            pbs.contains("#PBS -l select=3:ncpus=8:mpiprocs=2\n") && pbs.ends_with("#PBS -q short"),
            "{pbs}"
        );
    }

    #[test]
    fn awkward_titles_and_paths_reach_the_program_unchanged() {
        let awkward = "it's \"$HOME\" `echo a`\necho b \\";
        let folder = tempfile::Builder::new().prefix(awkward).tempdir().unwrap();
        let request = request(folder.path(), Mode::Weak, awkward, "cells = [4, 4]");
        let study = request.plan().unwrap();
        let launcher = Launcher {
            program: "show".into(),
            flags: Vec::new(),
            family: Family::Other,
            cores_per_node: Some(8),
        };
        let setup = vec!["show() { printf '%s\\0' \"$@\"; }".into()];
        let scripts =
            Batch { setup, ..batch(Scheduler::Slurm) }.scripts(&request, &study, &launcher).unwrap();

        let output = std::process::Command::new("bash").args(["-c", &scripts[0].1]).output().unwrap();
        let expected = [vec!["-n".into(), "1".into()], request.command(&study.cases[0]).unwrap()].concat();
        assert_eq!(String::from_utf8(output.stdout).unwrap(), expected.join("\0") + "\0");
    }

    #[test]
    fn directives_take_only_plain_values() {
        assert!(clock("48:00:00").is_ok() && clock("30").is_err() && clock("1::0").is_err());
        assert!(plain_name("proj-1@host").is_ok() && plain_name("two words").is_err());
        assert!(one_line("--qos=a").is_ok() && one_line("a\nb").is_err());
    }
}
