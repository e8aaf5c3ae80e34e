//! Taking Arrow arrays from Python, by Arrow's capsule interface.
//!
//! Every callback of the producer runs without the GIL, those that release included. Any of them may
//! wait for a thread of its own that needs the GIL, as a scanner over a Python file does.

#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int, c_void};
use std::iter::once;
use std::sync::Arc;

use arrow_array::ffi::{FFI_ArrowArray, FFI_ArrowSchema, from_ffi_and_data_type};
use arrow_array::{Array, ArrayRef, make_array};
use arrow_schema::DataType;
use pyo3::exceptions::PyImportError;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use super::arrow::{self, Extension, Imported};
use super::arrow_types::{data_type_of, extension_name};
use super::collection::{Collection, in_column, key_columns};
use super::column::Masked;
use super::drop_without_gil::DropWithoutGil;
use super::rows::{ColumnSlice, Rows};
use crate::errors::wrong_value;
use crate::keys::NanPolicy;

/// `None` if it is no Arrow array or stream, or needs a library that is missing to become one.
pub fn collection<'py>(keys: &Bound<'py, PyAny>) -> PyResult<Option<Collection<'py>>> {
    let outcome = if let Some(export) = keys.getattr_opt("__arrow_c_array__")? {
        export.call0().and_then(|capsules| one_array(&capsules))
    } else if let Some(export) = keys.getattr_opt("__arrow_c_stream__")? {
        export.call0().and_then(|capsule| stream(&capsule))
    } else {
        return Ok(None);
    };
    match outcome {
        Err(error) if error.is_instance_of::<PyImportError>(keys.py()) => Ok(None),
        outcome => outcome.map(Some),
    }
}

fn one_array<'py>(capsules: &Bound<'py, PyAny>) -> PyResult<Collection<'py>> {
    let (schema, array): (Bound<'_, PyCapsule>, Bound<'_, PyCapsule>) = capsules.extract()?;
    let schema = schema.pointer_checked(Some(c"arrow_schema"))?;
    let array = array.pointer_checked(Some(c"arrow_array"))?;
    // SAFETY: a capsule of that name holds this struct. Moving it out leaves one marked as released.
    let schema = unsafe { FFI_ArrowSchema::from_raw(schema.cast().as_ptr()) };
    // SAFETY: as for the schema.
    let array = unsafe { FFI_ArrowArray::from_raw(array.cast().as_ptr()) };
    column_or_table(capsules.py(), schema, once(Ok(array)))
}

fn stream<'py>(capsule: &Bound<'py, PyAny>) -> PyResult<Collection<'py>> {
    let stream = capsule.cast::<PyCapsule>()?.pointer_checked(Some(c"arrow_array_stream"))?;
    // SAFETY: a capsule of this name holds this struct, and the default is one marked as released.
    let mut stream = unsafe { stream.cast::<Stream>().replace(Stream::default()) };
    let (schema, stream) = capsule.py().detach(move || {
        let mut schema = FFI_ArrowSchema::empty();
        stream.call(stream.get_schema, &mut schema).map(|()| (schema, stream))
    })?;
    column_or_table(capsule.py(), schema, stream)
}

/// Arrow passes a table as arrays of structs, and a column as arrays of any other type.
fn column_or_table<'py>(
    py: Python<'py>,
    schema: FFI_ArrowSchema,
    arrays: impl Iterator<Item = PyResult<FFI_ArrowArray>> + Send + 'py,
) -> PyResult<Collection<'py>> {
    let schema = DropWithoutGil::new(schema);
    let arrays = DropWithoutGil::new(arrays);
    let is_table = schema.format() == "+s" && extension_name(&schema).is_none();
    if is_table {
        let fields = key_fields(&schema)?;
        let tables = Importer { py, arrays, data_type: data_type_of(&schema)? };
        return Ok(Collection::Table(Box::new(
            tables.map(move |table| Ok(rows(&table?, &fields))),
        )));
    }
    let extension = Extension::of(&schema)?;
    let arrays = Importer { py, arrays, data_type: data_type_of(&schema)? };
    let chunks = arrays.map(move |array| Ok(arrow::column(&array?, None, extension)));
    Ok(Collection::Column(Box::new(chunks)))
}

/// A table's column that is a part of its rows' keys.
struct KeyField {
    place: usize,
    name: String,
    extension: Extension,
}

