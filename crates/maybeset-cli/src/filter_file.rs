//! Filter files, in our format or another system's.

use std::fs::File;
use std::io::{self, BufRead, BufReader, IsTerminal, Seek};
use std::path::Path;

use maybeset::Error;
use maybeset::interop::{ForeignFilter, ForeignView, KeyEncoding, KeyType};
use maybeset::prelude::*;
use maybeset_core::engine::format::file::{self, Destination};

use crate::input::{Inputs, KeyOptions};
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

/// Work on two filters of one type, whichever that is.
pub trait OnPair {
    type Output;

    fn run<F: Merge>(self, ours: &mut F, theirs: &F) -> Result<Self::Output, Error>;
}

impl Loaded {
    pub fn with_its_like<W: OnPair>(
        &mut self,
        mut other: Self,
        work: W,
    ) -> Result<W::Output, Error> {
        match (self, &mut other) {
            (Self::Native(ours), Self::Native(theirs)) => work.run(ours, theirs),
            (Self::Foreign(ours), Self::Foreign(theirs)) => work.run(ours, theirs),
            (ours, theirs) => Err(Error::incompatible(
                "format",
                ours.filter().stats().variant,
                theirs.filter().stats().variant,
            )),
        }
    }

    pub fn load(path: &Path, keys: Keys<'_>) -> Outcome<Self> {
        let loaded = Self::read(path, foreign_keys(keys)).about(path.display())?;
        keys.map_or(Ok(()), |keys| keys.suit(path, matches!(loaded, Self::Native(_))))?;
        Ok(loaded)
    }

    fn read(path: &Path, keys: KeyEncoding) -> Result<Self, Error> {
        let mut reader = BufReader::new(File::open(path)?);
        let native = is_native(reader.fill_buf()?);
        // A pipe cannot be opened twice, and its length is unknown.
        if !path.is_file() {
            return match native {
                true => AnyFilter::read_from(reader).map(Self::Native),
                false => ForeignFilter::read_from(reader, keys).map(Self::Foreign),
            };
        }
        // On some systems, opening `/dev/stdin` again goes on from the same offset.
        reader.rewind()?;
        drop(reader);
        match native {
            true => AnyFilter::load(path).map(Self::Native),
            false => ForeignFilter::load(path, keys).map(Self::Foreign),
        }
    }

    /// Fails if the filter has given up its rate for lack of memory, which only a cap permits.
    pub fn check_memory(&self) -> Outcome {
        match self {
            Self::Native(AnyFilter::Scalable(filter)) => filter.check_memory().or_else(|error| {
                fail(format_args!(
                    "the filter cannot grow: {error}; dedup --max-memory would give up the rate \
                     instead"
                ))
            }),
            _ => Ok(()),
        }
    }

    pub fn insert_all(&mut self, inputs: Inputs<'_>) -> Outcome {
        inputs.for_each(|batch| {
            self.filter().insert_batch(batch.keys);
            self.check_memory()
        })
    }

    pub fn filter(&mut self) -> &mut dyn Filter {
        match self {
            Self::Native(filter) => filter,
            Self::Foreign(filter) => filter,
        }
    }

    /// Saves atomically, or writes to standard output for `-`. Then warns if it is overfull.
    pub fn save(mut self, path: &Path) -> Outcome {
        let outcome = match (&self, is_standard_output(path)) {
            (Self::Native(filter), false) => filter.save(path),
            (Self::Foreign(filter), false) => filter.save(path),
            (Self::Native(filter), true) => filter.write_to(io::stdout().lock()),
            (Self::Foreign(filter), true) => filter.write_to(io::stdout().lock()),
        };
        match outcome {
            Err(Error::Io(error)) if is_standard_output(path) => {
                return Err(report::output_failure(error));
            }
            outcome => outcome.about(path.display())?,
        }
        if let Some(warning) = report::overfill_warning(path.display(), &self.filter().stats()) {
            report::say(warning);
        }
        Ok(())
    }
}

fn is_standard_output(path: &Path) -> bool {
    path == "-" || matches!(Destination::of(path), Ok(Destination::Descriptor(1)))
}

/// Refuses, before any input is read, an output that could not be written.
pub fn check_output(path: &Path) -> Outcome {
    match is_standard_output(path) {
        true if io::stdout().is_terminal() => {
            fail("a filter is binary, so it is not written to a terminal")
        }
        true => Ok(()),
        false => file::check_saving(path).about(path.display()),
    }
}

/// Refuses a filter that could be read but not replaced, such as a pipe.
pub fn lock_for_update(path: &Path) -> Outcome<lock::Lock> {
    if path == "-"
        || !matches!(Destination::of(path).about(path.display())?, Destination::File { .. })
    {
        return fail(format_args!("{}: only a regular file can be updated", path.display()));
    }
    let lock = lock::acquire(path)?;
    check_output(path).map(|()| lock)
}

/// Calls `then` with the filter at `path`, which is mapped if it can be.
pub fn with_view<T>(
    path: &Path,
    keys: Keys<'_>,
    verify: bool,
    then: impl FnOnce(&dyn Lookup) -> Outcome<T>,
) -> Outcome<T> {
    let Some(bytes) = map::read_only(path) else {
        return then(Loaded::load(path, keys)?.filter());
    };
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
