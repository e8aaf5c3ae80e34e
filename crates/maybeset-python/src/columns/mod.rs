//! Finding the keys in a collection.
//!
//! A column has the keys of its list. Its memory is read directly only for types where that is known
//! to give the same keys. Any other is walked as Python objects, or refused.

mod arrow;
mod buffer;
mod capsules;
mod column;
mod frames;
mod gathered;
mod numpy;
mod rows;
mod source;

pub use column::Piece;
pub(crate) use gathered::with_keys;
pub use gathered::{BATCH, Batch, Gathered};
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyList, PyMemoryView, PyString};
pub use source::Source;

use crate::errors::wrong_type;

pub fn source_of<'py>(keys: &Bound<'py, PyAny>) -> PyResult<Source<'py>> {
    if keys.is_exact_instance_of::<PyList>() {
        return Ok(Source::Objects(keys.clone()));
    } else if is_one_key(keys)? {
        return wrong_type(
            "expected a collection of keys, but got a single str or bytes; put it in a list",
        );
    } else if keys.get_type().module()? == "builtins" && !keys.is_instance_of::<PyMemoryView>() {
        return Ok(Source::Objects(keys.clone()));
    }
    for read in [numpy::source, frames::pandas_source, frames::polars_source, capsules::source] {
        if let Some(source) = read(keys)? {
            return Ok(source);
        }
    }
    if keys.get_type().hasattr("columns")? {
        // Walking it might give the columns' names.
        return wrong_type(format!(
            "a {} is not a table that can be read; collect it, or convert it to pandas, polars \
             or Arrow",
            keys.get_type().name()?
        ));
    } else if let Some(source) = numpy::wrapped_source(keys)? {
        return Ok(source);
    }
    Ok(buffer::of_numbers(keys)?.map_or_else(|| Source::Objects(keys.clone()), Source::whole))
}

fn is_one_key(keys: &Bound<'_, PyAny>) -> PyResult<bool> {
    Ok(keys.is_instance_of::<PyString>()
        || keys.is_instance_of::<PyBytes>()
        || keys.is_instance_of::<PyByteArray>()
        || (keys.is_instance_of::<PyMemoryView>() && keys.getattr("format")?.eq("B")?))
}
