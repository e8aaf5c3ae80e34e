//! A mapped filter, and knowing whether its path still leads to it.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use maybeset::{Error, MappedFilter};
use pyo3::PyResult;

use crate::errors::wrong_value;

/// A stored filter's length, and the checksum that ends it. It is the same on any machine.
pub type Fingerprint = (u64, u32);

/// Verifying it reads the whole file.
#[derive(Clone, Copy)]
pub enum Checksum {
    Verify,
    Skip,
}

#[derive(Clone)]
pub struct MappedFile {
    pub filter: MappedFilter,
    pub path: PathBuf,
    /// `None` for a pipe, which cannot be opened again.
    pub fingerprint: Option<Fingerprint>,
}

impl MappedFile {
    pub fn open(path: &Path, checksum: Checksum) -> Result<Self, Error> {
        loop {
            let fingerprint = fingerprint_of(path).ok();
            let filter = match checksum {
                Checksum::Verify => MappedFilter::open(path)?,
                Checksum::Skip => MappedFilter::open_unverified(path)?,
            };
            // Otherwise the file was replaced just then, and we cannot tell which one is mapped.
            if fingerprint == fingerprint_of(path).ok() {
                return Ok(Self { filter, path: std::path::absolute(path)?, fingerprint });
            }
        }
    }

    pub fn is_same(&self, other: &Self) -> bool {
        (&self.path, self.fingerprint) == (&other.path, other.fingerprint)
    }

    /// Fails unless opening the path again would give this filter.
    pub fn require_in_place(&self) -> PyResult<()> {
        match fingerprint_of(&self.path) {
            Ok(fingerprint) => self.require(fingerprint),
            Err(_) => self.replaced(),
        }
    }

    pub fn require(&self, fingerprint: Fingerprint) -> PyResult<()> {
        if self.fingerprint == Some(fingerprint) { Ok(()) } else { self.replaced() }
    }

    fn replaced(&self) -> PyResult<()> {
        wrong_value(format!(
            "a mapped filter is pickled as its path, and {} has been replaced or removed since it \
             was mapped; load it again, or load it without mmap to pickle its contents",
            self.path.display()
        ))
    }
}

fn fingerprint_of(path: &Path) -> io::Result<Fingerprint> {
    // Opening a pipe would wait for its writer.
    if !fs::metadata(path)?.is_file() {
        return Err(io::ErrorKind::NotSeekable.into());
    }
    let mut file = File::open(path)?;
    let mut checksum = [0; 4];
    let len = file.seek(SeekFrom::End(-4))? + 4;
    file.read_exact(&mut checksum)?;
    Ok((len, u32::from_le_bytes(checksum)))
}
