//! Letting one process at a time update a file. Readers need no lock, since updates are atomic.
//!
//! The lock is a file beside the filter, there only while it is held. The filter itself would not
//! do: it is replaced, it may not exist yet or be writable as NFS demands, and Windows' locks would
//! shut out its readers.

use std::fs::File;
use std::io;
use std::path::Path;

use maybeset_core::engine::format::file::{self, Destination};

use crate::report::{self, About, Outcome};

/// Held until it is dropped.
#[derive(Default)]
pub struct Lock {
    #[cfg(unix)]
    remove: Option<std::path::PathBuf>,
    _files: Vec<File>,
}

/// Waits for the lock on the filter at `path`. A stream has none.
pub fn acquire(path: &Path) -> Outcome<Lock> {
    if path == "-" {
        return Ok(Lock::default());
    }
    let Destination::File { path: filter, .. } = Destination::of(path).about(path.display())?
    else {
        return Ok(Lock::default());
    };
    let mut said = false;
    let mut waiting = || {
        if !std::mem::replace(&mut said, true) {
            report::say(format_args!("waiting for another process to update {}", path.display()));
        }
    };
    wait_for(&filter, &file::sibling(&filter, "lock"), &mut waiting).about(path.display())
}

#[cfg(unix)]
fn wait_for(filter: &Path, name: &Path, waiting: &mut dyn FnMut()) -> io::Result<Lock> {
    use std::fs::TryLockError;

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
            Ok(()) if !file::is_still_at(&file, name) => {}
            Ok(()) => break vec![file],
            Err(error) if has_no_locks(&error) => {
                report::say(format_args!(
                    "warning: {}: this file system has no locks, so run one update at a time",
                    filter.display()
                ));
                return Ok(Lock { remove: Some(name.into()), _files: Vec::new() });
            }
            Err(error) => return Err(error),
        }
    };
    // Earlier releases lock the filter itself. Where they can, so can we.
    while let Some(file) = File::open(filter).ok().filter(|file| lock(file).is_ok()) {
        if file::is_still_at(&file, filter) {
            files.push(file);
            break;
        }
    }
    Ok(Lock { remove: Some(name.into()), _files: files })
}

/// `None` if it was removed meanwhile.
#[cfg(unix)]
fn open_or_create(name: &Path) -> io::Result<Option<File>> {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown};

    let mut options = File::options();
    options.custom_flags(libc::O_NOFOLLOW).read(true);
    match options.clone().write(true).create_new(true).open(name) {
        Ok(file) => {
            // Whoever may replace the filter must be able to wait for its lock.
            let directory = fs::metadata(file::directory_of(name))?;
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
    error.kind() == io::ErrorKind::Unsupported
        || matches!(error.raw_os_error(), Some(libc::ENOLCK | libc::ENOTSUP))
}

#[cfg(unix)]
impl Drop for Lock {
    fn drop(&mut self) {
        self.remove.take().map(std::fs::remove_file);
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
            Err(error) if file::is_in_use(&error) && denials < 200 => {
                let denied = error.kind() == io::ErrorKind::PermissionDenied;
                denials = if denied { denials + 1 } else { 0 };
            }
            outcome => return outcome.map(|file| Lock { _files: vec![file] }),
        }
        waiting();
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
}
