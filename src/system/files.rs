//! Replacing files so that a crash leaves either the old one or the new one.

use crate::system::error::{Error, Result};
use std::fmt::Display;
use std::fs::File;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

pub const PARTIAL: &str = ".partial";

pub fn cannot_write(path: &Path, why: impl Display) -> Error {
    Error::runtime(format!("cannot write {}: {why}", path.display()))
}

/// The name under which a file is written until it is whole.
pub fn partial_name(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(PARTIAL);
    name.into()
}

pub fn sync(path: &Path) -> Result<()> {
    File::open(path).and_then(|file| file.sync_all()).map_err(|why| cannot_write(path, why))
}

/// Makes the renames in a folder last. Some file systems do not offer this, which is no reason to stop.
pub fn sync_folder(path: &Path) -> Result<()> {
    match File::open(path).and_then(|folder| folder.sync_all()) {
        Err(why) if !matches!(why.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput) => {
            Err(cannot_write(path, why))
        }
        _ => Ok(()),
    }
}

pub fn rename(from: &Path, to: &Path) -> Result<()> {
    std::fs::rename(from, to).map_err(|why| cannot_write(to, why))
}

pub fn replace(path: &Path, content: &str) -> Result<()> {
    let partial = partial_name(path);
    let written = std::fs::write(&partial, content).map_err(|why| cannot_write(path, why));
    written.and_then(|()| sync(&partial)).and_then(|()| rename(&partial, path)).inspect_err(|_| {
        // The error at hand matters more than a failure to tidy up.
        let _ = std::fs::remove_file(&partial);
    })
}

/// Succeeds if the file is absent already.
pub fn remove(path: &Path) -> Result<()> {
    match std::fs::remove_file(path) {
        Err(why) if why.kind() != ErrorKind::NotFound => {
            Err(Error::runtime(format!("cannot remove {}: {why}", path.display())))
        }
        _ => Ok(()),
    }
}

/// Such as `1.5 GB`.
pub fn in_bytes(bytes: u64) -> String {
    const UNITS: [&str; 7] = ["bytes", "kB", "MB", "GB", "TB", "PB", "EB"];
    let power = bytes.max(1).ilog10() / 3;
    format!(
        "{:.*} {}",
        usize::from(power > 0),
        bytes as f64 / 1000f64.powi(power as i32),
        UNITS[power as usize]
    )
}
