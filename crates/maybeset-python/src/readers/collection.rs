//! The three forms in which keys come, and making a table of several columns.

use std::iter::{from_fn, once};
use std::sync::Arc;

use pyo3::prelude::*;

use super::column::{Chunk, Objects};
use super::rows::{ColumnSlice, Rows};
use crate::errors::{located, wrong_type, wrong_value};
use crate::keys::{NanPolicy, not_a_key};

/// How many of a column's objects are held at a time.
const OBJECTS_IN_CHUNK: usize = 1 << 15;

pub type Stream<'py, T> = Box<dyn Iterator<Item = PyResult<T>> + 'py>;

pub enum Collection<'py> {
    /// Any iterable.
    Objects(Bound<'py, PyAny>),
    Column(Stream<'py, Chunk>),
    Table(Stream<'py, Rows>),
}

impl<'py> Collection<'py> {
    pub fn whole(column: Chunk) -> Self {
        Self::Column(Box::new(once(Ok(column))))
    }

    /// A table of named columns, each of which may be cut into chunks at its own places.
    pub fn table(columns: Vec<(String, PyResult<Self>)>, nan_policy: NanPolicy) -> PyResult<Self> {
        let mut streams = Vec::new();
        for (name, collection) in columns {
            let chunks =
                collection.and_then(Self::chunks).map_err(|error| in_column(error, &name))?;
            streams.push(ColumnStream {
                chunks,
                part: ColumnSlice { name, chunk: Arc::new(Objects(vec![])), start: 0 },
            });
        }
        Ok(Self::Table(Box::new(from_fn(move || next_rows(&mut streams, nan_policy).transpose()))))
    }

    pub fn chunks(self) -> PyResult<Stream<'py, Chunk>> {
        let mut values = match self {
            Self::Objects(values) => values.try_iter()?,
            Self::Column(chunks) => return Ok(chunks),
            Self::Table(_) => return wrong_type(not_a_key("a nested record")),
        };
        let mut next_chunk = move || -> PyResult<Option<Chunk>> {
            let some = values.by_ref().take(OBJECTS_IN_CHUNK).map(|value| value.map(Bound::unbind));
            let objects = Objects(some.collect::<PyResult<_>>()?);
            Ok(if objects.0.is_empty() { None } else { Some(Arc::new(objects)) })
        };
        Ok(Box::new(from_fn(move || next_chunk().transpose())))
    }
}

/// The columns of a table whose values make up a row's key, whichever library it is from.
pub fn key_columns<T>(mut columns: Vec<(String, T)>) -> PyResult<Vec<(String, T)>> {
    columns.retain(|(name, _)| !is_pandas_index(name));
    // With one column, a row could be its value, as with the command's `-f a`, or a tuple of one.
    // Those are different keys, so a guess would miss silently.
    if columns.len() < 2 {
        return wrong_type(format!(
            "a table needs two or more columns for its rows to be keys, and this has {}; for \
             one, pass the column itself, as in df['a']",
            columns.len()
        ));
    }
    Ok(columns)
}

/// On its way to Arrow or Parquet, a pandas table gains such a column if rows were dropped or
/// reordered.
fn is_pandas_index(name: &str) -> bool {
    let level = name.strip_prefix("__index_level_").and_then(|rest| rest.strip_suffix("__"));
    level.is_some_and(|level| level.parse::<u32>().is_ok())
}

pub fn in_column(error: PyErr, name: &str) -> PyErr {
    located(error, format!("column '{name}'"))
}

/// A column of a table, and how far it has been read.
struct ColumnStream<'py> {
    chunks: Stream<'py, Chunk>,
    part: ColumnSlice,
}

impl ColumnStream<'_> {
    /// The values left in the chunk at hand, which is 0 only at the column's end.
    fn refill(&mut self) -> PyResult<usize> {
        let part = &mut self.part;
        while part.start == part.chunk.len() {
            let Some(chunk) = self.chunks.next() else { break };
            part.chunk = chunk.map_err(|error| in_column(error, &part.name))?;
            part.start = 0;
        }
        Ok(part.chunk.len() - part.start)
    }
}

/// The rows up to the next end of any column's chunk.
fn next_rows(streams: &mut [ColumnStream<'_>], nan_policy: NanPolicy) -> PyResult<Option<Rows>> {
    let left: Vec<usize> = streams.iter_mut().map(ColumnStream::refill).collect::<PyResult<_>>()?;
    let len = left.iter().copied().min().unwrap_or(0);
    if left.iter().all(|&left| left == 0) {
        return Ok(None);
    } else if len == 0 {
        return wrong_value("the table's columns differ in length");
    }
    let parts = streams.iter().map(|stream| stream.part.clone()).collect();
    for stream in streams {
        stream.part.start += len;
    }
    Ok(Some(Rows { parts, len, nan_policy }))
}
