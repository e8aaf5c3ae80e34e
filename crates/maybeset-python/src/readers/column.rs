//! What every reader of a column provides, and the columns that belong to no library.

use std::ops::Range;
use std::sync::Arc;

use pyo3::prelude::*;

use super::batch_builder::{BATCH, Batch, BatchBuilder};
use crate::errors::located;
use crate::keys::{KeyRules, NanPolicy};

/// It is read without the GIL.
pub trait Column: Send + Sync {
    fn len(&self) -> usize;

    /// Appends the values in `range`, or as many as make `builder` full. After an error, it has
    /// those before the bad one.
    fn gather<'a>(&'a self, range: Range<usize>, builder: &mut BatchBuilder<'a>) -> PyResult<()>;
}

/// A column may come in several of these.
pub type Chunk = Arc<dyn Column>;

/// Receives a batch of keys, and the places of the nulls that lay among them.
pub type Take<'a> = dyn FnMut(Batch<'_>, &[usize]) -> PyResult<()> + 'a;

/// A chunk of a column, or some rows of a table.
pub trait ReadKeys: Sync {
    fn len(&self) -> usize;

    /// Hands over the keys in `range`, up to the first bad one. `earlier` values came in other pieces.
    fn read(
        &self,
        range: Range<usize>,
        earlier: usize,
        rules: KeyRules,
        take: &mut Take<'_>,
    ) -> PyResult<()>;
}

impl ReadKeys for Chunk {
    fn len(&self) -> usize {
        Column::len(&**self)
    }

    fn read(
        &self,
        Range { mut start, end }: Range<usize>,
        earlier: usize,
        rules: KeyRules,
        take: &mut Take<'_>,
    ) -> PyResult<()> {
        let mut builder = BatchBuilder::new(rules, NanPolicy::InColumn);
        while start < end {
            builder.clear();
            let outcome = self.gather(start..end.min(start + BATCH), &mut builder);
            start += builder.len();
            take(builder.batch(&mut Vec::new()), builder.nulls())?;
            outcome.map_err(|error| located(error, format!("item {}", earlier + start)))?;
        }
        Ok(())
    }
}

/// Adds a null wherever `is_null`, and has `gather` add each run of values between them.
#[inline(always)]
pub fn gather_around_nulls<'a>(
    Range { mut start, end }: Range<usize>,
    is_null: impl Fn(usize) -> bool,
    builder: &mut BatchBuilder<'a>,
    gather: impl Fn(Range<usize>, &mut BatchBuilder<'a>) -> PyResult<()>,
) -> PyResult<()> {
    while start < end {
        let next_null = (start..end).find(|&at| is_null(at)).unwrap_or(end);
        if start < next_null {
            gather(start..next_null, builder)?;
        }
        if next_null == end || builder.is_full() {
            break;
        }
        builder.push_null();
        start = next_null + 1;
    }
    Ok(())
}

/// A column whose nulls are marked somewhere else.
pub struct Masked<F> {
    pub values: Chunk,
    pub is_null: F,
}

impl<F: Fn(usize) -> bool + Send + Sync> Column for Masked<F> {
    fn len(&self) -> usize {
        Column::len(&*self.values)
    }

    fn gather<'a>(&'a self, range: Range<usize>, builder: &mut BatchBuilder<'a>) -> PyResult<()> {
        let values = |run, builder: &mut BatchBuilder<'a>| self.values.gather(run, builder);
        gather_around_nulls(range, &self.is_null, builder, values)
    }
}

/// A table's column of Python objects, which alone takes the GIL back.
pub struct Objects(pub Vec<Py<PyAny>>);

impl Column for Objects {
    fn len(&self) -> usize {
        self.0.len()
    }

    fn gather<'a>(&'a self, range: Range<usize>, builder: &mut BatchBuilder<'a>) -> PyResult<()> {
        Python::attach(|py| {
            for value in &self.0[range] {
                builder.push_object(value.bind(py))?;
                if builder.is_full() {
                    break;
                }
            }
            Ok(())
        })
    }
}
