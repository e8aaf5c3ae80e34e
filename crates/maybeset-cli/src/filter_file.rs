//! Filter files, in our format or another system's.

use std::fs::File;
use std::io::{self, BufRead, BufReader, IsTerminal};
use std::path::Path;

use maybeset::Error;
use maybeset::interop::{ForeignFilter, ForeignView, KeyEncoding, KeyType};
use maybeset::prelude::*;

use crate::input::KeyOptions;
use crate::report::{self, About, Outcome, fail};
use crate::{lock, map};

pub enum Loaded {
    Native(AnyFilter),
    Foreign(ForeignFilter),
}

/// `None` is for commands that look at no keys, to which any type will do.
type Keys<'a> = Option<&'a KeyOptions>;

fn foreign_keys(keys: Keys<'_>) -> KeyEncoding {
    keys.map_or(KeyType::Bytes.into(), KeyOptions::foreign_encoding)
}

/// Our magic starts with a letter, and no foreign format does.
fn is_native(start: &[u8]) -> bool {
    start.first().is_none_or(u8::is_ascii_alphabetic)
}

impl Loaded {
    pub fn load(path: &Path, keys: Keys<'_>) -> Outcome<Self> {
        let loaded = Self::read(path, foreign_keys(keys)).about(path.display())?;
        keys.map_or(Ok(()), |keys| keys.suit(path, matches!(loaded, Self::Native(_))))?;
        Ok(loaded)
    }

    fn read(path: &Path, keys: KeyEncoding) -> Result<Self, Error> {
        let mut reader = BufReader::new(File::open(path)?);
        // A pipe cannot be opened twice, and its length is unknown.
        match (is_native(reader.fill_buf()?), path.is_file()) {
            (true, true) => AnyFilter::load(path).map(Self::Native),
            (true, false) => AnyFilter::read_from(reader).map(Self::Native),
            (false, true) => ForeignFilter::load(path, keys).map(Self::Foreign),
            (false, false) => ForeignFilter::read_from(reader, keys).map(Self::Foreign),
        }
    }

    pub fn filter(&mut self) -> &mut dyn Filter {
        match self {
            Self::Native(filter) => filter,
            Self::Foreign(filter) => filter,
        }
    }

    /// Saves atomically, or writes to standard output for `-`. Then warns if it is overfull.
    pub fn save(mut self, path: &Path) -> Outcome {
        let outcome = match (&self, path == "-") {
            (Self::Native(filter), false) => filter.save(path),
            (Self::Foreign(filter), false) => filter.save(path),
            (Self::Native(filter), true) => filter.write_to(io::stdout().lock()),
            (Self::Foreign(filter), true) => filter.write_to(io::stdout().lock()),
        };
        match outcome {
            Err(Error::Io(error)) if path == "-" => return Err(report::output_failure(error)),
            outcome => outcome.about(path.display())?,
        }
        if let Some(warning) = report::overfill_warning(path.display(), &self.filter().stats()) {
            report::say(warning);
        }
        Ok(())
    }
}

/// Refuses, before any long work, an output that could not be written.
pub fn check_output(path: &Path) -> Outcome {
    if path == "-" && io::stdout().is_terminal() {
        return fail("a filter is binary, so it is not written to a terminal");
    }
    if path.is_dir() {
        return fail(format_args!("{}: is a directory", path.display()));
    }
    lock::directory_of(path).metadata().map(drop).about(path.display())
}

/// Refuses a filter that could be read but not replaced, such as a pipe.
pub fn lock_for_update(path: &Path) -> Outcome<lock::Lock> {
    if path == "-" || !path.metadata().about(path.display())?.is_file() {
        return fail(format_args!("{}: only a regular file can be updated", path.display()));
    }
    lock::acquire(path)
}

/// Calls `then` with the filter at `path`, which is mapped if it is a regular file.
pub fn with_view<T>(
    path: &Path,
    keys: Keys<'_>,
    verify: bool,
    then: impl FnOnce(&dyn Lookup) -> Outcome<T>,
) -> Outcome<T> {
    if !path.is_file() {
        return then(Loaded::load(path, keys)?.filter());
    }
    let bytes = File::open(path).and_then(|file| map::read_only(&file)).about(path.display())?;
    let native = is_native(&bytes);
    let view: Result<Box<dyn Lookup>, Error> = match (native, verify) {
        (true, true) => FilterView::from_bytes(&bytes).map(|view| Box::new(view) as _),
        (true, false) => FilterView::from_bytes_unverified(&bytes).map(|view| Box::new(view) as _),
        (false, _) => {
            ForeignView::from_bytes(&bytes, foreign_keys(keys)).map(|view| Box::new(view) as _)
        }
    };
    let view = view.about(path.display())?;
    keys.map_or(Ok(()), |keys| keys.suit(path, native))?;
    then(&*view)
}
