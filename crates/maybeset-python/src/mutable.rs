//! The class of filters that insert.

use maybeset::{AnyFilter, FilterExt};
use pyo3::prelude::*;

use crate::base::Filter;
use crate::batches::{self, append_answers, with_keys};
use crate::inner::Inner;

/// A filter that takes more keys.
///
/// Two that were made alike combine with `|` and `&`, and `a <= b` says whether b claims every key
/// that a does. Scalable, window and cuckoo filters do not combine.
#[pyclass(frozen, subclass, extends = Filter, module = "maybeset")]
pub struct MutableFilter;

#[inline(always)]
pub fn add(filter: &Filter, key: &Bound<'_, PyAny>) -> PyResult<bool> {
    if let Some(key) = filter.rules().usual_key(key)
        && let Some(Inner::Any(AnyFilter::Blocked(filter))) = filter.inner.briefly().as_deref_mut()
    {
        return Ok(filter.insert(key));
    }
    add_any(filter, key)
}

#[inline(never)]
fn add_any(filter: &Filter, key: &Bound<'_, PyAny>) -> PyResult<bool> {
    let (py, mut buffer) = (key.py(), Vec::new());
    let key = filter.rules().key(key, &mut buffer)?;
    let mut inner = filter.write(Some(py));
    let is_new = inner.filter()?.insert(key);
    inner.check_memory().map(|()| is_new)
}

fn base<'a>(filter: &'a Bound<'_, MutableFilter>) -> &'a Filter {
    filter.as_super().get()
}

fn merged<'py>(
    ours: &Bound<'py, MutableFilter>,
    theirs: &Bound<'py, MutableFilter>,
    intersect: bool,
) -> PyResult<Bound<'py, PyAny>> {
    let copy = base(ours).sibling(ours.py(), Inner::try_clone)?;
    merge(copy.cast()?, theirs, intersect).map(|()| copy)
}

fn merge(
    ours: &Bound<'_, MutableFilter>,
    theirs: &Bound<'_, MutableFilter>,
    intersect: bool,
) -> PyResult<()> {
    let (py, ours, theirs) = (ours.py(), base(ours), base(theirs));
    py.detach(|| {
        let apply = |inner: &mut Inner, other: &Inner| {
            inner.merge(other, intersect).map(|()| ours.follow_label(inner))
        };
        // In the order of their addresses, as everywhere.
        match std::ptr::from_ref(ours).cmp(&std::ptr::from_ref(theirs)) {
            std::cmp::Ordering::Less => apply(&mut ours.write(None), &theirs.read(None)),
            std::cmp::Ordering::Equal => {
                let mut inner = ours.write(None);
                let copy = inner.try_clone()?;
                apply(&mut inner, &copy)
            }
            std::cmp::Ordering::Greater => {
                let other = theirs.read(None);
                apply(&mut ours.write(None), &other)
            }
        }
    })
}

#[pymethods]
impl MutableFilter {
    /// Adds a key, and returns True if it was certainly new.
    #[pyo3(signature = (key, /))]
    fn add(this: &Bound<'_, Self>, key: &Bound<'_, PyAny>) -> PyResult<bool> {
        add(base(this), key)
    }

    /// Adds the keys of any iterable, or of a NumPy, Arrow, pandas or polars column, and skips nulls.
    ///
    /// After an error or Ctrl-C, the keys before that point have been added.
    #[pyo3(signature = (keys, /))]
    fn update(this: &Bound<'_, Self>, keys: &Bound<'_, PyAny>) -> PyResult<()> {
        let filter = base(this);
        let outcome = batches::run(keys, filter.rules(), 0, &mut |py, batch, _| {
            let mut inner = filter.write(py);
            with_keys!(batch, |keys| inner.filter()?.insert_batch(keys));
            inner.check_memory()
        });
        outcome.map(drop)
    }

    /// As `update`, and returns a NumPy array of bool that says which keys were new.
    #[pyo3(signature = (keys, /))]
    fn add_many<'py>(
        this: &Bound<'py, Self>,
        keys: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let filter = base(this);
        let answers = batches::run(keys, filter.rules(), 1, &mut |py, batch, answers| {
            let mut inner = filter.write(py);
            let target = inner.filter()?;
            with_keys!(batch, |keys| append_answers(answers, keys.len(), |new| target
                .insert_batch_report(keys, new)));
            inner.check_memory()
        });
        batches::array(answers?, "bool")
    }

    /// Forgets every key.
    fn clear(this: &Bound<'_, Self>) -> PyResult<()> {
        let filter = base(this);
        this.py().detach(|| filter.write(None).filter().map(|filter| filter.clear()))
    }

    /// An empty filter with this one's shape, hasher and label, so that the two can be combined.
    fn empty_like<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        base(this).sibling(this.py(), Inner::empty_like)
    }

    /// An estimate of the keys that are in both filters. The stats of `a & b` give only a bound.
    #[pyo3(signature = (other, /))]
    fn estimated_overlap(this: &Bound<'_, Self>, other: &Bound<'_, Self>) -> PyResult<f64> {
        base(this).with_both(this.py(), base(other), Inner::estimated_overlap)
    }

    fn __or__<'py>(
        this: &Bound<'py, Self>,
        other: &Bound<'py, Self>,
    ) -> PyResult<Bound<'py, PyAny>> {
        merged(this, other, false)
    }

    fn __and__<'py>(
        this: &Bound<'py, Self>,
        other: &Bound<'py, Self>,
    ) -> PyResult<Bound<'py, PyAny>> {
        merged(this, other, true)
    }

    fn __ior__(this: &Bound<'_, Self>, other: &Bound<'_, Self>) -> PyResult<()> {
        merge(this, other, false)
    }

    fn __iand__(this: &Bound<'_, Self>, other: &Bound<'_, Self>) -> PyResult<()> {
        merge(this, other, true)
    }
}
