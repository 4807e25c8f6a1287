//! Starts the program and reads what it writes, with none of the program's own code.

mod folder;
mod frame;
mod hdf;
mod job;
mod picture;
mod process;

pub use folder::{Folder, assert_same_bits};
pub use frame::Frame;
pub use hdf::{corrupt_dataset, read_dataset, set_version};
pub use job::{Job, launcher};
pub use picture::Picture;
pub use process::{Outcome, Running};

use std::fs;
use std::path::{Path, PathBuf};

pub fn in_project(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

pub fn shipped_deck(name: &str) -> String {
    in_project(&format!("decks/{name}.toml"))
}

pub fn test_deck(name: &str) -> String {
    in_project(&format!("tests/fixtures/decks/{name}.toml"))
}

pub fn test_mesh(name: &str) -> String {
    in_project(&format!("tests/fixtures/meshes/{name}"))
}

/// Sorted.
pub fn names_in(folder: impl AsRef<Path>) -> Vec<String> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut names: Vec<_> = entries.map(|entry| entry.file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

/// The working directory of one test.
pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// Its folder `old` holds copies of the files in this one.
    pub fn with_old_files(folder: &str) -> Self {
        let sandbox = Self::new();
        names_in(folder)
            .iter()
            .for_each(|name| sandbox.copy(&format!("{folder}/{name}"), &format!("old/{name}")));
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub fn copy(&self, source: &str, name: &str) {
        self.write(name, fs::read(source).unwrap());
    }

    pub fn folder(&self, name: &str) -> Folder {
        Folder { path: self.path(name) }
    }

    pub fn hugoniot(&self, arguments: &[&str]) -> Job {
        Job::new(self.0.path()).args(arguments)
    }

    pub fn run(&self, deck: &str, out: &str) -> Job {
        self.hugoniot(&["run", deck]).out(out).threads(1)
    }
}

/// The tolerance is relative.
#[track_caller]
pub fn assert_close(what: &str, found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance * expected.abs(),
        "{what} is {found:e}, not within {tolerance:e} of {expected:e}"
    );
}

#[track_caller]
pub fn assert_at_most(what: &str, found: f64, limit: f64) {
    assert!(found <= limit, "{what} is {found:e}, above {limit:e}");
}

/// The tolerance is relative to the largest expected value.
#[track_caller]
pub fn assert_all_close(what: &str, found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len(), "the length of {what}");
    let difference = largest(found.iter().zip(expected).map(|(a, b)| a - b));
    assert_at_most(
        &format!("the difference in {what}"),
        difference,
        tolerance * largest(expected.iter().copied()),
    );
}

/// The greatest magnitude. Unlike `f64::max`, it does not hide a NaN.
pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(f64::abs).max_by(f64::total_cmp).expect("there are values")
}

pub fn length(vector: [f64; 3]) -> f64 {
    vector.iter().map(|component| component * component).sum::<f64>().sqrt()
}
