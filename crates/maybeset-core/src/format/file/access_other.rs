//! Systems such as WebAssembly's, whose files have no owners.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

pub fn copy(_old_path: &Path, _old: &Metadata, _new: &File, _new_path: &Path) -> io::Result<()> {
    Ok(())
}

pub fn keep_to_owner(_old: Option<&Metadata>, _new: &File, _new_path: &Path) -> io::Result<()> {
    Ok(())
}

pub fn require_replaceable(_path: &Path, _old: &Metadata) -> io::Result<()> {
    Ok(())
}
