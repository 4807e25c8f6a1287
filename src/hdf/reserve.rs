//! On a full disk a parallel write can report success and leave a corrupt file, so the room is claimed first.

use std::fs::{File, OpenOptions};
use std::io;
use std::os::fd::AsRawFd;
use std::path::Path;

pub fn reserve(path: &Path, bytes: u64) -> io::Result<()> {
    let file = OpenOptions::new().write(true).create(true).truncate(false).open(path)?;
    match allocate(&file, bytes) {
        Err(why) if means_unsupported(&why) => check_free_space(&file, bytes),
        outcome => outcome,
    }
}

/// Some file systems say so with EINVAL, or with the kernel's own ENOTSUPP.
fn means_unsupported(why: &io::Error) -> bool {
    const ENOTSUPP: i32 = 524;
    why.kind() == io::ErrorKind::Unsupported || matches!(why.raw_os_error(), Some(libc::EINVAL | ENOTSUPP))
}

/// Not `posix_fallocate`, which writes every block from this one rank where the file system cannot reserve.
#[cfg(target_os = "linux")]
fn allocate(file: &File, bytes: u64) -> io::Result<()> {
    // SAFETY: the descriptor is open, and no memory is passed.
    while unsafe { libc::fallocate(file.as_raw_fd(), 0, 0, bytes as libc::off_t) } != 0 {
        let why = io::Error::last_os_error();
        if why.kind() != io::ErrorKind::Interrupted {
            return Err(why);
        }
    }
    Ok(())
}

#[cfg(not(target_os = "linux"))]
fn allocate(_: &File, _: u64) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

fn check_free_space(file: &File, bytes: u64) -> io::Result<()> {
    // SAFETY: `statvfs` is plain data, which the call fills in for an open descriptor.
    let (status, system) = unsafe {
        let mut system: libc::statvfs = std::mem::zeroed();
        (libc::fstatvfs(file.as_raw_fd(), &raw mut system), system)
    };
    let free = u128::from(system.f_bavail) * u128::from(system.f_frsize);
    if status == 0 && system.f_blocks > 0 && free < bytes.into() {
        Err(io::ErrorKind::StorageFull.into())
    } else {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_system_that_cannot_reserve_is_told_from_a_full_one() {
        let answers = [libc::EOPNOTSUPP, libc::EINVAL, 524, libc::ENOSPC, libc::EDQUOT];
        assert_eq!(
            answers.map(|code| means_unsupported(&io::Error::from_raw_os_error(code))),
            [true, true, true, false, false]
        );
    }
}
