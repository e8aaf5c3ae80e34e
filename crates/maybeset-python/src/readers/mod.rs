//! Finding the keys in a collection.
//!
//! A column has the keys of its list. Its memory is read directly only for types where that is known
//! to give the same keys. Any other is walked as Python objects, or refused.

mod arrow;
mod arrow_ffi;
mod arrow_types;
mod batch_builder;
mod buffer_protocol;
mod collection;
mod column;
mod dataframes;
mod drop_without_gil;
mod numpy;
mod rows;

pub(crate) use batch_builder::with_keys;
pub use batch_builder::{BATCH, Batch, BatchBuilder};
pub use collection::Collection;
pub use column::ReadKeys;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyList, PyMemoryView, PyString};

use crate::errors::wrong_type;

pub fn collection_of<'py>(keys: &Bound<'py, PyAny>) -> PyResult<Collection<'py>> {
    if keys.is_exact_instance_of::<PyList>() {
        return Ok(Collection::Objects(keys.clone()));
    } else if is_one_key(keys)? {
        return wrong_type(
            "expected a collection of keys, but got a single str or bytes; put it in a list",
        );
    } else if keys.get_type().module()? == "builtins" && !keys.is_instance_of::<PyMemoryView>() {
        return Ok(Collection::Objects(keys.clone()));
    }
    for read in [
        numpy::collection,
        dataframes::pandas_collection,
        dataframes::polars_collection,
        arrow_ffi::collection,
    ] {
        if let Some(collection) = read(keys)? {
            return Ok(collection);
        }
    }
    if keys.get_type().hasattr("columns")? {
        // Walking it might give the columns' names.
        return wrong_type(format!(
            "a {} is not a table that can be read; collect it, or convert it to pandas, polars \
             or Arrow",
            keys.get_type().name()?
        ));
    } else if let Some(collection) = numpy::wrapped_collection(keys)? {
        return Ok(collection);
    }
    Ok(match buffer_protocol::of_numbers(keys)? {
        Some(column) => Collection::whole(column),
        None => Collection::Objects(keys.clone()),
    })
}

fn is_one_key(keys: &Bound<'_, PyAny>) -> PyResult<bool> {
    Ok(keys.is_instance_of::<PyString>()
        || keys.is_instance_of::<PyBytes>()
        || keys.is_instance_of::<PyByteArray>()
        || (keys.is_instance_of::<PyMemoryView>() && keys.getattr("format")?.eq("B")?))
}
