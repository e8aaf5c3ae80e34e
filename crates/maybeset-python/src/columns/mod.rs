//! Keys that lie in another library's memory, and need no Python objects.

mod arrow;
mod buffer;
mod capsules;

use std::ops::Range;

use maybeset_frontend::{KeyList, Spelled};
use pyo3::exceptions::PyImportError;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyList, PyMemoryView, PyString};

use crate::batches::{Batch, HEAVY};
use crate::errors::wrong_type;
use crate::keys::{Rules, not_a_key};

/// It is read without the GIL.
pub trait Column: Sync {
    fn len(&self) -> usize;

    /// Adds the values in `range`, or as many as make `gathered` full.
    fn gather<'a>(&'a self, range: Range<usize>, gathered: &mut Gathered<'a>) -> PyResult<()>;
}

pub enum Source<'py> {
    Objects(Bound<'py, PyAny>),
    Columns(Box<dyn Iterator<Item = PyResult<Box<dyn Column>>>>),
}

pub fn source<'py>(keys: &Bound<'py, PyAny>) -> PyResult<Source<'py>> {
    let py = keys.py();
    let is_bytes = keys.is_instance_of::<PyBytes>()
        || keys.is_instance_of::<PyByteArray>()
        || (keys.is_instance_of::<PyMemoryView>() && keys.getattr("format")?.eq("B")?);
    if keys.is_exact_instance_of::<PyList>() {
        return Ok(Source::Objects(keys.clone()));
    } else if is_bytes || keys.is_instance_of::<PyString>() {
        return wrong_type(
            "expected a collection of keys, but got a single str or bytes; put it in a list",
        );
    } else if keys.get_type().hasattr("columns")? {
        return wrong_type(
            "expected one column, but got a table; zip several columns for tuple keys",
        );
    }
    let dtype = keys
        .getattr_opt("dtype")?
        .filter(|dtype| dtype.get_type().module().is_ok_and(|it| it == "numpy.dtypes"));
    if let Some(dtype) = &dtype {
        if matches!(dtype.getattr("kind")?.extract()?, 'M' | 'm') {
            return wrong_type(not_a_key(&dtype.to_string()));
        } else if keys.hasattr("to_numpy")? {
            // pandas would convert the whole column, and needs pyarrow for it.
            return source(&keys.call_method0("to_numpy")?);
        } else if keys.hasattr("mask")? {
            // A masked array's buffer knows nothing of its mask.
            return Ok(Source::Objects(keys.clone()));
        }
    }
    match capsules::arrays(keys) {
        Ok(Some(arrays)) => {
            return Ok(Source::Columns(Box::new(arrays.map(|array| arrow::column(array?)))));
        }
        Err(error) if !error.is_instance_of::<PyImportError>(py) => return Err(error),
        _ => {}
    }
    Ok(match buffer::column(keys)? {
        Some(column) => Source::Columns(Box::new([Ok(column)].into_iter())),
        None => Source::Objects(keys.clone()),
    })
}

/// One batch of a column. Only one of its three lists is in use at a time.
pub struct Gathered<'a> {
    pub rules: Rules,
    /// For keys that can be hashed in vector registers.
    pub integers: Vec<i64>,
    borrowed: Vec<Spelled<'a>>,
    owned: KeyList,
    nulls: Vec<usize>,
    buffer: Vec<u8>,
}

/// What a column has in one place.
#[derive(Clone, Copy)]
pub enum Value<'a> {
    Null,
    Text(&'a [u8]),
    /// Bytes, or a number.
    Other(Spelled<'a>),
}

impl<'a> Gathered<'a> {
    pub fn new(rules: Rules) -> Self {
        let (integers, borrowed, owned, nulls, buffer) = Default::default();
        Self { rules, integers, borrowed, owned, nulls, buffer }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.integers.len() + self.borrowed.len() + self.owned.keys().len() + self.nulls.len()
    }

    /// Adds a value that lives as long as the column, and returns whether there is room for more.
    #[inline(always)]
    pub fn lend(&mut self, value: Value<'a>) -> PyResult<bool> {
        match value {
            Value::Text(bytes) | Value::Other(Spelled::Bytes(bytes))
                if self.rules.takes_text_as_it_is() =>
            {
                self.borrowed.push(Spelled::Bytes(bytes));
                Ok(true)
            }
            _ => self.copy(value),
        }
    }

    /// For rules that take text as it is.
    pub fn lend_texts(&mut self, texts: impl Iterator<Item = &'a str>) {
        self.borrowed.extend(texts.map(|text| Spelled::Bytes(text.as_bytes())));
    }

    pub fn copy(&mut self, value: Value<'_>) -> PyResult<bool> {
        match value {
            Value::Text(text) => self.owned.push(self.rules.text(text, &mut self.buffer)?),
            Value::Other(Spelled::Bytes(bytes)) => {
                self.owned.push(self.rules.bytes(bytes, &mut self.buffer)?)
            }
            Value::Other(Spelled::Float(float))
                if float.is_nan() && self.rules.allow_floats && !self.rules.wants_floats() =>
            {
                self.nulls.push(self.len());
            }
            Value::Other(number) => self.owned.push(self.rules.number(number)?),
            Value::Null => self.nulls.push(self.len()),
        }
        Ok(self.owned.weight() <= HEAVY)
    }

    /// Hands over the keys and the places of the nulls, and is then empty.
    pub fn drain(
        &mut self,
        take: impl FnOnce(Batch<'_>, &[usize]) -> PyResult<()>,
    ) -> PyResult<()> {
        let owned = Vec::from_iter(self.owned.keys());
        let mixed = if owned.is_empty() { &self.borrowed } else { &owned };
        let outcome = take(
            if mixed.is_empty() { Batch::Integers(&self.integers) } else { Batch::Mixed(mixed) },
            &self.nulls,
        );
        self.integers.clear();
        self.borrowed.clear();
        self.owned.clear();
        self.nulls.clear();
        outcome
    }
}
