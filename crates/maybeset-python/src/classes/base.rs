//! The class that every filter derives from.

use std::path::PathBuf;

use maybeset::{FilterExt, Merge};
use pyo3::PyClass;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyTuple};

use super::stats::Stats;
use crate::errors::Raise;
use crate::handle::{Contents, FilterHandle};
use crate::readers::with_keys;
use crate::runner::{Answers, append_answers};

/// What every filter can do. A filter is safe to share between threads.
///
/// `key in filter` may wrongly be True, at the filter's rate, and is never wrongly False. A key is a
/// str, bytes, an int, a date or instant, or a tuple of those and None. A filter is false while it is
/// empty.
#[pyclass(frozen, subclass, module = "maybeset")]
pub struct Filter {
    pub handle: FilterHandle,
    /// Makes another object of this one's class, which this file cannot name.
    same_class: Constructor,
}

pub type Constructor = for<'py> fn(Python<'py>, FilterHandle) -> PyResult<Bound<'py, PyAny>>;

/// A class that derives from [`Filter`].
pub trait Class: PyClass {
    fn extend(base: Filter) -> PyClassInitializer<Self>;

    fn holding(handle: FilterHandle) -> PyClassInitializer<Self> {
        Self::extend(Filter { handle, same_class: Self::wrap })
    }

    fn wrap(py: Python<'_>, handle: FilterHandle) -> PyResult<Bound<'_, PyAny>> {
        Bound::new(py, Self::holding(handle)).map(Bound::into_any)
    }
}

impl Filter {
    /// Another object with this one's class and options.
    pub fn sibling<'py>(
        &self,
        py: Python<'py>,
        make: fn(&Contents) -> PyResult<Contents>,
    ) -> PyResult<Bound<'py, PyAny>> {
        (self.same_class)(py, self.handle.sibling(py, make)?)
    }
}

#[inline(never)]
fn contains_any(handle: &FilterHandle, key: &Bound<'_, PyAny>) -> PyResult<bool> {
    handle.ask_one(key, |contents, key| Ok(contents.lookup().contains(key)))
}

#[pymethods]
impl Filter {
    fn __contains__(&self, key: &Bound<'_, PyAny>) -> PyResult<bool> {
        self.handle.ask_quickly(key).map_or_else(|| contains_any(&self.handle, key), Ok)
    }

    /// A NumPy array of bool that says which keys may be present. A null is False.
    ///
    /// `keys` is any iterable, a NumPy, Arrow, pandas or polars column, or a table, whose rows are
    /// tuples.
    #[pyo3(signature = (keys, /))]
    fn contains_many<'py>(&self, keys: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let answers = Answers::new(keys.py(), 1);
        self.handle.ask_each(keys, &answers, |contents, batch, answers| {
            append_answers(answers, batch.len(), |found| {
                with_keys!(batch, |keys| contents.lookup().contains_batch(keys, found));
            });
            Ok(())
        })?;
        answers.into_array("bool")
    }

    /// Measures the filter, which reads all of it. Print the result for a report.
    fn stats(&self, py: Python<'_>) -> PyResult<Stats> {
        self.handle.read_without_gil(py, |contents| Ok(Stats(contents.lookup().stats())))
    }

    /// The stored form, which Rust and the command read too. That of a keyed filter has its secret.
    fn to_bytes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let bytes = self.handle.read_without_gil(py, Contents::to_bytes)?;
        PyBytes::new_with(py, bytes.len(), |copy| {
            copy.copy_from_slice(&bytes);
            Ok(())
        })
    }

    /// Replaces the file at `path` atomically: after an error or a kill, it is the old one or the new.
    ///
    /// It takes no lock. Where other processes add to the same file, use `maybeset.updating`.
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        self.handle.read_without_gil(py, |contents| contents.save(&path))
    }

    /// An independent copy.
    fn copy<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.sibling(py, Contents::try_clone)
    }

    fn __copy__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.copy(py)
    }

    #[pyo3(signature = (memo, /))]
    fn __deepcopy__<'py>(&self, memo: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        self.copy(memo.py())
    }

    /// How the keys were spelled, such as 'int64', 'timestamp' or 'text,fold-case'. Text that is
    /// added or asked is read that way. It is stored with the filter, and changing it changes no key.
    #[getter]
    fn get_key_label(&self, py: Python<'_>) -> PyResult<Option<String>> {
        self.handle.read(py, |contents| Ok(contents.lookup().key_label().map(Into::into)))
    }

    #[setter]
    fn set_key_label(&self, py: Python<'_>, label: Option<&str>) -> PyResult<()> {
        self.handle.set_key_label(py, label)
    }

    /// Whether floats are taken as keys, though 1.0 does not find 1. It is not stored in files.
    #[getter]
    fn get_allow_floats(&self) -> bool {
        self.handle.rules().allow_floats
    }

    #[setter]
    fn set_allow_floats(&self, allow: bool) {
        self.handle.set_allow_floats(allow);
    }

    fn __bool__(&self, py: Python<'_>) -> PyResult<bool> {
        self.handle.read_without_gil(py, |contents| Ok(!contents.lookup().is_empty()))
    }

    fn __eq__(&self, py: Python<'_>, other: &Self) -> bool {
        self.handle.read_both(py, &other.handle, Contents::equals)
    }

    fn __le__(&self, py: Python<'_>, other: &Self) -> PyResult<bool> {
        self.handle.read_both(py, &other.handle, |ours, theirs| {
            let (ours, theirs) = Contents::pair(ours, theirs)?;
            ours.is_subset(theirs).or_raise()
        })
    }

    fn __ge__(&self, py: Python<'_>, other: &Self) -> PyResult<bool> {
        other.__le__(py, self)
    }

    fn __repr__(this: &Bound<'_, Self>) -> PyResult<String> {
        Ok(format!("<{} {}>", this.get_type().name()?, this.get().stats(this.py())?.summary()))
    }

    /// A mapped filter is pickled as its path, with a fingerprint of the file.
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let (file, keys) = self.handle.read(py, |contents| match contents {
            Contents::Mapped(file) => Ok((Some(file.clone()), None)),
            Contents::Editable(_, keys) => Ok((None, *keys)),
            Contents::Fixed(_) => Ok((None, None)),
        })?;
        let restore = py.import("maybeset._native")?.getattr("_restore")?;
        let key_type = keys.map(|keys| keys.name);
        let xxhash64 = keys.is_some_and(|keys| keys.xxhash64);
        let allow_floats = self.get_allow_floats();
        let Some(file) = file else {
            let arguments = (self.to_bytes(py)?, key_type, xxhash64, allow_floats);
            return (restore, arguments).into_pyobject(py);
        };
        file.require_in_place()?;
        (restore, (file.path, key_type, xxhash64, allow_floats, file.fingerprint)).into_pyobject(py)
    }
}
