//! The filters in a whole Parquet file.

use alloc::collections::BTreeMap;
use alloc::{format, string::String, vec::Vec};
use core::fmt;
use std::fs::File;
use std::io::{BufReader, Seek, SeekFrom};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use ::parquet::basic::Type;
use ::parquet::file::metadata::{ParquetMetaData, ParquetMetaDataReader};
use ::parquet::schema::types::ColumnPath;
use maybeset_core::engine::format::inconsistent;
use maybeset_core::{EncodedKey, Error, FilterExt, Key, Keys, Lookup, Stats};

use crate::parquet_text::TextForm;
use crate::{ForeignFilter, Format, KeyType};

/// A Parquet file, of which only the footer and the filters are ever read.
///
/// ```no_run
/// use maybeset::interop::ParquetFile;
/// use maybeset::prelude::*;
///
/// let names = ParquetFile::open("users.parquet")?.column("name")?;
/// if names.contains("ann") {
///     println!("read only {:?}", names.row_groups("ann").collect::<Vec<_>>());
/// }
/// # Ok::<(), maybeset::Error>(())
/// ```
pub struct ParquetFile {
    file: File,
    footer: ParquetMetaData,
}

impl ParquetFile {
    /// Reads the footer of the file at `path`.
    ///
    /// # Errors
    /// [`Error::Io`], or [`Error::Inconsistent`] if the footer is missing, damaged or encrypted.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let file = File::open(path)?;
        // The reader asserts some of what a damaged footer can break.
        let read = AssertUnwindSafe(|| ParquetMetaDataReader::new().parse_and_finish(&file));
        let footer =
            catch_unwind(read).map_err(|_| inconsistent("the Parquet footer is damaged"))?;
        Ok(Self { footer: footer.map_err(inconsistent)?, file })
    }

    /// The number of row groups.
    pub fn row_groups(&self) -> usize {
        self.footer.num_row_groups()
    }

    /// The columns that have a filter in some row group. A nested one has a dotted name. Where two
    /// would have the same name, their parts are quoted as in SQL: `"a.b"` and `"a"."b"`.
    pub fn columns(&self) -> Vec<String> {
        let names = self.names().into_iter().enumerate();
        names.filter(|&(at, _)| self.has_filters(at)).map(|(_, name)| name).collect()
    }

    /// Reads a column's filters. If no column has just this name, its case may differ.
    ///
    /// # Errors
    /// [`Error::Unsupported`] if there is no such column, there are several, or it has no filters;
    /// and those of [`ForeignFilter::read_from`].
    pub fn column(&mut self, name: &str) -> Result<ParquetColumn, Error> {
        let index = self.find(name)?;
        let column = self.footer.file_metadata().schema_descr().column(index);
        let key_type = match column.physical_type() {
            Type::INT32 => KeyType::Int32,
            Type::INT64 => KeyType::Int64,
            Type::FLOAT => KeyType::Float,
            Type::DOUBLE => KeyType::Double,
            _ => KeyType::Bytes,
        };
        // Row groups that all name one filter must not multiply the memory.
        let mut bytes_left = self.file.metadata()?.len();
        let mut filters = Vec::new();
        for offset in self.offsets(index) {
            let Some(offset) = offset else {
                filters.push(None);
                continue;
            };
            let mut reader = BufReader::with_capacity(64, &self.file);
            reader.seek(SeekFrom::Start(offset.try_into().map_err(inconsistent)?))?;
            let filter = ForeignFilter::read_from_limited(reader, key_type, bytes_left)?;
            if filter.format() != Format::Parquet {
                return Err(inconsistent("the footer points at no Parquet filter"));
            }
            bytes_left -= filter.stats().memory_bytes;
            filters.push(Some(filter));
        }
        Ok(ParquetColumn { filters, key_type, text: TextForm::of(&column) })
    }

    fn paths(&self) -> impl Iterator<Item = &ColumnPath> {
        self.footer.file_metadata().schema_descr().columns().iter().map(|column| column.path())
    }

    fn names(&self) -> Vec<String> {
        let mut uses = BTreeMap::<String, usize>::new();
        for path in self.paths() {
            *uses.entry(path.string()).or_default() += 1;
        }
        let name = |path: &ColumnPath| match uses[&path.string()] {
            1 => path.string(),
            _ => quoted(path),
        };
        self.paths().map(name).collect()
    }

    fn offsets(&self, column: usize) -> impl Iterator<Item = Option<i64>> {
        let groups = self.footer.row_groups().iter();
        groups.map(move |group| group.columns().get(column)?.bloom_filter_offset())
    }

    fn has_filters(&self, column: usize) -> bool {
        self.offsets(column).any(|offset| offset.is_some())
    }

    fn find(&self, name: &str) -> Result<usize, Error> {
        let names = self.names();
        let mut found = Vec::from_iter(names.iter().position(|other| other == name));
        if found.is_empty() {
            let is_alike = |path: &ColumnPath| {
                path.string().eq_ignore_ascii_case(name) || quoted(path) == name
            };
            found.extend(
                self.paths().enumerate().filter(|(_, path)| is_alike(path)).map(|(at, _)| at),
            );
        }
        let fault = match found[..] {
            [at] if self.has_filters(at) => return Ok(at),
            [_] => "has no filters",
            [] => "does not exist",
            _ => {
                let printable = |&at: &usize| names[at].replace(char::is_control, "?");
                let candidates = Vec::from_iter(found.iter().map(printable));
                return Err(Error::Unsupported(format!(
                    "column {name:?} is ambiguous, as several have that name; give one of these exactly, \
                     with any quotes: {}",
                    candidates.join(" or ")
                )));
            }
        };
        let others = self.columns();
        Err(Error::Unsupported(format!(
            "column {name:?} {fault}; those with filters are {others:?}"
        )))
    }
}

