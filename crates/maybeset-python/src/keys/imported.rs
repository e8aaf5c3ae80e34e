//! Recognising the classes of libraries that the program may not have imported.

use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyDict;

/// Whether `value` is of the class at a dotted path, such as `pandas.Series`. It cannot be if the
/// program has not imported the library. One of another release, or one that is still being imported,
/// may not have the class.
///
/// The class is looked up each time, since a library such as freezegun swaps it for a while.
pub fn is_a(value: &Bound<'_, PyAny>, path: &str) -> PyResult<bool> {
    static MODULES: PyOnceLock<Py<PyDict>> = PyOnceLock::new();
    let modules = MODULES.import(value.py(), "sys", "modules")?;
    let mut names = path.split('.');
    let Some(mut found) = modules.get_item(names.next())? else { return Ok(false) };
    for name in names {
        let Some(next) = found.getattr_opt(name)? else { return Ok(false) };
        found = next;
    }
    value.is_instance(&found)
}
