//! Replacing a file so that it is always either the old one or the new.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

/// Has `write` fill a temporary file beside `path`, syncs it, and renames it over `path`.
///
/// A file that exists keeps its permissions, and a link to it stays a link. A new file that is
/// `private` can be read by its owner only.
pub fn save_atomically(
    path: &Path,
    private: bool,
    write: impl FnOnce(&mut File) -> io::Result<()>,
) -> io::Result<()> {
    let old = match fs::metadata(path) {
        // A device or a pipe must not be replaced, and has no old contents to protect.
        Ok(old) if !old.is_file() => return write(&mut File::options().write(true).open(path)?),
        Ok(old) => Some(old),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let path = follow_links(path);
    let directory = path.parent().filter(|parent| *parent != Path::new("")).unwrap_or(".".as_ref());

    let mut temporary = tempfile::Builder::new()
        .prefix(".maybeset-")
        .suffix(".tmp")
        .make_in(directory, |name| create_new(name, private || old.is_some()))?;
    write(temporary.as_file_mut())?;
    if let Some(old) = old {
        copy_access(&old, temporary.as_file())?;
    }
    temporary.as_file().sync_all()?;
    temporary.persist(&path)?;
    // The rename is durable only once its directory is. Windows cannot open one to sync it.
    if cfg!(unix) { File::open(directory)?.sync_all() } else { Ok(()) }
}

/// Unlike `canonicalize`, this also follows a link whose target does not exist yet.
fn follow_links(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_path_buf();
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { break };
        path.pop();
        path.push(target);
    }
    path
}

#[cfg_attr(not(unix), allow(unused_variables))]
fn create_new(path: &Path, private: bool) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, if private { 0o600 } else { 0o666 });
    options.write(true).create_new(true).open(path)
}

fn copy_access(old: &Metadata, new: &File) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away; anyone else keeps the group if they belong to it.
        let _ = fchown(new, Some(old.uid()), Some(old.gid()))
            .or_else(|_| fchown(new, None, Some(old.gid())));
    }
    new.set_permissions(old.permissions())
}
