//! The class that every filter derives from.

use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU8};

use maybeset::{AnyFilter, FilterExt};
use maybeset_frontend::Spelling;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyTuple};

use crate::batches::{self, append_answers, with_keys};
use crate::files::wrap;
use crate::inner::Inner;
use crate::keys::Rules;
use crate::lock::{Reading, Shared, Writing};
use crate::stats::Stats;

/// What every filter can do. A filter is safe to share between threads.
///
/// `key in filter` may wrongly be True, at the filter's rate, and is never wrongly False. A key is a
/// str, bytes, an int, or a tuple of those. A filter is false while it is empty.
#[pyclass(frozen, subclass, module = "maybeset")]
pub struct Filter {
    pub inner: Shared<Inner>,
    is_timed: bool,
    /// The place of the label's spelling in `Spelling::ALL`, so that keys are made without the lock.
    spelling: AtomicU8,
    allow_floats: AtomicBool,
}

impl Filter {
    pub fn new(mut inner: Inner, allow_floats: bool) -> Self {
        inner.tick();
        let (is_timed, spelling) = (inner.is_timed(), code(&inner).into());
        Self { inner: Shared::new(inner), is_timed, spelling, allow_floats: allow_floats.into() }
    }

    #[inline(always)]
    pub fn rules(&self) -> Rules {
        let spelling = Spelling::ALL.get(usize::from(self.spelling.load(Relaxed))).copied();
        Rules { spelling, allow_floats: self.allow_floats.load(Relaxed) }
    }

    pub fn follow_label(&self, inner: &Inner) {
        self.spelling.store(code(inner), Relaxed);
    }

    #[inline(always)]
    pub fn read(&self, py: Option<Python<'_>>) -> Reading<'_, Inner> {
        if self.is_timed {
            drop(self.write(py));
        }
        self.inner.read(py)
    }

    #[inline(always)]
    pub fn write(&self, py: Option<Python<'_>>) -> Writing<'_, Inner> {
        let mut inner = self.inner.write(py);
        if self.is_timed {
            inner.tick();
        }
        inner
    }

    /// Locks the two in the order of their addresses, so that no two callers wait for each other.
    pub fn with_both<T: Send>(
        &self,
        py: Python<'_>,
        other: &Self,
        work: impl FnOnce(&Inner, &Inner) -> T + Send,
    ) -> T {
        py.detach(|| match std::ptr::from_ref(self).cmp(&std::ptr::from_ref(other)) {
            std::cmp::Ordering::Less => work(&self.read(None), &other.read(None)),
            std::cmp::Ordering::Equal => {
                let both = self.read(None);
                work(&both, &both)
            }
            std::cmp::Ordering::Greater => {
                let theirs = other.read(None);
                work(&self.read(None), &theirs)
            }
        })
    }

    #[inline(never)]
    fn contains_any(&self, key: &Bound<'_, PyAny>) -> PyResult<bool> {
        let (py, mut buffer) = (key.py(), Vec::new());
        let key = self.rules().key(key, &mut buffer)?;
        Ok(self.read(Some(py)).lookup().contains(key))
    }

    /// Another object with this one's options.
    pub fn sibling<'py>(
        &self,
        py: Python<'py>,
        make: impl FnOnce(&Inner) -> PyResult<Inner> + Send,
    ) -> PyResult<Bound<'py, PyAny>> {
        wrap(py, py.detach(|| make(&self.read(None)))?, self.allow_floats.load(Relaxed))
    }
}

fn code(inner: &Inner) -> u8 {
    inner.spelling().map_or(u8::MAX, |spelling| spelling as u8)
}

#[pymethods]
impl Filter {
    fn __contains__(&self, key: &Bound<'_, PyAny>) -> PyResult<bool> {
        if let Some(key) = self.rules().usual_key(key)
            && let Some(Inner::Any(AnyFilter::Blocked(filter))) = self.inner.briefly().as_deref()
        {
            return Ok(filter.contains(key));
        }
        self.contains_any(key)
    }