fn quoted(path: &ColumnPath) -> String {
    let parts = path.parts().iter().map(|part| format!("\"{}\"", part.replace('"', "\"\"")));
    Vec::from_iter(parts).join(".")
}

impl fmt::Debug for ParquetFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ParquetFile").field("columns", &self.columns()).finish_non_exhaustive()
    }
}

/// One column's filters, from [`ParquetFile::column`]. A key is present if any row group may hold
/// it, and one that has no filter may hold anything.
///
/// Keys are the column's physical values: a date's days, a decimal's unscaled integer, a UUID's 16
/// bytes. [`key_from_text`](Self::key_from_text) makes them from values as they are written.
///
#[doc = maybeset_core::everyday_methods!(answers)]
#[derive(Clone, Debug)]
pub struct ParquetColumn {
    filters: Vec<Option<ForeignFilter>>,
    key_type: KeyType,
    text: TextForm,
}

impl ParquetColumn {
    /// The row groups that may hold `key`, counted from 0.
    pub fn row_groups(&self, key: impl Key) -> impl Iterator<Item = usize> {
        let may_hold =
            move |&at: &usize| self.filters[at].as_ref().is_none_or(|it| it.contains(&key));
        (0..self.filters.len()).filter(may_hold)
    }

    /// The column's physical type.
    pub fn key_type(&self) -> KeyType {
        self.key_type
    }

    /// The key of a value as SQL prints it, such as `12.50`, `2026-01-31 12:00:00` or a UUID.
    ///
    /// A blob may have escapes such as `\x00`. Older writers store text as blobs, so if the column
    /// cannot hold the bytes that the escapes stand for, the key is the text itself.
    ///
    /// # Errors
    /// [`Error::InvalidKey`] says what the column's type needs.
    pub fn key_from_text<'a>(&self, text: &'a [u8]) -> Result<impl Key + use<'a>, Error> {
        if let Some(blob) = self.text.parse_escaped(text).filter(|blob| self.contains(blob)) {
            return Ok(blob);
        }
        self.text.parse(text).ok_or_else(|| Error::InvalidKey(format!("it is not {}", self.text)))
    }
}

impl Lookup for ParquetColumn {
    fn contains_encoded(&self, key: EncodedKey<'_>) -> bool {
        self.row_groups(key).next().is_some()
    }

    fn contains_keys(&self, keys: Keys<'_>, found: &mut [bool]) {
        found.fill(self.filters.iter().any(Option::is_none));
        let mut here = found.to_vec();
        for filter in self.filters.iter().flatten() {
            filter.contains_keys(keys, &mut here);
            found.iter_mut().zip(&here).for_each(|(found, here)| *found |= here);
        }
    }

    /// `layers` counts the row groups that have a filter.
    fn stats(&self) -> Stats {
        let parts: Vec<Stats> = self.filters.iter().flatten().map(Lookup::stats).collect();
        let sum = |field: fn(&Stats) -> u64| parts.iter().map(field).sum();
        let mut stats =
            Stats::from_fill("parquet", sum(|part| part.bits), 8, sum(|part| part.bits_set));
        let ruled_out = parts.iter().map(|part| 1.0 - part.current_fp_rate).product::<f64>();
        stats.current_fp_rate =
            if parts.len() < self.filters.len() { 1.0 } else { 1.0 - ruled_out };
        stats.estimated_len = parts.iter().map(|part| part.estimated_len).sum();
        stats.layers = Some(parts.len());
        stats
    }

    fn is_empty(&self) -> bool {
        self.filters.iter().all(|filter| filter.as_ref().is_some_and(Lookup::is_empty))
    }
}
