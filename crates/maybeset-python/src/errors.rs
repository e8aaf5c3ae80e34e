//! The library's errors as Python's own.

use std::path::Path;

use maybeset::Error;
use pyo3::exceptions::{PyMemoryError, PyOSError, PyTypeError, PyValueError};
use pyo3::prelude::*;

pub trait Raise<T> {
    fn or_raise(self) -> PyResult<T>;

    /// The same, and an `OSError` has its number and the file's name.
    fn or_raise_about(self, path: &Path) -> PyResult<T>;
}

impl<T> Raise<T> for Result<T, Error> {
    #[inline]
    fn or_raise(self) -> PyResult<T> {
        self.map_err(exception)
    }

    fn or_raise_about(self, path: &Path) -> PyResult<T> {
        self.map_err(|error| match error {
            Error::Io(error) if cfg!(unix) && error.raw_os_error().is_some() => {
                let message = error.to_string();
                let cause = message.split(" (os error").next().unwrap_or_default().to_owned();
                PyOSError::new_err((error.raw_os_error(), cause, path.as_os_str().to_owned()))
            }
            _ => exception(error),
        })
    }
}

#[cold]
fn exception(error: Error) -> PyErr {
    match error {
        Error::Io(error) => error.into(),
        Error::OutOfMemory { .. } | Error::MemoryLimit { .. } => {
            PyMemoryError::new_err(error.to_string())
        }
        Error::NotAFilter => PyValueError::new_err(
            "not a maybeset filter; for one of Parquet, Guava or Spark, give its key_type",
        ),
        Error::NoRandomness(_) => PyOSError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}

pub fn wrong_type<T>(message: impl Into<String>) -> PyResult<T> {
    Err(PyTypeError::new_err(message.into()))
}

pub fn wrong_value<T>(message: impl Into<String>) -> PyResult<T> {
    Err(PyValueError::new_err(message.into()))
}

/// The same error, saying where the value was.
#[cold]
pub fn located(error: PyErr, place: String) -> PyErr {
    Python::attach(|py| {
        let class = error.get_type(py);
        let cause = error.value(py);
        if class.is(py.get_type::<PyTypeError>()) || class.is(py.get_type::<PyValueError>()) {
            return PyErr::from_type(class, format!("{place}: {cause}"));
        }
        // Other classes have arguments of their own.
        let _ = cause.call_method1("add_note", (place,));
        error
    })
}

/// It fails if the program has made warnings into errors.
pub fn warn(py: Python<'_>, message: &str) -> PyResult<()> {
    py.import("warnings")?.call_method1("warn", (message,)).map(drop)
}
