//! One input, and how to read it twice.

use std::fs::{File, Metadata};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::magic::ByteStream;
use crate::report::{About, Outcome, fail};

pub struct Source {
    name: String,
    origin: Origin,
}

enum Origin {
    StandardInput,
    Named(PathBuf, Metadata),
    /// A copy of what came through a pipe. It has no name, so it vanishes with the process.
    Spool(File),
}

/// Where to read an input again from.
pub enum Bookmark {
    /// On some systems, opening `/dev/stdin` again goes on from the same offset.
    Offset(File, u64),
    /// It is filled as the input is read.
    Copy(File),
}

impl Source {
    pub fn new(path: &Path) -> Outcome<Self> {
        if path == "-" {
            return Ok(Self { name: "standard input".into(), origin: Origin::StandardInput });
        }
        let name = path.display().to_string();
        let metadata = path.metadata().about(&name)?;
        if metadata.is_dir() {
            return fail(format_args!("{name}: is a directory"));
        }
        if metadata.is_file() {
            File::open(path).about(&name)?;
        }
        Ok(Self { name, origin: Origin::Named(path.into(), metadata) })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn is_standard_input(&self) -> bool {
        matches!(self.origin, Origin::StandardInput)
    }

    /// The size, if it is known.
    pub fn len(&self) -> Option<u64> {
        match &self.origin {
            Origin::StandardInput => None,
            Origin::Named(_, metadata) => metadata.is_file().then_some(metadata.len()),
            Origin::Spool(file) => file.metadata().ok().map(|metadata| metadata.len()),
        }
    }

    /// Whether it may stay open with no end in sight, as a pipe can.
    pub fn is_live(&self) -> bool {
        !matches!(self.origin, Origin::Spool(_)) && self.regular_file().is_none()
    }

    /// Whether this is the regular file at `path`.
    pub fn is(&self, path: &Path) -> bool {
        path.is_file()
            && self
                .regular_file()
                .is_some_and(|ours| Handle::from_path(path).is_ok_and(|it| it == ours))
    }

    /// Whether this is the regular file that standard output goes to.
    pub fn is_standard_output(&self) -> bool {
        self.regular_file().is_some_and(|ours| Handle::stdout().is_ok_and(|it| it == ours))
    }

    /// Only regular files are opened to compare them, since opening a pipe can wait.
    fn regular_file(&self) -> Option<Handle> {
        let handle = match &self.origin {
            Origin::StandardInput => Handle::stdin().ok()?,
            Origin::Named(path, metadata) if metadata.is_file() => Handle::from_path(path).ok()?,
            _ => return None,
        };
        handle.as_file().metadata().ok()?.is_file().then_some(handle)
    }

    pub fn open(&self) -> Outcome<ByteStream> {
        Ok(match &self.origin {
            Origin::StandardInput => Box::new(io::stdin()),
            Origin::Named(path, _) => Box::new(File::open(path).about(&self.name)?),
            Origin::Spool(file) => Box::new(file.try_clone().about(&self.name)?),
        })
    }

    /// Opens it in such a way that it can be opened again, once all of it has been read.
    pub fn open_with_bookmark(&self) -> Outcome<(ByteStream, Bookmark)> {
        if let Origin::Named(path, metadata) = &self.origin
            && metadata.is_file()
        {
            let mut file = File::open(path).about(&self.name)?;
            let start = file.stream_position().about(&self.name)?;
            let bytes = Box::new(file.try_clone().about(&self.name)?);
            return Ok((bytes, Bookmark::Offset(file, start)));
        }
        let bytes = self.open()?;
        let spool = tempfile::tempfile().map_err(spool_error).about(&self.name)?;
        let copying = Box::new(Tee(bytes, spool.try_clone().about(&self.name)?));
        Ok((copying, Bookmark::Copy(spool)))
    }

    pub fn return_to(&mut self, bookmark: Bookmark) -> Outcome {
        match bookmark {
            Bookmark::Offset(mut file, start) => {
                file.seek(SeekFrom::Start(start)).about(&self.name)?;
            }
            Bookmark::Copy(mut spool) => {
                spool.rewind().map_err(spool_error).about(&self.name)?;
                self.origin = Origin::Spool(spool);
            }
        }
        Ok(())
    }
}

fn spool_error(error: io::Error) -> io::Error {
    let directory = std::env::temp_dir();
    io::Error::other(format!(
        "cannot keep a copy in {} to count it (--capacity avoids that): {error}",
        directory.display()
    ))
}

struct Tee(ByteStream, File);

impl Read for Tee {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.write_all(&buffer[..count]).map_err(spool_error)?;
        Ok(count)
    }
}
