//! How many threads a rank runs, and what shares its machine.

use super::World;
use crate::system::error::{Error, Result};
use crate::system::sigterm::holding_sigterm;
use mpi::collective::SystemOperation;
use mpi::traits::*;

pub struct Threads {
    pub count: usize,
    /// Set when the threads lack cores.
    pub warning: Option<String>,
    pub ranks_on_machine: usize,
}

impl Threads {
    pub fn have_own_cores(&self) -> bool {
        self.warning.is_none()
    }
}

const BINDING_FLAGS: &str = "`--map-by slot:PE=N` or `--bind-to none` (Open MPI), `-bind-to core:N` (MPICH) \
                             or `--cpus-per-task=N` (srun)";

/// Starts the thread pool, with the calling thread as a member. Collective, and once per process.
pub fn start_threads(world: &World, asked: Option<usize>) -> Result<Threads> {
    let machine = world.communicator.split_shared(world.rank() as i32);
    let mine = allowed_cpus();
    let mut users = vec![0u32; mine.len()];
    machine.all_reduce_into(&mine[..], &mut users[..], SystemOperation::sum());
    let share: f64 =
        mine.iter().zip(&users).map(|(&mine, &all)| f64::from(mine) / f64::from(all.max(1))).sum();
    // The standard library's figure also knows a container's quota.
    let quota = std::thread::available_parallelism().map_or(1, usize::from);
    let cores = ((share + 1e-6) as usize).clamp(1, quota);
    let count = asked.unwrap_or(cores);
    let bound = mine.iter().sum::<u32>() == 1;
    let warning = (count > cores).then(|| {
        if bound {
            format!(
                "this rank is bound to one core, which its {count} threads must share; \
                 start it with {BINDING_FLAGS}, for N = {count}"
            )
        } else {
            format!("{count} threads were asked for, but this rank has cores for {cores}")
        }
    });
    // Left to the system, a thread that wakes often shares a core with the one that woke it.
    let cpus: Vec<usize> = (0..mine.len()).filter(|&cpu| mine[cpu] == 1).collect();
    let pinned = count == cpus.len() && cpus.iter().all(|&cpu| users[cpu] == 1);
    let pool = holding_sigterm(|| {
        rayon::ThreadPoolBuilder::new().num_threads(count).use_current_thread().build_global()
    });
    if pinned && pool.is_ok() {
        rayon::broadcast(|thread| pin_to(cpus[thread.index()]));
    }
    world.agree(pool.map_err(|why| Error::runtime(format!("cannot start {count} threads: {why}"))))?;
    Ok(Threads { count, warning, ranks_on_machine: machine.size() as usize })
}

/// For each CPU, 1 if this process may run on it.
#[cfg(target_os = "linux")]
fn allowed_cpus() -> Vec<u32> {
    // SAFETY: a `cpu_set_t` is a plain bit set, passed with its true size and read within it.
    unsafe {
        let mut set: libc::cpu_set_t = std::mem::zeroed();
        libc::sched_getaffinity(0, size_of_val(&set), &raw mut set);
        (0..8 * size_of_val(&set)).map(|cpu| libc::CPU_ISSET(cpu, &set).into()).collect()
    }
}

/// A refusal costs only speed.
#[cfg(target_os = "linux")]
fn pin_to(cpu: usize) {
    // SAFETY: as in `allowed_cpus`, from which the CPU's number comes.
    unsafe {
        let mut set: libc::cpu_set_t = std::mem::zeroed();
        libc::CPU_SET(cpu, &mut set);
        libc::sched_setaffinity(0, size_of_val(&set), &raw const set);
    }
}

#[cfg(not(target_os = "linux"))]
fn pin_to(_: usize) {}

#[cfg(not(target_os = "linux"))]
fn allowed_cpus() -> Vec<u32> {
    vec![1; std::thread::available_parallelism().map_or(1, usize::from)]
}
