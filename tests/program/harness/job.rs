//! One command line, and the environment in which any MPI library will run it on a small machine.

use super::{Folder, Outcome, Running, assert_same_bits};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Variables rather than flags, since each launcher ignores the others' variables.
const MPI_SETTINGS: [(&str, &str); 10] = [
    ("OMPI_ALLOW_RUN_AS_ROOT", "1"),
    ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"),
    // More ranks than cores, in Open MPI 4 and 5.
    ("OMPI_MCA_rmaps_base_oversubscribe", "1"),
    ("OMPI_MCA_hwloc_base_binding_policy", "none"),
    ("PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe"),
    ("PRTE_MCA_hwloc_default_binding_policy", "none"),
    ("OMPI_MCA_mpi_yield_when_idle", "1"),
    // No search for networks at the start, and no pause after a failure.
    ("OMPI_MCA_pml", "ob1"),
    ("OMPI_MCA_btl", "self,vader"),
    ("OMPI_MCA_odls_base_sigkill_timeout", "0"),
];

pub fn launcher() -> String {
    std::env::var("MPIEXEC").unwrap_or_else(|_| "mpirun".into())
}

#[derive(Clone, Default)]
#[must_use]
pub struct Job {
    directory: PathBuf,
    arguments: Vec<String>,
    out: Option<String>,
    ranks: Option<usize>,
    threads: Option<usize>,
    variables: Vec<(&'static str, &'static str)>,
    file_size_limit: Option<u64>,
    obeys_permissions: bool,
    wrapper: Vec<String>,
}

impl Job {
    pub(super) fn new(directory: &Path) -> Self {
        Self { directory: directory.into(), ..Self::default() }
    }

    pub fn args(mut self, arguments: &[&str]) -> Self {
        self.arguments.extend(arguments.iter().map(ToString::to_string));
        self
    }

    pub fn set(self, assignment: impl AsRef<str>) -> Self {
        self.args(&["--set", assignment.as_ref()])
    }

    pub fn set_all(self, assignments: &[&str]) -> Self {
        assignments.iter().fold(self, Self::set)
    }

    pub fn max_steps(self, steps: u64) -> Self {
        self.args(&["--max-steps", &steps.to_string()])
    }

    pub fn restart(self) -> Self {
        self.args(&["--restart"])
    }

    pub fn out(self, folder: &str) -> Self {
        Self { out: Some(folder.into()), ..self }
    }

    /// Without this the program starts with no launcher.
    pub fn ranks(self, ranks: usize) -> Self {
        Self { ranks: Some(ranks), ..self }
    }

    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    pub fn variable(mut self, name: &'static str, value: &'static str) -> Self {
        self.variables.push((name, value));
        self
    }

    /// On the ranks, not on the launcher.
    pub fn limit_file_size(self, bytes: u64) -> Self {
        Self { file_size_limit: Some(bytes), ..self }
    }

    /// Has every such system call fail, or do what else strace's `inject` can.
    pub fn inject(self, call: &str, fault: &str) -> Self {
        let words = format!("strace -f -o /dev/null -e trace={call} -e inject={call}:{fault}");
        Self { wrapper: words.split(' ').map(String::from).collect(), ..self }
    }

    /// Makes file permissions hold for root too.
    pub fn obey_permissions(self) -> Self {
        Self { obeys_permissions: true, ..self }
    }

    pub fn start(&self) -> Running {
        // Each rank begins as a shell, which notes its process id and sets its limit.
        let limit =
            self.file_size_limit.map_or(String::new(), |bytes| format!("ulimit -f {} && ", bytes / 512));
        let script = format!(r#"echo $$ >> "$RANK_IDS" && {limit}exec "$@""#);
        let launch = self.ranks.map(|ranks| [launcher(), "-n".into(), ranks.to_string()]);
        let mut words: Vec<String> = launch.into_iter().flatten().collect();
        words.extend(self.wrapper.iter().cloned());
        words.extend(["sh", "-c", &script, "sh", env!("CARGO_BIN_EXE_hugoniot")].map(String::from));

        let mut arguments = self.arguments.clone();
        arguments.extend(self.out.iter().flat_map(|out| ["--out".into(), out.clone()]));
        arguments.extend(self.threads.iter().flat_map(|count| ["--threads".into(), count.to_string()]));

        let mut command = Command::new(&words[0]);
        command.args(&words[1..]).args(&arguments).current_dir(&self.directory);
        command.envs(MPI_SETTINGS).envs(self.variables.iter().copied());
        if self.obeys_permissions {
            // SAFETY: the hook makes one system call and allocates nothing.
            unsafe { command.pre_exec(give_up_permission_override) };
        }
        let ranks = self.ranks.map_or(String::new(), |ranks| format!(" on {ranks} ranks"));
        Running::spawn(command, format!("hugoniot {}{ranks}", arguments.join(" ")))
    }

    #[track_caller]
    pub fn outcome(&self) -> Outcome {
        self.start().finish()
    }

    #[track_caller]
    pub fn succeeds(&self) -> Outcome {
        self.outcome().expect_success()
    }

    /// Succeeds, and gives the output folder.
    #[track_caller]
    pub fn results(&self) -> Folder {
        self.succeeds();
        Folder { path: self.directory.join(self.out.as_ref().expect("the job has an output folder")) }
    }

    /// With two threads on each rank.
    #[track_caller]
    pub fn assert_same_bits_on_threaded_ranks(&self, ranks: usize, expected: &Folder) {
        assert_same_bits(&self.clone().out("ranks").ranks(ranks).threads(2).results(), expected);
    }

    /// Ends at `time`, which must be an output time, and goes on from there on other ranks.
    #[track_caller]
    pub fn assert_same_bits_across_a_restart(
        &self,
        time: f64,
        [before, after]: [usize; 2],
        expected: &Folder,
    ) {
        let job = self.clone().out("halves");
        job.clone().set(format!("time.end={time}")).ranks(before).succeeds();
        assert_same_bits(&job.restart().ranks(after).results(), expected);
    }

    /// Ends as bad input, with one message that holds all these phrases.
    #[track_caller]
    pub fn is_refused(&self, phrases: &[&str]) {
        self.outcome().expect_error(2, phrases);
    }

    /// Fails while running, with one message that holds all these phrases.
    #[track_caller]
    pub fn fails(&self, phrases: &[&str]) {
        self.outcome().expect_error(1, phrases);
    }
}

fn give_up_permission_override() -> std::io::Result<()> {
    #[cfg(target_os = "linux")]
    {
        const CAP_DAC_OVERRIDE: libc::c_ulong = 1;
        // SAFETY: no memory is passed. The call fails for an ordinary user, who has nothing to give up.
        unsafe { libc::prctl(libc::PR_CAPBSET_DROP, CAP_DAC_OVERRIDE) };
    }
    Ok(())
}
