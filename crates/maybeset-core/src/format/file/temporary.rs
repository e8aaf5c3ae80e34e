//! The file that a save fills before it is renamed into place.
//!
//! Its name follows from the destination's, so the next save finds and removes one that a kill
//! left, without listing the directory. One that is in use is told apart by its lock.

use std::format;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::sibling;

/// Removed when dropped, unless it was renamed.
pub struct Temporary {
    pub file: File,
    path: PathBuf,
    renamed: bool,
}

impl Temporary {
    pub fn beside(destination: &Path, private: bool) -> io::Result<Self> {
        let mut slot = 0u64;
        loop {
            let path = sibling(destination, &format!("{slot}.tmp"));
            match create(&path, private) {
                Ok(Some(file)) => return Ok(Self { file, path, renamed: false }),
                Ok(None) => {}
                Err(error) if !is_taken(&error, slot) => return Err(error),
                Err(_) => slot += u64::from(remove_if_abandoned(&path).is_none()),
            }
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn rename_to(mut self, destination: &Path) -> io::Result<()> {
        // Where locks do not reach other hosts, one of them may have taken ours for abandoned.
        if !is_still_at(&self.file, &self.path) {
            return Err(io::Error::other("another process removed the temporary file"));
        }
        // Readers must get in from the moment that it has its name. A handle that could only
        // delete it lets them, and still marks the file as in use.
        #[cfg(windows)]
        {
            use std::os::windows::fs::OpenOptionsExt;
            const DELETE: u32 = 0x1_0000;
            self.file = File::options().access_mode(DELETE).open(&self.path)?;
        }
        rename(&self.path, destination)?;
        self.renamed = true;
        Ok(())
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        if !self.renamed && is_still_at(&self.file, &self.path) {
            let _ = fs::remove_file(&self.path);
        }
    }
}

/// Windows denies access to a name whose file is being removed, so a few others are tried.
fn is_taken(error: &io::Error, slot: u64) -> bool {
    error.kind() == ErrorKind::AlreadyExists
        || (cfg!(windows) && error.kind() == ErrorKind::PermissionDenied && slot < 16)
}

/// Whether `path` names `file`. It opens nothing, since closing a file drops some systems' locks.
#[cfg(unix)]
pub fn is_still_at(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let identity = |metadata: fs::Metadata| (metadata.dev(), metadata.ino());
    let named = fs::metadata(path).map(identity);
    file.metadata().map(identity).is_ok_and(|open| named.is_ok_and(|named| named == open))
}

/// Elsewhere, a file that is open is never taken for abandoned.
#[cfg(not(unix))]
fn is_still_at(_: &File, _: &Path) -> bool {
    true
}

/// `None` if another save took the file for abandoned before it was locked.
#[cfg(unix)]
fn create(path: &Path, private: bool) -> io::Result<Option<File>> {
    use std::os::unix::fs::OpenOptionsExt;
    let mode = if private { 0o600 } else { 0o666 };
    let file = File::options().write(true).create_new(true).mode(mode).open(path)?;
    let taken = matches!(file.try_lock(), Err(fs::TryLockError::WouldBlock));
    Ok((!taken && is_still_at(&file, path)).then_some(file))
}

#[cfg(not(unix))]
fn create(path: &Path, _private: bool) -> io::Result<Option<File>> {
    let mut options = File::options();
    // Shared only for renaming, so that nobody opens it before it has its access.
    #[cfg(windows)]
    std::os::windows::fs::OpenOptionsExt::share_mode(&mut options, 4);
    options.write(true).create_new(true).open(path).map(Some)
}

#[cfg(unix)]
fn remove_if_abandoned(path: &Path) -> Option<()> {
    fs::symlink_metadata(path).ok().filter(fs::Metadata::is_file)?;
    // NFS locks only a file that is open for writing.
    let file = File::options().write(true).open(path).or_else(|_| File::open(path)).ok()?;
    file.try_lock().ok().filter(|()| is_still_at(&file, path))?;
    fs::remove_file(path).ok()
}

#[cfg(windows)]
fn remove_if_abandoned(path: &Path) -> Option<()> {
    use std::os::windows::fs::OpenOptionsExt;
    const DELETE_ON_CLOSE: u32 = 0x0400_0000;
    // An open that shares nothing fails while the file's own save has it.
    drop(File::options().read(true).share_mode(0).custom_flags(DELETE_ON_CLOSE).open(path).ok()?);
    (!path.exists()).then_some(())
}

#[cfg(not(any(unix, windows)))]
fn remove_if_abandoned(_: &Path) -> Option<()> {
    None
}

/// Windows may refuse to replace a file that is open, so a reader is given time to finish.
fn rename(from: &Path, to: &Path) -> io::Result<()> {
    let mut tries_left = if cfg!(windows) { 1_000 } else { 0 };
    loop {
        match fs::rename(from, to) {
            Err(error) if tries_left > 0 && is_in_use(&error) => tries_left -= 1,
            outcome => return outcome,
        }
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
}

/// Whether this is how Windows says that another process has the file open.
pub fn is_in_use(error: &io::Error) -> bool {
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    cfg!(windows) && matches!(error.raw_os_error(), Some(ACCESS_DENIED | SHARING_VIOLATION))
}
