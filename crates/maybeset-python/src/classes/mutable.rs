//! The class of filters that insert.

use maybeset::{Filter as _, FilterExt, Merge};
use maybeset_frontend::NativeOrForeign;
use pyo3::prelude::*;

use super::base::{Class, Filter};
use crate::errors::Raise;
use crate::handle::{Contents, FilterHandle, MergeOperation};
use crate::readers::{Batch, with_keys};
use crate::runner::{Answers, append_answers};

/// A filter that takes more keys.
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
    handle.change_one(key, |filter, key| {
        let is_new = filter.insert(key);
        filter.check_memory().or_raise().map(|()| is_new)
    })
}

pub fn insert_and_report(filter: &mut NativeOrForeign, batch: Batch<'_>, new: &mut [bool]) {
    with_keys!(batch, |keys| filter.insert_batch_report(keys, new));
}

/// Has `insert` add each batch and say which keys were new. An exception carries the answers so far.
pub fn add_many<'py>(
    handle: &FilterHandle,
    keys: &Bound<'py, PyAny>,
    insert: fn(&mut NativeOrForeign, Batch<'_>, &mut [bool]),
) -> PyResult<Bound<'py, PyAny>> {
    let answers = Answers::new(keys.py(), 1);
    let outcome = handle.change_each(keys, &answers, |filter, batch, answers| {
        append_answers(answers, batch.len(), |new| insert(filter, batch, new));
        filter.check_memory().or_raise()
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
        handle(this).change_each(keys, &Answers::none(this.py()), |filter, batch, _| {
            with_keys!(batch, |keys| filter.insert_batch(keys));
            filter.check_memory().or_raise()
        })
    }

    /// As `update`, and returns a NumPy array of bool that says which keys were new.
    ///
    /// An exception has that array as `answers`, for the keys that were added before it. Like `add`,
    /// it warns once if the filter is so far past its capacity that it has lost its rate.
    #[pyo3(signature = (keys, /))]
    fn add_many<'py>(
        this: &Bound<'py, Self>,
        keys: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        add_many(handle(this), keys, insert_and_report)
    }

    /// Forgets every key.
    fn clear(this: &Bound<'_, Self>) -> PyResult<()> {
        handle(this).write_without_gil(this.py(), |contents| {
            contents.editable().map(NativeOrForeign::clear)
        })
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
