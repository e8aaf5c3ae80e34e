//! Letting one process at a time update a file. Readers need no lock, since updates are atomic.
//!
//! The lock is a file beside the filter, there only while it is held. The filter itself would not
//! do: it is replaced, it may not exist yet or be writable as NFS demands, and Windows' locks would
//! shut out its readers.

use std::fs::File;
use std::io;
use std::path::Path;
use std::{vec, vec::Vec};

use super::destination::{Destination, sibling};

/// Held until it is dropped. The default holds nothing.
#[derive(Default)]
pub struct Lock {
    #[cfg(unix)]
    remove: Option<std::path::PathBuf>,
    is_unsupported: bool,
    #[cfg_attr(not(unix), allow(dead_code))]
    files: Vec<File>,
}

impl Lock {
    /// Waits for the lock on the file that `path` leads to, which need not exist. A stream has no
    /// lock. `waiting` is called before each wait, which a signal may end with `Interrupted`.
    pub fn acquire(path: &Path, waiting: &mut dyn FnMut()) -> io::Result<Self> {
        match Destination::of(path)? {
            Destination::File { path, .. } => wait_for(&path, &sibling(&path, "lock"), waiting),
            _ => Ok(Self::default()),
        }
    }

    /// The same, but refuses what could be read and then not replaced, such as a pipe.
    pub fn for_update(path: &Path, waiting: &mut dyn FnMut()) -> io::Result<Self> {
        if !matches!(Destination::of(path)?, Destination::File { .. }) {
            let cause = "only a regular file can be updated";
            return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
        }
        let lock = Self::acquire(path, waiting)?;
        super::check_saving(path)?;
        Ok(lock)
    }

    /// Whether the file system has no locks, so that this one shuts nobody out.
    pub fn is_unsupported(&self) -> bool {
        self.is_unsupported
    }

    /// For a forked child: closes its copies of the files, and leaves the lock to the parent.
    /// Dropping it would unlock them for both, and keeping it would outlast a parent that is killed.
    #[cfg(unix)]
    pub fn leave_to_parent(mut self) {
        self.remove = None;
        self.files.clear();
    }
}

#[cfg(unix)]
fn wait_for(filter: &Path, name: &Path, waiting: &mut dyn FnMut()) -> io::Result<Lock> {
    use std::fs::TryLockError;

    use super::temporary::is_still_at;

    let mut lock = |file: &File| match file.try_lock() {
        Err(TryLockError::WouldBlock) => {
            waiting();
            file.lock()
        }
        outcome => Ok(outcome?),
    };
    let mut files = loop {
        let Some(file) = open_or_create(name)? else { continue };
        match lock(&file) {
            // Whoever held it has removed it, unless they were killed.
            Ok(()) if !is_still_at(&file, name) => {}
            Ok(()) => break vec![file],
            Err(error) if has_no_locks(&error) => {
                return Ok(Lock { remove: Some(name.into()), is_unsupported: true, files: vec![] });
            }
            Err(error) => return Err(error),
        }
    };
    // Earlier releases lock the filter itself. Where they can, so can we.
    while let Ok(file) = File::open(filter) {
        match lock(&file) {
            Ok(()) if !is_still_at(&file, filter) => continue,
            Ok(()) => files.push(file),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => return Err(error),
            Err(_) => {}
        }
        break;
    }
    Ok(Lock { remove: Some(name.into()), is_unsupported: false, files })
}

/// `None` if it was removed meanwhile.
#[cfg(unix)]
fn open_or_create(name: &Path) -> io::Result<Option<File>> {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown};

    let mut options = File::options();
    options.custom_flags(rustix::fs::OFlags::NOFOLLOW.bits() as i32).read(true);
    match options.clone().write(true).create_new(true).open(name) {
        Ok(file) => {
            // Whoever may replace the filter must be able to wait for its lock.
            let directory = fs::metadata(super::destination::directory_of(name))?;
            let _ = fchown(&file, None, Some(directory.gid()));
            let writers = directory.mode() & 0o022;
            let _ = file.set_permissions(Permissions::from_mode(0o644 | writers));
            Ok(Some(file))
        }
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
            match options.clone().write(true).open(name).or_else(|_| options.open(name)) {
                Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
                outcome => outcome.map(Some),
            }
        }
        Err(error) => Err(error),
    }
}

#[cfg(unix)]
fn has_no_locks(error: &io::Error) -> bool {
    use rustix::io::Errno;
    error.kind() == io::ErrorKind::Unsupported
        || matches!(Errno::from_io_error(error), Some(Errno::NOLCK | Errno::NOTSUP))
}

#[cfg(unix)]
impl Drop for Lock {
    fn drop(&mut self) {
        if let Some(name) = &self.remove {
            let _ = std::fs::remove_file(name);
        }
        // Closing is not enough: a process that was forked meanwhile has these files open too.
        for file in &self.files {
            let _ = file.unlock();
        }
    }
}

/// On Windows, a file that is open and not shared is a lock, and it can remove itself.
#[cfg(windows)]
fn wait_for(_filter: &Path, name: &Path, waiting: &mut dyn FnMut()) -> io::Result<Lock> {
    use std::os::windows::fs::OpenOptionsExt;
    const DELETE_ON_CLOSE: u32 = 0x0400_0000;

    let mut options = File::options();
    options.write(true).create(true).share_mode(0).custom_flags(DELETE_ON_CLOSE);
    // Access is denied for a moment while the file is being removed.
    let mut denials = 0;
    loop {
        match options.open(name) {
            Err(error) if super::temporary::is_in_use(&error) && denials < 200 => {
                let denied = error.kind() == io::ErrorKind::PermissionDenied;
                denials = if denied { denials + 1 } else { 0 };
            }
            outcome => {
                return outcome.map(|file| Lock { is_unsupported: false, files: vec![file] });
            }
        }
        waiting();
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
}

#[cfg(not(any(unix, windows)))]
fn wait_for(_filter: &Path, _name: &Path, _waiting: &mut dyn FnMut()) -> io::Result<Lock> {
    Ok(Lock { is_unsupported: true, files: vec![] })
}
