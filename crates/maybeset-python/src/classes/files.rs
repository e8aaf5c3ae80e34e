//! Opening a stored filter as an object of its own class, and locking its file.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use maybeset::{Error, Persist, StoredFilter, interop};
use maybeset_frontend::{Lock, NativeOrForeign};
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyMemoryView};

use super::base::{Class, Filter};
use super::foreign::ForeignFilter;
use super::{read_only, variants};
use crate::errors::{Raise, wrong_type, wrong_value};
use crate::handle::{Checksum, Contents, FilterHandle, Fingerprint, ForeignKeys, MappedFile};

fn wrap(py: Python<'_>, contents: Contents) -> PyResult<Bound<'_, PyAny>> {
    let wrap = match &contents {
        Contents::Editable(NativeOrForeign::Native(filter), _) => variants::class_of(filter.kind()),
        Contents::Editable(NativeOrForeign::Foreign(_), _) => ForeignFilter::wrap,
        Contents::Fixed(StoredFilter::StaticMap(_)) => read_only::StaticMap::wrap,
        Contents::Fixed(_) => read_only::StaticFilter::wrap,
        Contents::Mapped(_) => read_only::MappedFilter::wrap,
    };
    let handle = FilterHandle::new(contents);
    // Any use gives a timed filter the time, and says so if its own is wrong.
    handle.read(py, |_| Ok(()))?;
    wrap(py, handle)
}

fn foreign_keys(key_type: Option<&str>, xxhash64: bool) -> PyResult<Option<ForeignKeys>> {
    if xxhash64 && key_type.is_none() {
        return wrong_type("xxhash64 needs a key_type");
    }
    key_type.map(|name| ForeignKeys::new(name, xxhash64)).transpose()
}

/// Reads a filter of any class from a file.
///
/// `mmap` gives a read-only MappedFilter, and with `verify=False` it opens at once, without reading
/// the file to check it. A filter of Parquet, Guava or Spark needs its `key_type`.
#[pyfunction]
#[pyo3(signature = (path, *, mmap = false, verify = true, key_type = None, xxhash64 = false))]
pub fn load<'py>(
    py: Python<'py>,
    path: PathBuf,
    mmap: bool,
    verify: bool,
    key_type: Option<&str>,
    xxhash64: bool,
) -> PyResult<Bound<'py, PyAny>> {
    let keys = foreign_keys(key_type, xxhash64)?;
    if mmap && keys.is_some() {
        return wrong_value("only maybeset's own filters can be mapped");
    }
    let checksum = if verify { Checksum::Verify } else { Checksum::Skip };
    let open = || match keys {
        Some(keys) => {
            Ok(Contents::foreign(interop::ForeignFilter::load(&path, keys.encoding)?, keys))
        }
        None if mmap => MappedFile::open(&path, checksum).map(Contents::Mapped),
        None => StoredFilter::load(&path).map(Contents::from),
    };
    wrap(py, py.detach(open).or_raise_about(&path)?)
}

/// Copies a filter of any class out of bytes. A filter of Parquet, Guava or Spark needs its `key_type`.
#[pyfunction]
#[pyo3(signature = (data, *, key_type = None, xxhash64 = false))]
pub fn from_bytes<'py>(
    data: &Bound<'py, PyAny>,
    key_type: Option<&str>,
    xxhash64: bool,
) -> PyResult<Bound<'py, PyAny>> {
    let py = data.py();
    let keys = foreign_keys(key_type, xxhash64)?;
    // Anything but `bytes` could change while it is read.
    let data = match data.cast::<PyBytes>() {
        Ok(bytes) => bytes.clone(),
        Err(_) => PyMemoryView::from(data)?.call_method0("tobytes")?.cast_into()?,
    };
    let bytes = data.as_bytes();
    let read = || match keys {
        Some(keys) => {
            Ok(Contents::foreign(interop::ForeignFilter::from_bytes(bytes, keys.encoding)?, keys))
        }
        None => StoredFilter::from_bytes(bytes).map(Contents::from),
    };
    wrap(py, py.detach(read).or_raise()?)
}

/// For pickle. Stored pickles name it, so it can only gain optional arguments.
#[pyfunction]
#[pyo3(signature = (source, key_type, xxhash64, allow_floats, fingerprint = None))]
pub fn _restore<'py>(
    source: &Bound<'py, PyAny>,
    key_type: Option<&str>,
    xxhash64: bool,
    allow_floats: bool,
    fingerprint: Option<Fingerprint>,
) -> PyResult<Bound<'py, PyAny>> {
    let filter = if source.is_instance_of::<PyBytes>() {
        from_bytes(source, key_type, xxhash64)?
    } else {
        map_verified(source.py(), &source.extract::<PathBuf>()?)?
    };
    let handle = &filter.cast::<Filter>()?.get().handle;
    handle.set_allow_floats(allow_floats);
    handle.read(source.py(), |contents| match (contents, fingerprint) {
        (Contents::Mapped(file), Some(fingerprint)) => file.require(fingerprint),
        _ => Ok(()),
    })?;
    Ok(filter)
}

fn map_verified<'py>(py: Python<'py>, path: &Path) -> PyResult<Bound<'py, PyAny>> {
    let file = py.detach(|| MappedFile::open(path, Checksum::Verify)).or_raise_about(path)?;
    wrap(py, Contents::Mapped(file))
}

/// The lock that the command takes to update a file. Making one waits for it.
#[pyclass(name = "_FileLock", module = "maybeset._native")]
pub struct FileLock {
    lock: Option<Lock>,
    process: u32,
}

#[pymethods]
impl FileLock {
    #[new]
    fn new(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        let lock = loop {
            match py.detach(|| Lock::for_update(&path, &mut || {})) {
                Err(error) if error.kind() == ErrorKind::Interrupted => py.check_signals()?,
                outcome => break outcome.map_err(Error::from).or_raise_about(&path)?,
            }
        };
        if lock.is_unsupported() {
            let cause = format!("{}: this file system has no locks", path.display());
            return Err(PyOSError::new_err(cause));
        }
        Ok(Self { lock: Some(lock), process: std::process::id() })
    }

    /// False once it is released, and in a forked child, where the lock is still the parent's.
    #[getter]
    fn is_held(&self) -> bool {
        self.lock.is_some() && self.process == std::process::id()
    }

    fn release(&mut self) {
        match (self.is_held(), self.lock.take()) {
            // Dropping a child's copy would unlock the file for the parent.
            #[cfg(unix)]
            (false, Some(lock)) => lock.leave_to_parent(),
            (_, lock) => drop(lock),
        }
    }
}

impl Drop for FileLock {
    fn drop(&mut self) {
        self.release();
    }
}
