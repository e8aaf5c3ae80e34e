//! Who may use a saved file, on Windows.

use std::fs::{File, Metadata};
use std::io::{self, ErrorKind};
use std::path::Path;

use windows_permissions::constants::SeObjectType::SE_FILE_OBJECT;
use windows_permissions::constants::SecurityInformation;
use windows_permissions::utilities::current_process_sid;
use windows_permissions::wrappers::{GetNamedSecurityInfo, SetNamedSecurityInfo};
use windows_permissions::{LocalBox, SecurityDescriptor};

/// Gives the new file the old one's access list, where it did not inherit the same.
pub fn copy(old_path: &Path, old: &Metadata, new: &File, new_path: &Path) -> io::Result<()> {
    let Some(wanted) = read(old_path) else { return keep_to_owner(Some(old), new, new_path) };
    let text = |list: &SecurityDescriptor| list.as_sddl().ok();
    if read(new_path).is_some_and(|inherited| text(&inherited) == text(&wanted)) {
        return Ok(());
    }
    write(new_path, &wanted)
}

pub fn keep_to_owner(_old: Option<&Metadata>, _new: &File, new_path: &Path) -> io::Result<()> {
    // FAT has no lists, to read or to write.
    if read(new_path).is_none_or(|list| list.dacl().is_none()) {
        return Ok(());
    }
    let owner_only: LocalBox<SecurityDescriptor> =
        std::format!("D:P(A;;FA;;;{})", current_process_sid()?).parse()?;
    write(new_path, &owner_only)
}

pub fn require_replaceable(_path: &Path, old: &Metadata) -> io::Result<()> {
    if old.permissions().readonly() {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"));
    }
    Ok(())
}

fn read(path: &Path) -> Option<LocalBox<SecurityDescriptor>> {
    GetNamedSecurityInfo(path, SE_FILE_OBJECT, SecurityInformation::Dacl).ok()
}

/// The list is protected, or the directory's entries would be added to it.
fn write(path: &Path, list: &SecurityDescriptor) -> io::Result<()> {
    let parts = SecurityInformation::Dacl | SecurityInformation::ProtectedDacl;
    SetNamedSecurityInfo(path, SE_FILE_OBJECT, parts, None, None, list.dacl(), None)
}