    /// A NumPy array of bool that says which keys may be present. A null is False.
    ///
    /// `keys` is any iterable, or a NumPy, Arrow, pandas or polars column.
    #[pyo3(signature = (keys, /))]
    fn contains_many<'py>(&self, keys: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let answers = batches::run(keys, self.rules(), 1, &mut |py, batch, answers| {
            let inner = self.read(py);
            with_keys!(batch, |keys| append_answers(answers, keys.len(), |found| inner
                .lookup()
                .contains_batch(keys, found)));
            Ok(())
        });
        batches::array(answers?, "bool")
    }

    /// Measures the filter, which reads all of it. Print the result for a report.
    fn stats(&self, py: Python<'_>) -> Stats {
        Stats(py.detach(|| self.read(None).lookup().stats()))
    }

    /// The stored form, which Rust and the command read too. That of a keyed filter has its secret.
    fn to_bytes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let bytes = py.detach(|| self.read(None).to_bytes())?;
        PyBytes::new_with(py, bytes.len(), |copy| {
            copy.copy_from_slice(&bytes);
            Ok(())
        })
    }

    /// Replaces the file at `path` atomically: after an error or a kill, it is the old one or the new.
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.read(None).save(&path))
    }

    /// An independent copy.
    fn copy<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.sibling(py, Inner::try_clone)
    }

    fn __copy__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        self.copy(py)
    }

    /// How the keys were spelled, such as 'int64' or 'text,fold-case'. Text that is added or asked
    /// is read that way. It is stored with the filter, and changing it changes no key.
    #[getter]
    fn get_key_label(&self, py: Python<'_>) -> Option<String> {
        self.read(Some(py)).lookup().key_label().map(Into::into)
    }

    #[setter]
    fn set_key_label(&self, py: Python<'_>, label: Option<&str>) -> PyResult<()> {
        let mut inner = self.write(Some(py));
        inner.set_key_label(label).map(|()| self.follow_label(&inner))
    }

    /// Whether floats are taken as keys, though 1.0 does not find 1. It is not stored in files.
    #[getter]
    fn get_allow_floats(&self) -> bool {
        self.allow_floats.load(Relaxed)
    }

    #[setter]
    fn set_allow_floats(&self, allow: bool) {
        self.allow_floats.store(allow, Relaxed);
    }

    fn __bool__(&self, py: Python<'_>) -> bool {
        py.detach(|| !self.read(None).lookup().is_empty())
    }

    fn __eq__(&self, py: Python<'_>, other: &Self) -> bool {
        self.with_both(py, other, Inner::equals)
    }

    fn __le__(&self, py: Python<'_>, other: &Self) -> PyResult<bool> {
        self.with_both(py, other, Inner::is_subset)
    }

    fn __ge__(&self, py: Python<'_>, other: &Self) -> PyResult<bool> {
        other.with_both(py, self, Inner::is_subset)
    }

    fn __repr__(this: &Bound<'_, Self>) -> PyResult<String> {
        Ok(format!("<{} {}>", this.get_type().name()?, this.get().stats(this.py()).summary()))
    }

    /// A mapped filter is pickled as its path.
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let (path, keys) = match &*self.read(Some(py)) {
            Inner::Mapped(_, path) => (Some(path.clone()), None),
            Inner::Foreign(_, keys) => (None, Some(*keys)),
            _ => (None, None),
        };
        let source = match path {
            Some(path) => path.into_pyobject(py)?,
            None => self.to_bytes(py)?.into_any(),
        };
        let arguments = (
            source,
            keys.map(|keys| keys.name),
            keys.is_some_and(|keys| keys.xxhash64),
            self.get_allow_floats(),
        );
        (py.import("maybeset._native")?.getattr("_restore")?, arguments).into_pyobject(py)
    }
}
