//! Filter files, in our format or another system's.

use std::fs::File;
use std::io::{self, BufRead, BufReader, IsTerminal, Read, Seek};
use std::path::Path;

use maybeset::interop::{ForeignFilter, ForeignView, KeyEncoding, KeyType};
use maybeset::prelude::*;
use maybeset::{Error, MappedFilter};
use maybeset_core::engine::Mapped;
use maybeset_core::engine::format::file::{self, Destination};
use maybeset_frontend::Spelling;

use crate::input::{Inputs, KeyOptions, decompress};
use crate::lock;
use crate::report::{self, About, Outcome, fail};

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

/// The first bytes of a regular file.
fn start_of(path: &Path) -> Option<Vec<u8>> {
    let mut file = File::open(Some(path).filter(|path| *path != "-" && path.is_file())?).ok()?;
    let mut start = Vec::new();
    Read::by_ref(&mut file).take(4).read_to_end(&mut start).ok()?;
    // On some systems, opening `/dev/stdin` again goes on from the same offset.
    file.rewind().ok().map(|()| start)
}

/// As [`start_of`], unless the file is compressed and so must be read as a stream.
fn plain_start_of(path: &Path) -> Option<Vec<u8>> {
    start_of(path).filter(|start| !decompress::is_compressed(start))
}

fn is_parquet(start: &[u8]) -> bool {
    start == b"PAR1" || start == b"PARE"
}

#[cfg(feature = "parquet")]
pub fn is_parquet_file(path: &Path) -> bool {
    start_of(path).is_some_and(|start| is_parquet(&start))
}

