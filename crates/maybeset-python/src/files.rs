//! Opening a stored filter as an object of its own class.

use std::path::PathBuf;

use maybeset::prelude::{AnyFilter, Kind, Persist};
use maybeset::{Error, interop};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyMemoryView};

use crate::base::Filter;
use crate::errors::{Raise, wrong_type, wrong_value};
use crate::foreign::{ForeignFilter, ForeignKeys};
use crate::inner::Inner;
use crate::mutable::MutableFilter;
use crate::{fixed, variants};

pub fn wrap(py: Python<'_>, inner: Inner, allow_floats: bool) -> PyResult<Bound<'_, PyAny>> {
    macro_rules! object {
        ($($class:expr),+) => {{
            let base = PyClassInitializer::from(Filter::new(inner, allow_floats));
            Bound::new(py, base$(.add_subclass($class))+).map(Bound::into_any)
        }};
    }
    match &inner {
        Inner::Any(AnyFilter::Blocked(_)) => object!(MutableFilter, variants::BlockedFilter),
        Inner::Any(AnyFilter::Classic(_)) => object!(MutableFilter, variants::ClassicFilter),
        Inner::Any(AnyFilter::Partitioned(_)) => {
            object!(MutableFilter, variants::PartitionedFilter)
        }
        Inner::Any(AnyFilter::Counting(_)) => object!(MutableFilter, variants::CountingFilter),
        Inner::Any(AnyFilter::Scalable(_)) => object!(MutableFilter, variants::ScalableFilter),
        Inner::Any(AnyFilter::Window(_)) => object!(MutableFilter, variants::WindowFilter),
        Inner::Any(AnyFilter::Cuckoo(_)) => object!(MutableFilter, variants::CuckooFilter),
        Inner::Any(_) => object!(MutableFilter),
        Inner::Foreign(..) => object!(MutableFilter, ForeignFilter),
        Inner::Static(_) => object!(fixed::StaticFilter),
        Inner::Map(_) => object!(fixed::StaticMap),
        Inner::Mapped(..) => object!(fixed::MappedFilter),
    }
}

fn or_advise(
    outcome: Result<Inner, Error>,
    raise: impl FnOnce(Result<Inner, Error>) -> PyResult<Inner>,
) -> PyResult<Inner> {
    match outcome {
        Err(Error::NotAFilter) => wrong_value(
            "not a maybeset filter; for one of Parquet, Guava or Spark, give its key_type",
        ),
        _ => raise(outcome),
    }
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
    let open = || match keys {
        Some(keys) => Ok(Inner::Foreign(interop::ForeignFilter::load(&path, keys.encoding)?, keys)),
        None if mmap => {
            let mapped = if verify {
                maybeset::MappedFilter::open(&path)
            } else {
                maybeset::MappedFilter::open_unverified(&path)
            };
            Ok(Inner::Mapped(mapped?, std::path::absolute(&path)?))
        }
        None => match AnyFilter::load(&path) {
            Err(Error::Unsupported(_)) => {
                match maybeset::MappedFilter::open_unverified(&path)?.kind() {
                    Kind::StaticMap => Persist::load(&path).map(Inner::Map),
                    _ => Persist::load(&path).map(Inner::Static),
                }
            }
            loaded => loaded.map(Inner::Any),
        },
    };
    wrap(py, or_advise(py.detach(open), |outcome| outcome.or_raise_about(&path))?, false)
}

/// Copies a filter of any class out of bytes. A filter of Parquet, Guava or Spark needs its `key_type`.
#[pyfunction]
#[pyo3(signature = (data, *, key_type = None, xxhash64 = false))]
pub fn from_bytes<'py>(
    data: &Bound<'py, PyAny>,
    key_type: Option<&str>,
    xxhash64: bool,
) -> PyResult<Bound<'py, PyAny>> {
    let (py, keys) = (data.py(), foreign_keys(key_type, xxhash64)?);
    // Anything but `bytes` could change while it is read.
    let data = match data.cast::<PyBytes>() {
        Ok(bytes) => bytes.clone(),
        Err(_) => PyMemoryView::from(data)?.call_method0("tobytes")?.cast_into()?,
    };
    let bytes = data.as_bytes();
    let read = || match keys {
        Some(keys) => {
            Ok(Inner::Foreign(interop::ForeignFilter::from_bytes(bytes, keys.encoding)?, keys))
        }
        None => Inner::from_bytes(bytes),
    };
    wrap(py, or_advise(py.detach(read), Raise::or_raise)?, false)
}

/// For pickle. Stored pickles name it, so its arguments never change.
#[pyfunction]
pub fn _restore<'py>(
    source: &Bound<'py, PyAny>,
    key_type: Option<&str>,
    xxhash64: bool,
    allow_floats: bool,
) -> PyResult<Bound<'py, PyAny>> {
    let filter = match source.is_instance_of::<PyBytes>() {
        true => from_bytes(source, key_type, xxhash64)?,
        false => load(source.py(), source.extract()?, true, true, None, false)?,
    };
    filter.setattr("allow_floats", allow_floats).map(|()| filter)
}
