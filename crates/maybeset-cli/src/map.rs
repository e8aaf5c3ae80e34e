#![allow(unsafe_code)]

use std::fs::File;
use std::io;

use memmap2::Mmap;

pub fn read_only(file: &File) -> io::Result<Mmap> {
    // SAFETY: sound while nobody changes the file in place. maybeset never does: it renames a new
    // file over the old, which leaves this mapping as it was.
    unsafe { Mmap::map(file) }
}
