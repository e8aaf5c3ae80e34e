//! The class of filters that insert.

use maybeset::Merge;
use maybeset_frontend::NativeOrForeign;
use pyo3::prelude::*;

use super::base::{Class, Filter};
use crate::errors::Raise;
use crate::handle::{Contents, FilterHandle, MergeOperation, Repeats, Watched};
use crate::runner::{Answers, append_answers};

/// A filter that takes more keys. It warns once if they are too many for its rate.
///
/// Two that were made alike combine with `|` and `&`, and `a <= b` says whether b claims every key
/// that a does. Scalable, elastic, window and cuckoo filters do not combine.
#[pyclass(frozen, subclass, extends = Filter, module = "maybeset")]
pub struct MutableFilter;

impl Class for MutableFilter {
    fn extend(base: Filter) -> PyClassInitializer<Self> {
        PyClassInitializer::from(base).add_subclass(Self)
    }
}

#[inline(always)]
pub fn handle<'a>(filter: &'a Bound<'_, MutableFilter>) -> &'a FilterHandle {
    &filter.as_super().get().handle
}

#[inline(always)]
pub fn add(handle: &FilterHandle, key: &Bound<'_, PyAny>) -> PyResult<bool> {
    handle.add_quickly(key).map_or_else(|| add_any(handle, key), Ok)
}

#[inline(never)]
fn add_any(handle: &FilterHandle, key: &Bound<'_, PyAny>) -> PyResult<bool> {
    handle.change_one(key, |filter, key| filter.add(key, Repeats::Insert))
}

/// Says which keys were new. An exception carries the answers so far.
pub fn add_many<'py>(
    handle: &FilterHandle,
    keys: &Bound<'py, PyAny>,
    repeats: Repeats,
) -> PyResult<Bound<'py, PyAny>> {
    let answers = Answers::new(keys.py(), 1);
    let outcome = handle.change_each(keys, &answers, |filter, batch, answers| {
        append_answers(answers, batch.len(), |new| filter.add_batch(batch, repeats, new))
    });
    let answers = answers.into_array("bool");
    let Err(error) = outcome else { return answers };
    // A generator's own exception may refuse attributes, and is still the one to raise.
    let _ = answers.and_then(|answers| error.value(keys.py()).setattr("answers", answers));
    Err(error)
}

fn merged<'py>(
    ours: &Bound<'py, MutableFilter>,
    theirs: &Bound<'py, MutableFilter>,
    operation: MergeOperation,
) -> PyResult<Bound<'py, PyAny>> {
    let copy = ours.as_super().get().sibling(ours.py(), Contents::try_clone)?;
    handle(copy.cast()?).merge(ours.py(), handle(theirs), operation)?;
    Ok(copy)
}

#[pymethods]
impl MutableFilter {
    /// Adds a key, and returns True if it was certainly new.
    #[pyo3(signature = (key, /))]
    fn add(this: &Bound<'_, Self>, key: &Bound<'_, PyAny>) -> PyResult<bool> {
        add(handle(this), key)
    }

    /// Adds the keys of any iterable, or of a NumPy, Arrow, pandas or polars column, or the rows of a
    /// table as tuples. It skips nulls.
    ///
    /// After an error or Ctrl-C, the keys before that point have been added.
    #[pyo3(signature = (keys, /))]
    fn update(this: &Bound<'_, Self>, keys: &Bound<'_, PyAny>) -> PyResult<()> {
        let answers = Answers::none(this.py());
        handle(this).change_each(keys, &answers, |filter, batch, _| filter.update(batch))
    }

    /// As `update`, and returns a NumPy array of bool that says which keys were new.
    ///
    /// An exception has that array as `answers`, for the keys that were added before it.
    #[pyo3(signature = (keys, /))]
    fn add_many<'py>(
        this: &Bound<'py, Self>,
        keys: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        add_many(handle(this), keys, Repeats::Insert)
    }

    /// Forgets every key.
    fn clear(this: &Bound<'_, Self>) -> PyResult<()> {
        handle(this).write_without_gil(this.py(), Watched::clear)
    }

    /// Makes a blocked, register, classic or partitioned filter about as small as its keys allow at
    /// its target rate. No key is lost.
    ///
    /// Its capacity becomes what the new size holds, and it no longer combines with filters of the
    /// old size. After an error it is unchanged.
    fn shrink_to_fit(this: &Bound<'_, Self>) -> PyResult<()> {
        handle(this).write_without_gil(this.py(), Watched::shrink_to_fit)
    }

    /// An empty filter with this one's shape, hasher and label, so that the two can be combined.
    fn empty_like<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        this.as_super().get().sibling(this.py(), Contents::empty_like)
    }

    /// An estimate of the keys that are in both filters. The stats of `a & b` give only a bound.
    #[pyo3(signature = (other, /))]
    fn estimated_overlap(this: &Bound<'_, Self>, other: &Bound<'_, Self>) -> PyResult<f64> {
        handle(this).read_both(this.py(), handle(other), |ours, theirs| {
            let (ours, theirs) = Contents::pair(ours, theirs)?;
            ours.estimated_overlap(theirs).or_raise()
        })
    }

    fn __or__<'py>(
        this: &Bound<'py, Self>,
        other: &Bound<'py, Self>,
    ) -> PyResult<Bound<'py, PyAny>> {
        merged(this, other, NativeOrForeign::union_with)
    }

    fn __and__<'py>(
        this: &Bound<'py, Self>,
        other: &Bound<'py, Self>,
    ) -> PyResult<Bound<'py, PyAny>> {
        merged(this, other, NativeOrForeign::intersect_with)
    }

    fn __ior__(this: &Bound<'_, Self>, other: &Bound<'_, Self>) -> PyResult<()> {
        handle(this).merge(this.py(), handle(other), NativeOrForeign::union_with)
    }

    fn __iand__(this: &Bound<'_, Self>, other: &Bound<'_, Self>) -> PyResult<()> {
        handle(this).merge(this.py(), handle(other), NativeOrForeign::intersect_with)
    }
}
