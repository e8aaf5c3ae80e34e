//! Filter files, in our format or another system's.

use std::fs::File;
use std::io::{self, BufRead, BufReader, IsTerminal, Read, Seek};
use std::path::Path;

use maybeset::interop::{self, ForeignFilter, ForeignView, KeyEncoding};
use maybeset::prelude::*;
use maybeset::{Error, MappedFilter, StoredFilter};
use maybeset_frontend::{Destination, KeyType, NativeOrForeign, SharedBytes, check_saving};

use crate::input::{Family, KeyOptions, decompress};
use crate::lock;
use crate::report::{self, About, Outcome, fail};

/// `None` is for commands that look at no keys, to which any type will do.
type Keys<'a> = Option<&'a KeyOptions>;

fn foreign_keys(keys: Keys<'_>) -> KeyEncoding {
    keys.map_or(interop::KeyType::Bytes.into(), KeyOptions::foreign_encoding)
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

/// Loads a filter to change or merge.
pub fn load(path: &Path, keys: Keys<'_>) -> Outcome<NativeOrForeign> {
    let name = &path.display();
    let keys = foreign_keys(keys);
    let stored = match plain_start_of(path) {
        Some(start) if is_parquet(&start) => {
            return fail(format_args!(
                "{name}: it is a whole Parquet file; `info` lists its columns, and `check --column` asks one"
            ));
        }
        Some(start) if is_native(&start) => StoredFilter::load(path),
        Some(_) => {
            return ForeignFilter::load(path, keys).about(name).map(NativeOrForeign::Foreign);
        }
        None => {
            let mut reader = stream(path).about(name)?;
            if !is_native(reader.fill_buf().about(name)?) {
                return read_foreign(reader, path, keys).map(NativeOrForeign::Foreign);
            }
            StoredFilter::read_from(reader)
        }
    };
    match stored.about(name)? {
        StoredFilter::Any(filter) => Ok(NativeOrForeign::Native(filter)),
        _ => fail(format_args!(
            "{name}: a static filter cannot be changed or merged; build it again from all its keys"
        )),
    }
}

/// How text becomes the keys of `filter`, which came from `path`.
pub fn key_type_of(filter: &NativeOrForeign, path: &Path, keys: &KeyOptions) -> Outcome<KeyType> {
    keys.for_existing(path, family_of(filter), filter.key_label())
}

pub fn family_of(filter: &NativeOrForeign) -> Family {
    if filter.native().is_some() { Family::Native } else { Family::Foreign }
}

/// As [`store`], and then warns if it is overfull.
pub fn save(filter: &NativeOrForeign, path: &Path) -> Outcome {
    store(filter, path)?;
    report::warn_if_overfull(path.display(), filter.stats());
    Ok(())
}

/// Saves atomically, or writes to standard output for `-`.
pub fn store(filter: &NativeOrForeign, path: &Path) -> Outcome {
    match is_standard_output(path) {
        true => printed(filter.write_to(io::stdout().lock())),
        false => filter.save(path).about(path.display()),
    }
}

/// As [`store`], for a filter that only answers.
pub fn store_static(filter: &StaticFilter, path: &Path) -> Outcome {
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
        false => check_saving(path).about(path.display()),
    }
}

/// A filter is saved as it is, whatever its name promises.
pub fn warn_if_named_compressed(path: &Path) {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let compressor = match extension.to_str() {
        Some("zst" | "zstd") => "zstd",
        Some("gz") => "gzip",
        _ => return,
    };
    let name = path.display();
    report::warn(format_args!(
        "{name} will not be compressed, despite its name; for that, use -o - | {compressor} > {name}"
    ));
}

/// Refuses a filter that could be read but not replaced, such as a pipe.
pub fn lock_for_update(path: &Path) -> Outcome<lock::Lock> {
    if start_of(path).is_some_and(|start| decompress::is_compressed(&start)) {
        return fail(format_args!(
            "{}: a compressed filter cannot be updated; decompress it first",
            path.display()
        ));
    }
    lock::for_update(path)
}

/// Whether to read all of a mapped filter, to check it against its checksum.
#[derive(Clone, Copy)]
pub enum Checksum {
    Verify,
    Trust,
}

/// Calls `then` with the filter at `path`, which is mapped if it can be.
pub fn with_view<T>(
    path: &Path,
    keys: Keys<'_>,
    checksum: Checksum,
    then: impl FnOnce(&dyn Lookup, Family) -> Outcome<T>,
) -> Outcome<T> {
    let name = &path.display();
    let Some(start) = plain_start_of(path) else {
        let mut reader = stream(path).about(name)?;
        return match is_native(reader.fill_buf().about(name)?) {
            true => then(&MappedFilter::read_from(reader).about(name)?, Family::Native),
            false => then(&read_foreign(reader, path, foreign_keys(keys))?, Family::Foreign),
        };
    };
    if !is_parquet(&start) {
        if is_native(&start) {
            let mapped = match checksum {
                Checksum::Verify => MappedFilter::open(path),
                Checksum::Trust => MappedFilter::open_unverified(path),
            };
            return then(&mapped.about(name)?, Family::Native);
        }
        if let Some(bytes) = File::open(path).ok().and_then(|file| SharedBytes::map(&file)) {
            let view = ForeignView::from_bytes(bytes.as_ref(), foreign_keys(keys));
            return then(&view.about(name)?, Family::Foreign);
        }
    }
    then(&load(path, keys)?, Family::Foreign)
}

fn read_foreign(
    mut reader: impl BufRead,
    path: &Path,
    keys: KeyEncoding,
) -> Outcome<ForeignFilter> {
    let filter = ForeignFilter::read_from(&mut reader, keys).about(path.display())?;
    // These formats have no checksum, but their compression does, at its end.
    if path.is_file() {
        reader.fill_buf().map_err(Error::from).about(path.display())?;
    }
    Ok(filter)
}
