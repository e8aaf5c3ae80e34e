//! The native part of the Python package. Its doc comments are the package's docstrings.
//!
//! It reads in one direction: `errors`, `fork`, `keys`, `readers`, `runner`, `handle`, `classes`.
//! Each imports only from those before it.

// No Rust program can use these types.
#![allow(missing_debug_implementations)]

mod classes;
mod errors;
mod fork;
mod handle;
mod keys;
mod readers;
mod runner;

use pyo3::prelude::*;

// `fork` is sound only with the GIL, so a free-threaded Python must turn that on.
#[pymodule(gil_used = true)]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    fork::register_hooks(module.py())?;
    classes::export(module)
}