fn key_fields(table: &FFI_ArrowSchema) -> PyResult<Vec<KeyField>> {
    let names = table.children().map(|field| field.name().unwrap_or_default().to_owned());
    let mut fields = Vec::new();
    for (name, place) in key_columns(names.zip(0..).collect())? {
        let extension =
            Extension::of(table.child(place)).map_err(|error| in_column(error, &name))?;
        fields.push(KeyField { place, name, extension });
    }
    Ok(fields)
}

fn rows(table: &Imported, fields: &[KeyField]) -> Rows {
    let mut parts = Vec::new();
    for field in fields {
        let mut chunk = arrow::column(table, Some(field.place), field.extension);
        // Under a struct that is null, the fields may hold anything.
        if table.nulls().is_some() {
            let table = table.clone();
            chunk = Arc::new(Masked { values: chunk, is_null: move |at| table.is_null(at) });
        }
        parts.push(ColumnSlice { name: field.name.clone(), chunk, start: 0 });
    }
    Rows { parts, len: table.len(), nan_policy: NanPolicy::InTuple }
}

/// Takes a producer's arrays, one at a time.
struct Importer<'py, Arrays: Send> {
    py: Python<'py>,
    arrays: DropWithoutGil<Arrays>,
    data_type: DataType,
}

impl<Arrays: Iterator<Item = PyResult<FFI_ArrowArray>> + Send> Iterator for Importer<'_, Arrays> {
    type Item = PyResult<Imported>;

    fn next(&mut self) -> Option<Self::Item> {
        let Self { py, arrays, data_type } = self;
        // `import` is without the GIL too, since it releases an array that it refuses or replaces.
        let imported = py.detach(|| match arrays.next()? {
            Ok(array) => Some(import(array, data_type)),
            Err(error) => Some(Err(error)),
        })?;
        Some(imported.map(|array| Arc::new(DropWithoutGil::new(array))))
    }
}

fn import(array: FFI_ArrowArray, data_type: &DataType) -> PyResult<ArrayRef> {
    if data_type.is_null() {
        // Producers differ on whether this has a buffer.
        return Ok(arrow_array::new_null_array(data_type, array.len()));
    }
    // SAFETY: the producer promises an array of the type that it declared.
    let data = unsafe { from_ffi_and_data_type(array, data_type.clone()) };
    data.map(make_array).or_else(|error| wrong_value(error.to_string()))
}

type Getter<T> = Option<unsafe extern "C" fn(*mut Stream, *mut T) -> c_int>;

/// The C stream interface. The `arrow` crates read only streams of whole tables.
#[repr(C)]
#[derive(Default)]
struct Stream {
    get_schema: Getter<FFI_ArrowSchema>,
    get_next: Getter<FFI_ArrowArray>,
    get_last_error: Option<unsafe extern "C" fn(*mut Self) -> *const c_char>,
    release: Option<unsafe extern "C" fn(*mut Self)>,
    private_data: *mut c_void,
}

impl Stream {
    fn call<T>(&mut self, getter: Getter<T>, out: &mut T) -> PyResult<()> {
        let (Some(getter), Some(last_error), Some(_)) = (getter, self.get_last_error, self.release)
        else {
            return wrong_value("the Arrow stream has been read already");
        };
        // SAFETY: the stream is live, and this is its own function.
        let errno = unsafe { getter(self, out) };
        if errno == 0 {
            return Ok(());
        }
        // SAFETY: as above. A message is a C string that lasts until the next call.
        let message = unsafe {
            let start = last_error(self);
            if start.is_null() { c"" } else { CStr::from_ptr(start) }
        };
        Python::attach(|py| raise_stream_error(py, errno, &message.to_string_lossy()))
    }
}

fn raise_stream_error(py: Python<'_>, errno: c_int, message: &str) -> PyResult<()> {
    // A signal may be why it failed.
    py.check_signals()?;
    let errors = py.import("maybeset._arrow_errors")?;
    Err(PyErr::from_value(errors.call_method1("stream_error", (errno, message))?))
}

impl Iterator for Stream {
    type Item = PyResult<FFI_ArrowArray>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut array = FFI_ArrowArray::empty();
        let outcome = self.call(self.get_next, &mut array);
        outcome.map(|()| (!array.is_released()).then_some(array)).transpose()
    }
}

// SAFETY: Arrow lets any thread use a stream, one at a time.
unsafe impl Send for Stream {}

impl Drop for Stream {
    fn drop(&mut self) {
        if let Some(release) = self.release {
            // SAFETY: we own the stream, and this is its one release.
            unsafe { release(self) }
        }
    }
}