/// A pipe, or a compressed file. Its length is unknown, so the limit for streams applies.
fn stream(path: &Path) -> io::Result<impl BufRead> {
    let raw =
        if path == "-" { Box::new(io::stdin()) as _ } else { Box::new(File::open(path)?) as _ };
    decompress::decompress(raw).map(BufReader::new)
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
        let start = plain_start_of(path);
        if start.as_deref().is_some_and(is_parquet) {
            let name = path.display();
            return fail(format_args!(
                "{name}: it is a whole Parquet file; `info` lists its columns, and `check --column` asks one"
            ));
        }
        match Self::read(path, start.as_deref(), foreign_keys(keys)) {
            Err(Error::Unsupported(cause)) if cause.starts_with("a static") => fail(format_args!(
                "{}: a static filter cannot be changed or merged; build it again from all its keys",
                path.display()
            )),
            outcome => outcome.about(path.display()),
        }
    }

    fn read(path: &Path, plain_start: Option<&[u8]>, keys: KeyEncoding) -> Result<Self, Error> {
        if let Some(start) = plain_start {
            return match is_native(start) {
                true => AnyFilter::load(path).map(Self::Native),
                false => ForeignFilter::load(path, keys).map(Self::Foreign),
            };
        }
        let mut reader = stream(path)?;
        match is_native(reader.fill_buf()?) {
            true => AnyFilter::read_from(reader).map(Self::Native),
            false => read_foreign(reader, path, keys).map(Self::Foreign),
        }
    }

    /// How text becomes this filter's keys.
    pub fn spelling(&mut self, path: &Path, keys: &KeyOptions) -> Outcome<Spelling> {
        keys.for_existing(path, matches!(self, Self::Native(_)), self.filter().key_label())
    }

    pub fn record(&mut self, spelling: Spelling, no_label: bool) -> Outcome {
        if let Self::Native(filter) = self {
            filter.set_key_label(label(spelling, no_label))?;
        }
        Ok(())
    }

    /// Fails if the filter has given up its rate for lack of memory, which only a cap permits.
    pub fn check_memory(&self) -> Outcome {
        let outcome = match self {
            Self::Native(AnyFilter::Scalable(filter)) => filter.check_memory(),
            Self::Native(AnyFilter::Window(filter)) => filter.check_memory(),
            Self::Native(AnyFilter::Cuckoo(filter)) => filter.check_memory(),
            _ => Ok(()),
        };
        outcome.or_else(|error| {
            fail(format_args!(
                "the filter cannot grow: {error}; only --max-memory permits giving up the rate"
            ))
        })
    }

    /// Gives a timed filter the time, which for the command is Unix time.
    pub fn tick(&mut self) {
        if let Self::Native(AnyFilter::Window(filter)) = self {
            filter.advance_to(std::time::UNIX_EPOCH.elapsed().unwrap_or_default());
        }
    }

    pub fn insert_all(&mut self, inputs: Inputs<'_>, spelling: Spelling) -> Outcome {
        inputs.for_each(spelling, |batch| {
            self.tick();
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

    /// As [`store`](Self::store), and then warns if it is overfull.
    pub fn save(&mut self, path: &Path) -> Outcome {
        self.store(path)?;
        report::overfill_warning(path.display(), &self.filter().stats())
            .into_iter()
            .for_each(report::say);
        Ok(())
    }

    /// Saves atomically, or writes to standard output for `-`.
    pub fn store(&self, path: &Path) -> Outcome {
        match self {
            Self::Native(filter) => store(filter, path),
            Self::Foreign(filter) if is_standard_output(path) => {
                printed(filter.write_to(io::stdout().lock()))
            }
            Self::Foreign(filter) => filter.save(path).about(path.display()),
        }
    }
}

/// Plain text needs no label, and without one the file stays in format 1.
pub fn label(spelling: Spelling, no_label: bool) -> Option<&'static str> {
    (!no_label && spelling != Spelling::Text).then(|| spelling.label())
}

pub fn store(filter: &impl Persist, path: &Path) -> Outcome {
    match is_standard_output(path) {
        true => printed(filter.write_to(io::stdout().lock())),
        false => filter.save(path).about(path.display()),
    }
}

fn printed(outcome: Result<(), Error>) -> Outcome {
    outcome.map_err(|error| report::output_failure(error.into()))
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
    if start_of(path).is_some_and(|start| decompress::is_compressed(&start)) {
        return fail(format_args!(
            "{}: a compressed filter cannot be updated; decompress it first",
            path.display()
        ));
    }
    let lock = lock::acquire(path)?;
    check_output(path).map(|()| lock)
}

/// Calls `then` with the filter at `path`, which is mapped if it can be, and whether it is ours.
pub fn with_view<T>(
    path: &Path,
    keys: Keys<'_>,
    verify: bool,
    then: impl FnOnce(&dyn Lookup, bool) -> Outcome<T>,
) -> Outcome<T> {
    let Some(start) = plain_start_of(path) else {
        return with_streamed_view(path, keys, then);
    };
    if !is_parquet(&start) {
        if is_native(&start) {
            let mapped =
                if verify { MappedFilter::open(path) } else { MappedFilter::open_unverified(path) };
            return then(&mapped.about(path.display())?, true);
        }
        if let Some(bytes) = File::open(path).ok().and_then(|file| Mapped::whole(&file)) {
            let view = ForeignView::from_bytes(bytes.as_ref(), foreign_keys(keys));
            return then(&view.about(path.display())?, false);
        }
    }
    then(Loaded::load(path, keys)?.filter(), false)
}

fn with_streamed_view<T>(
    path: &Path,
    keys: Keys<'_>,
    then: impl FnOnce(&dyn Lookup, bool) -> Outcome<T>,
) -> Outcome<T> {
    let mut reader = stream(path).about(path.display())?;
    if is_native(reader.fill_buf().about(path.display())?) {
        return then(&MappedFilter::read_from(reader).about(path.display())?, true);
    }
    then(&read_foreign(reader, path, foreign_keys(keys)).about(path.display())?, false)
}

fn read_foreign(
    mut reader: impl BufRead,
    path: &Path,
    keys: KeyEncoding,
) -> Result<ForeignFilter, Error> {
    let filter = ForeignFilter::read_from(&mut reader, keys)?;
    // These formats have no checksum, but their compression does, at its end.
    if path.is_file() {
        reader.fill_buf()?;
    }
    Ok(filter)
}
