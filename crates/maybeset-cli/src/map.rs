#![allow(unsafe_code)]

use std::fs::File;
use std::path::Path;

use memmap2::Mmap;

/// `None` where the file must be read instead: a pipe, a file system that cannot map, or Windows,
/// where a mapping would keep others from replacing the file.
pub fn read_only(path: &Path) -> Option<Mmap> {
    if cfg!(windows) || !path.is_file() {
        return None;
    }
    // SAFETY: sound while nobody changes the file in place. maybeset never does: it renames a new
    // file over the old, which leaves this mapping as it was.
    unsafe { Mmap::map(&File::open(path).ok()?) }.ok()
}
