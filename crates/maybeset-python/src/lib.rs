//! The native part of the Python package. Its doc comments are the package's docstrings.
//!
//! It reads in one direction: `errors`, `keys`, `columns`, `batches`, `held`, `classes`. Each imports
//! only from those before it.

// No Rust program can use these types.
#![allow(missing_debug_implementations)]

mod batches;
mod classes;
mod columns;
mod errors;
mod held;
mod keys;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    held::prepare_for_forks(module.py())?;
    classes::export(module)
}
