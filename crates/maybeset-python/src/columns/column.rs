//! What every reader of a column provides, and the columns that belong to no library.

use std::ops::Range;
use std::sync::Arc;

use pyo3::prelude::*;

use super::gathered::{BATCH, Batch, Gathered};
use crate::errors::located;
use crate::keys::{Place, Rules};

/// It is read without the GIL.
pub trait Column: Send + Sync {
    fn len(&self) -> usize;

    /// Appends the values in `range`, or as many as make `gathered` full. After an error, it has
    /// those before the bad one.
    fn gather<'a>(&'a self, range: Range<usize>, gathered: &mut Gathered<'a>) -> PyResult<()>;
}

/// A column may come in several of these.
pub type Chunk = Arc<dyn Column>;

/// Receives a batch of keys, and the places of the nulls that lay among them.
pub type Take<'a> = dyn FnMut(Batch<'_>, &[usize]) -> PyResult<()> + 'a;

/// A chunk of a column, or some rows of a table.
pub trait Piece: Sync {
    fn len(&self) -> usize;

    /// Hands over the keys in `range`, up to the first bad one. `earlier` values came in other pieces.
    fn read(
        &self,
        range: Range<usize>,
        earlier: usize,
        rules: Rules,
        take: &mut Take<'_>,
    ) -> PyResult<()>;
}

impl Piece for Chunk {
    fn len(&self) -> usize {
        Column::len(&**self)
    }

    fn read(
        &self,
        Range { mut start, end }: Range<usize>,
        earlier: usize,
        rules: Rules,
        take: &mut Take<'_>,
    ) -> PyResult<()> {
        let mut gathered = Gathered::new(rules, Place::InColumn);
        while start < end {
            gathered.clear();
            let outcome = self.gather(start..end.min(start + BATCH), &mut gathered);
            start += gathered.len();
            take(gathered.batch(&mut Vec::new()), gathered.nulls())?;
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
    gathered: &mut Gathered<'a>,
    gather: impl Fn(Range<usize>, &mut Gathered<'a>) -> PyResult<()>,
) -> PyResult<()> {
    while start < end {
        let next_null = (start..end).find(|&at| is_null(at)).unwrap_or(end);
        if start < next_null {
            gather(start..next_null, gathered)?;
        }
        if next_null == end || gathered.is_full() {
            break;
        }
        gathered.push_null();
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

    fn gather<'a>(&'a self, range: Range<usize>, gathered: &mut Gathered<'a>) -> PyResult<()> {
        let values = |run, gathered: &mut Gathered<'a>| self.values.gather(run, gathered);
        gather_around_nulls(range, &self.is_null, gathered, values)
    }
}

/// A table's column of Python objects, which alone takes the GIL back.
pub struct Objects(pub Vec<Py<PyAny>>);

impl Column for Objects {
    fn len(&self) -> usize {
        self.0.len()
    }

    fn gather<'a>(&'a self, range: Range<usize>, gathered: &mut Gathered<'a>) -> PyResult<()> {
        Python::attach(|py| {
            for value in &self.0[range] {
                gathered.push_object(value.bind(py))?;
                if gathered.is_full() {
                    break;
                }
            }
            Ok(())
        })
    }
}
