//! Replacing a file so that it is always either the old one or the new.

#[cfg_attr(unix, path = "access_unix.rs")]
#[cfg_attr(windows, path = "access_windows.rs")]
#[cfg_attr(not(any(unix, windows)), path = "access_other.rs")]
mod access;
mod destination;
mod lock;
mod temporary;

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

pub use destination::Destination;
use destination::{directory_of, sibling};
pub use lock::Lock;
use temporary::Temporary;

/// Has `write` fill a temporary file beside `path`, syncs it, and renames it over `path`. An error
/// means that `path` is as it was.
///
/// A link stays a link, and nobody gains access. With a `secret`, the file is for its owner only,
/// unless the one that it replaces had a secret too.
pub fn save_atomically(
    path: &Path,
    secret: bool,
    write: impl FnOnce(&mut File) -> io::Result<()>,
) -> io::Result<()> {
    let (path, old) = match Destination::of(path)? {
        Destination::File { path, old } => (path, old),
        stream => return write(&mut stream.open_stream(path)?),
    };
    let mut temporary = stage(&path, old.as_ref(), secret)?;
    write(&mut temporary.file)?;
    temporary.file.sync_all()?;
    temporary.rename_to(&path)?;
    // The rename is durable only once its directory is. But it has happened, so an error now would
    // have the caller repeat the update; and Windows, or a drop box, cannot be opened to sync.
    let _ = File::open(directory_of(&path)).and_then(|directory| directory.sync_all());
    Ok(())
}

/// Fails as [`save_atomically`] would, as far as that can be known beforehand.
pub fn check_saving(path: &Path) -> io::Result<()> {
    match Destination::of(path)? {
        Destination::File { path, old } => stage(&path, old.as_ref(), false).map(drop),
        // Opening a named pipe would wait for its reader, and closing it would send that one away.
        Destination::Pipe => Ok(()),
        stream => stream.open_stream(path).map(drop),
    }
}

/// An empty file that can replace `path`, and that already has its final access.
fn stage(path: &Path, old: Option<&Metadata>, secret: bool) -> io::Result<Temporary> {
    if let Some(old) = old {
        access::require_replaceable(path, old)?;
    }
    let temporary = Temporary::beside(path, secret || old.is_some())?;
    let (file, name) = (&temporary.file, temporary.path());
    match old {
        Some(old) if !secret || holds_secret(path) => access::copy(path, old, file, name)?,
        _ if secret => access::keep_to_owner(old, file, name)?,
        _ => {}
    }
    Ok(temporary)
}

fn holds_secret(path: &Path) -> bool {
    let header = |file| super::container::read_header(super::Stream::new(file, 0)).ok();
    File::open(path).ok().and_then(header).is_some_and(|header| header.hasher.is_keyed())
}
