//! Who may use a saved file, on Unix.

use std::fs::{self, File, Metadata, Permissions};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::Path;

use super::directory_of;

/// Gives `new`, which only its owner can open so far, the access of the old file or less.
pub fn copy(old_path: &Path, old: &Metadata, new: &File, new_path: &Path) -> io::Result<()> {
    keep_owner(old, new);
    let same_group = new.metadata()?.gid() == old.gid();
    let mode = old.mode() & 0o7777;
    let mode = match acl::read(old_path) {
        Ok(list) if same_group && acl::write(new, new_path, &list).is_ok() => mode,
        // Members of the two groups change places with everyone else, so all get what both had.
        Ok(list) if list.is_empty() && acl::write(new, new_path, &list).is_ok() => {
            mode & 0o700 | ((mode >> 3 & mode & 0o7) * 0o11)
        }
        // A list can deny as well as allow, so without it only the owner is safe to let in.
        _ => return keep_to_owner(Some(old), new, new_path),
    };
    set_mode(new, mode)
}

pub fn keep_to_owner(old: Option<&Metadata>, new: &File, new_path: &Path) -> io::Result<()> {
    old.inspect(|old| keep_owner(old, new));
    acl::write(new, new_path, &[])?;
    old.map_or(Ok(()), |old| set_mode(new, old.mode() & 0o700))
}

/// Only root may give a file away; anyone else keeps the group if they belong to it.
fn keep_owner(old: &Metadata, new: &File) {
    let _ = fchown(new, Some(old.uid()), Some(old.gid()))
        .or_else(|_| fchown(new, None, Some(old.gid())));
}

/// Some file systems give every file one mode, and refuse to be asked for it.
fn set_mode(file: &File, mode: u32) -> io::Result<()> {
    if file.metadata()?.mode() & 0o7777 == mode {
        return Ok(());
    }
    file.set_permissions(Permissions::from_mode(mode))
}

/// Refuses a file that a rename could not replace, though its directory can be written.
pub fn require_replaceable(path: &Path, old: &Metadata) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{AtFlags, CWD, StatxAttributes, StatxFlags, statx};
        let has = |attributes| {
            statx(CWD, path, AtFlags::empty(), StatxFlags::empty())
                .is_ok_and(|status| status.stx_attributes.intersects(attributes))
        };
        if has(StatxAttributes::MOUNT_ROOT) {
            let cause =
                "it is a mount point, which cannot be replaced; mount its directory instead";
            return Err(io::Error::new(ErrorKind::ResourceBusy, cause));
        } else if has(StatxAttributes::IMMUTABLE | StatxAttributes::APPEND) {
            let cause = "it is immutable or append-only";
            return Err(io::Error::new(ErrorKind::PermissionDenied, cause));
        }
    }
    const STICKY: u32 = 0o1000;
    let (directory, user) = (fs::metadata(directory_of(path))?, rustix::process::geteuid());
    if directory.mode() & STICKY != 0 && ![0, old.uid(), directory.uid()].contains(&user.as_raw()) {
        let cause = "its directory is sticky, so only its owner can replace it";
        return Err(io::Error::new(ErrorKind::PermissionDenied, cause));
    }
    Ok(())
}

/// Linux keeps a list in an extended attribute, which can be copied without being understood.
#[cfg(any(target_os = "linux", target_os = "android"))]
mod acl {
    use std::vec::Vec;

    use xattr::FileExt;

    use super::*;

    const POSIX: &str = "system.posix_acl_access";
    const NFS4: &str = "system.nfs4_acl";

    type Attribute = (&'static str, Vec<u8>);

    pub fn read(path: &Path) -> io::Result<Vec<Attribute>> {
        let mut list = Vec::new();
        for name in [POSIX, NFS4] {
            list.extend(if_supported(xattr::get(path, name))?.map(|value| (name, value)));
        }
        Ok(list)
    }

    /// Also drops a list that the file inherited from its directory.
    pub fn write(file: &File, _path: &Path, list: &[Attribute]) -> io::Result<()> {
        if if_supported(file.get_xattr(POSIX))?.is_some() {
            file.remove_xattr(POSIX)?;
        }
        list.iter().try_for_each(|(name, value)| file.set_xattr(name, value))
    }

    fn if_supported(value: io::Result<Option<Vec<u8>>>) -> io::Result<Option<Vec<u8>>> {
        value.or_else(|error| match error.kind() {
            ErrorKind::Unsupported => Ok(None),
            _ => Err(error),
        })
    }
}

#[cfg(target_os = "macos")]
mod acl {
    use std::vec::Vec;

    use super::*;

    pub fn read(path: &Path) -> io::Result<Vec<exacl::AclEntry>> {
        exacl::getfacl(path, None)
    }

    /// A file system without lists refuses even an empty one, so only a change is written.
    pub fn write(_file: &File, path: &Path, list: &[exacl::AclEntry]) -> io::Result<()> {
        if read(path).unwrap_or_default() == list {
            return Ok(());
        }
        exacl::setfacl(&[path], list, None)
    }
}

#[cfg(not(any(target_os = "linux", target_os = "android", target_os = "macos")))]
mod acl {
    use super::*;

    pub fn read(_: &Path) -> io::Result<[(); 0]> {
        Ok([])
    }

    pub fn write(_: &File, _: &Path, _: &[()]) -> io::Result<()> {
        Ok(())
    }
}
