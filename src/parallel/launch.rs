//! Starting and ending MPI, with or without a launcher.

use crate::system::error::{Error, Result};
use crate::system::sigterm::holding_sigterm;
use mpi::environment::Universe;
use std::path::{Path, PathBuf};

/// Whether `mpirun`, `srun` or their like started this process, and offer it a way to its peers.
pub fn launched() -> bool {
    ["OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "PMI_FD", "ALPS_APP_PE"]
        .iter()
        .any(|name| std::env::var_os(name).is_some())
}

fn slurm_number(name: &str) -> Option<u64> {
    std::env::var_os("SLURM_STEP_ID").and(std::env::var(name).ok()?.parse().ok())
}

/// Whether it is any but the first task of a Slurm step. An interactive shell is a step too, in which MPI cannot start.
pub fn is_later_task() -> bool {
    slurm_number("SLURM_PROCID") > Some(0)
}

/// Slurm's own PMI library needs none of the variables of [`launched`].
fn has_peers() -> bool {
    launched()
        || (slurm_number("SLURM_STEP_NUM_TASKS") > Some(1) && std::env::var_os("SLURM_PTY_PORT").is_none())
}

/// Whether a file's path may get too long for the lock files of Open MPI's shared file pointers, which overflow at
/// about 250 characters. Without those, every rank makes two files of its own for each that is written.
fn may_have_long_paths() -> bool {
    const SAFE_LENGTH: usize = 130;
    let folder = std::env::current_dir().map_or(0, |folder| folder.as_os_str().len());
    std::env::args_os()
        .skip(1)
        .any(|word| word.len() + if Path::new(&word).is_absolute() { 0 } else { folder } > SAFE_LENGTH)
}

pub fn mpi_version() -> String {
    let text = mpi::environment::library_version().unwrap_or_default();
    let first = text.split([',', '\n', '\0']).next().unwrap_or_default();
    first.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// MPI is running for as long as this lives.
pub(super) struct Runtime {
    universe: Option<Universe>,
    scratch_folder: Option<PathBuf>,
}

impl Runtime {
    /// Call before any thread is started.
    pub fn start() -> Result<Self> {
        if may_have_long_paths() {
            default_variable("OMPI_MCA_sharedfp", "^lockedfile".as_ref());
        }
        let mut scratch_folder = None;
        if !has_peers() {
            // Or Open MPI looks for them through Slurm.
            for name in ["SLURM_STEP_ID", "SLURM_STEPID", "SLURM_NODELIST", "SLURM_JOBID"] {
                // SAFETY: the process has one thread so far.
                unsafe { std::env::remove_var(name) };
            }
            // A lone process needs no daemon, ssh or network, but a session folder of its own.
            default_variable("OMPI_MCA_ess_singleton_isolated", "1".as_ref());
            default_variable("OMPI_MCA_pml", "ob1".as_ref());
            default_variable("OMPI_MCA_btl", "self".as_ref());
            let folder = std::env::temp_dir().join(format!("hugoniot-mpi-{}", std::process::id()));
            if std::fs::create_dir(&folder).is_ok() {
                default_variable("OMPI_MCA_orte_tmpdir_base", folder.as_os_str());
                scratch_folder = Some(folder);
            }
        }
        let (universe, _) = holding_sigterm(|| mpi::initialize_with_threading(mpi::Threading::Funneled))
            .ok_or_else(|| Error::runtime("MPI was already started"))?;
        abort_on_panic();
        Ok(Self { universe: Some(universe), scratch_folder })
    }
}

impl Drop for Runtime {
    fn drop(&mut self) {
        self.universe = None;
        if let Some(folder) = &self.scratch_folder {
            // A folder left behind does no harm.
            let _ = std::fs::remove_dir_all(folder);
        }
    }
}

/// Call before any thread is started.
pub fn default_variable(name: &str, value: &std::ffi::OsStr) {
    if std::env::var_os(name).is_none() {
        // SAFETY: the process has one thread so far.
        unsafe { std::env::set_var(name, value) };
    }
}

/// The other ranks would wait for ever on one that has panicked.
fn abort_on_panic() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        report(panic);
        // SAFETY: the handle is a constant, and the call does not return.
        unsafe { mpi::ffi::MPI_Abort(mpi::ffi::RSMPI_COMM_WORLD, 1) };
    }));
}
