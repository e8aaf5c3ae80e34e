//! Letting one process at a time update a file. Readers need no lock, since updates are atomic.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::Path;

use crate::report::{self, About, Outcome};

/// Held until it is dropped.
pub struct Lock {
    _file: Option<File>,
}

/// Waits for the lock on the file or directory at `path`. Where there is none, or on a system
/// whose locks would also shut out readers, nothing is locked.
pub fn acquire(path: &Path) -> Outcome<Lock> {
    while cfg!(unix) && (path.is_file() || path.is_dir()) {
        let file = File::open(path).about(path.display())?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => {
                report::say(format_args!(
                    "waiting for another process to update {}",
                    path.display()
                ));
                file.lock().about(path.display())?;
            }
            outcome => outcome.map_err(io::Error::from).about(path.display())?,
        }
        // Whoever held the lock may have renamed a new file over the one that we opened.
        if same_file(&file.metadata().about(path.display())?, path) {
            return Ok(Lock { _file: Some(file) });
        }
    }
    Ok(Lock { _file: None })
}

#[cfg(unix)]
pub fn same_file(file: &fs::Metadata, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    fs::metadata(path).is_ok_and(|other| (file.dev(), file.ino()) == (other.dev(), other.ino()))
}

#[cfg(not(unix))]
pub fn same_file(_: &fs::Metadata, _: &Path) -> bool {
    false
}

pub fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
