use std::path::PathBuf;
use std::process::Command;

const ADVICE: &str = "On Debian or Ubuntu: sudo apt-get install build-essential pkg-config libclang-dev \
                      libhdf5-openmpi-dev openmpi-bin. On a cluster, load an MPI module and a parallel HDF5 \
                      module, and set MPICC and HDF5_DIR as docs/clusters.md shows.";

fn variable(name: &str) -> Option<String> {
    println!("cargo::rerun-if-env-changed={name}");
    std::env::var(name).ok()
}

fn output(program: &str, arguments: &[&str]) -> Option<String> {
    let done = Command::new(program).args(arguments).output().ok().filter(|done| done.status.success())?;
    Some(String::from_utf8_lossy(&done.stdout).into_owned())
}

/// In the places where the `mpi` crate looks.
fn has_mpi() -> bool {
    ["MPI_PKG_CONFIG", "CRAY_MPICH_DIR"].into_iter().any(|name| variable(name).is_some())
        || output(&variable("MPICC").unwrap_or("mpicc".into()), &["-show"]).is_some()
        || ["mpich", "ompi"].into_iter().any(|name| output("pkg-config", &["--exists", name]).is_some())
}

/// The configuration header of the HDF5 that the `hdf5` crate will take, if it is in a usual place.
fn hdf5_configuration() -> Option<String> {
    let folders: Vec<PathBuf> = match variable("HDF5_DIR") {
        Some(root) => vec![PathBuf::from(root).join("include")],
        None => {
            let flags = output("pkg-config", &["--cflags-only-I", "hdf5"]).unwrap_or_default();
            let listed = flags.split_whitespace().map(|flag| flag.trim_start_matches("-I"));
            listed.chain(["/usr/include/hdf5/serial", "/usr/include"]).map(PathBuf::from).collect()
        }
    };
    let headers =
        folders.iter().flat_map(|folder| ["H5pubconf.h", "H5pubconf-64.h"].map(|name| folder.join(name)));
    headers.filter_map(|header| std::fs::read_to_string(header).ok()).find(|text| text.contains("H5_VERSION"))
}

fn main() {
    let fault = match hdf5_configuration() {
        _ if !has_mpi() => "Hugoniot needs MPI, and none was found.",
        Some(header) if !header.contains("#define H5_HAVE_PARALLEL") => {
            "Hugoniot needs a parallel HDF5, and the one found is serial."
        }
        None if cfg!(target_os = "linux") => "Hugoniot needs a parallel HDF5, and none was found.",
        _ => return,
    };
    println!("cargo::error={fault} {ADVICE}");
}
