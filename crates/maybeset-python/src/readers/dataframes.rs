//! The columns and tables of pandas and polars.
//!
//! Their own Arrow exports will not do: polars passes objects as their addresses and joins a table's
//! chunks, and pandas converts whole columns, guesses their types, and adds the index.

use std::iter::once;

use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PySlice};

use super::collection::{Collection, Stream, key_columns};
use super::{arrow_ffi, buffer_protocol, numpy};
use crate::errors::wrong_type;
use crate::keys::{NanPolicy, is_a};

/// A column that must be converted to be read is converted this many values at a time.
const SLICE: usize = 1 << 19;

const PANDAS_MASKED: [&str; 3] = ["IntegerArray", "FloatingArray", "BooleanArray"];

/// The types that polars exports as the Arrow type with the same values.
const POLARS_PLAIN: [&str; 18] = [
    "Int8",
    "Int16",
    "Int32",
    "Int64",
    "UInt8",
    "UInt16",
    "UInt32",
    "UInt64",
    "Float32",
    "Float64",
    "Boolean",
    "String",
    "Binary",
    "Categorical",
    "Enum",
    "Date",
    "Datetime",
    "Null",
];

/// `None` if it is not of pandas.
pub fn pandas_collection<'py>(keys: &Bound<'py, PyAny>) -> PyResult<Option<Collection<'py>>> {
    if is_a(keys, "pandas.Series")? || is_a(keys, "pandas.Index")? {
        return pandas_column(keys).map(Some);
    } else if is_a(keys, "pandas.api.extensions.ExtensionArray")? {
        return pandas_array(keys).map(Some);
    } else if !is_a(keys, "pandas.DataFrame")? {
        return Ok(None);
    }
    let mut columns = Vec::new();
    for item in keys.call_method0("items")?.try_iter()? {
        let (name, column): (Bound<'_, PyAny>, Bound<'py, PyAny>) = item?.extract()?;
        columns.push((name.to_string(), pandas_column(&column)));
    }
    Collection::table(key_columns(columns)?, NanPolicy::InPandasRow).map(Some)
}

fn pandas_column<'py>(column: &Bound<'py, PyAny>) -> PyResult<Collection<'py>> {
    match numpy::wrapped_collection(column)? {
        Some(collection) => Ok(collection),
        None => pandas_array(&column.getattr("array")?),
    }
}

fn pandas_array<'py>(array: &Bound<'py, PyAny>) -> PyResult<Collection<'py>> {
    if is_a(array, "pandas.arrays.ArrowExtensionArray")? {
        return arrow_or_objects(&array.call_method0("__arrow_array__")?);
    } else if is_a(array, "pandas.arrays.StringArray")? {
        return Ok(Collection::Objects(array.call_method0("__array__")?));
    } else if is_a(array, "pandas.arrays.DatetimeArray")? {
        // With or without a zone, this is its own array of times in UTC.
        let in_utc = array.call_method1("to_numpy", (array.getattr("dtype")?.getattr("base")?,))?;
        return numpy::array_collection(&in_utc);
    } else if is_a(array, "pandas.arrays.Categorical")? && has_plain_categories(array)? {
        return in_slices(array, categories);
    }
    for class in PANDAS_MASKED {
        if is_a(array, &format!("pandas.arrays.{class}"))? {
            return in_slices(array, values_and_mask);
        }
    }
    Ok(Collection::Objects(array.clone()))
}

fn in_slices<'py>(
    array: &Bound<'py, PyAny>,
    read: fn(&Bound<'py, PyAny>) -> PyResult<Collection<'py>>,
) -> PyResult<Collection<'py>> {
    let starts = (0..array.len()?).step_by(SLICE);
    let array = array.clone();
    let chunks_from = move |start: usize| -> Stream<'py, _> {
        let slice = PySlice::new(array.py(), start as isize, (start + SLICE) as isize, 1);
        let chunks = array.get_item(slice).and_then(|slice| read(&slice)?.chunks());
        chunks.unwrap_or_else(|error| Box::new(once(Err(error))))
    };
    Ok(Collection::Column(Box::new(starts.flat_map(chunks_from))))
}

fn values_and_mask<'py>(array: &Bound<'py, PyAny>) -> PyResult<Collection<'py>> {
    let dtype = array.getattr("dtype")?.getattr("numpy_dtype")?;
    let zero_for_null = [("na_value", 0)].into_py_dict(array.py())?;
    let values = array.call_method("to_numpy", (dtype,), Some(&zero_for_null))?;
    let mask = array.call_method0("isna")?;
    let has_nulls = mask.call_method0("any")?.is_truthy()?;
    let column = buffer_protocol::of_array(&values, has_nulls.then_some(&mask))?;
    Ok(column.map_or_else(|| Collection::Objects(array.clone()), Collection::whole))
}

/// Arrow would find one type for mixed categories, and so change their keys.
fn has_plain_categories(array: &Bound<'_, PyAny>) -> PyResult<bool> {
    let inferred: String = array.getattr("categories")?.getattr("inferred_type")?.extract()?;
    Ok(matches!(&*inferred, "string" | "integer"))
}

fn categories<'py>(array: &Bound<'py, PyAny>) -> PyResult<Collection<'py>> {
    // pyarrow is optional, and has no type for an int past 64 bits.
    match array.py().import("pyarrow").and_then(|arrow| arrow.call_method1("array", (array,))) {
        Ok(converted) => arrow_or_objects(&converted),
        Err(error) if error.is_instance_of::<PyException>(array.py()) => {
            Ok(Collection::Objects(array.clone()))
        }
        Err(interruption) => Err(interruption),
    }
}

/// `None` if it is not of polars.
pub fn polars_collection<'py>(keys: &Bound<'py, PyAny>) -> PyResult<Option<Collection<'py>>> {
    if is_a(keys, "polars.Series")? {
        return polars_column(keys).map(Some);
    } else if is_a(keys, "polars.LazyFrame")? {
        return wrong_type("a LazyFrame is not yet a table; collect it");
    } else if is_a(keys, "polars.DataFrame")? {
        return polars_table(keys).map(Some);
    }
    Ok(None)
}

fn polars_table<'py>(table: &Bound<'py, PyAny>) -> PyResult<Collection<'py>> {
    let mut columns = Vec::new();
    for column in table.call_method0("get_columns")?.try_iter()? {
        let column = column?;
        columns.push((column.getattr("name")?.to_string(), polars_column(&column)));
    }
    Collection::table(key_columns(columns)?, NanPolicy::InTuple)
}

fn polars_column<'py>(column: &Bound<'py, PyAny>) -> PyResult<Collection<'py>> {
    match column.getattr("dtype")?.get_type().name()?.to_str()? {
        "Struct" => polars_table(&column.getattr("struct")?.call_method0("unnest")?),
        name if POLARS_PLAIN.contains(&name) => arrow_or_objects(column),
        _ => Ok(Collection::Objects(column.clone())),
    }
}

/// Old releases of these libraries have no capsules.
fn arrow_or_objects<'py>(column: &Bound<'py, PyAny>) -> PyResult<Collection<'py>> {
    Ok(arrow_ffi::collection(column)?.unwrap_or_else(|| Collection::Objects(column.clone())))
}
