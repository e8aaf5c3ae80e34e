//! Taking Arrow arrays from Python, by Arrow's capsule interface.

#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int, c_void};

use arrow_array::ffi::{FFI_ArrowArray, FFI_ArrowSchema, from_ffi_and_data_type};
use arrow_array::{ArrayRef, make_array};
use arrow_schema::DataType;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::errors::{wrong_type, wrong_value};

type Arrays = Box<dyn Iterator<Item = PyResult<ArrayRef>>>;

/// `None` if it is no Arrow array or stream.
pub fn arrays(keys: &Bound<'_, PyAny>) -> PyResult<Option<Arrays>> {
    if let Some(export) = keys.getattr_opt("__arrow_c_array__")? {
        let (schema, array): (Bound<'_, PyCapsule>, Bound<'_, PyCapsule>) =
            export.call0()?.extract()?;
        let (schema, array) = (
            schema.pointer_checked(Some(c"arrow_schema"))?,
            array.pointer_checked(Some(c"arrow_array"))?,
        );
        // SAFETY: capsules of these names hold these structs. The schema is only read, while its
        // capsule lives, and the array is moved out, which leaves one that is marked as released.
        let (data_type, array) = unsafe {
            (type_of(schema.cast().as_ref())?, FFI_ArrowArray::from_raw(array.cast().as_ptr()))
        };
        return Ok(Some(Box::new([import(array, data_type)].into_iter())));
    }
    let Some(export) = keys.getattr_opt("__arrow_c_stream__")? else { return Ok(None) };
    let capsule = export.call0()?.cast_into::<PyCapsule>()?;
    let stream = capsule.pointer_checked(Some(c"arrow_array_stream"))?;
    // SAFETY: as above, for the stream.
    let mut stream = unsafe { stream.cast::<Stream>().replace(Stream::default()) };
    let mut schema = FFI_ArrowSchema::empty();
    stream.call(stream.get_schema, &mut schema)?;
    let data_type = type_of(&schema)?;
    let mut next = move || {
        let mut array = FFI_ArrowArray::empty();
        stream.call(stream.get_next, &mut array)?;
        (!array.is_released()).then(|| import(array, data_type.clone())).transpose()
    };
    Ok(Some(Box::new(std::iter::from_fn(move || next().transpose()))))
}

fn type_of(schema: &FFI_ArrowSchema) -> PyResult<DataType> {
    let data_type = DataType::try_from(schema).or_else(|error| wrong_type(error.to_string()))?;
    super::arrow::check(&data_type).map(|()| data_type)
}

fn import(array: FFI_ArrowArray, data_type: DataType) -> PyResult<ArrayRef> {
    if data_type == DataType::Null {
        // Producers differ on whether this has a buffer.
        return Ok(arrow_array::new_null_array(&data_type, array.len()));
    }
    // SAFETY: the producer promises an array of the type that it declared.
    let data = unsafe { from_ffi_and_data_type(array, data_type) };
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
        // SAFETY: the stream is live, and these are its own functions. A message is a C string that
        // lasts until the next call.
        let message = unsafe {
            if getter(self, out) == 0 {
                return Ok(());
            }
            Some(last_error(self))
                .filter(|start| !start.is_null())
                .map(|start| CStr::from_ptr(start).to_string_lossy().into_owned())
        };
        wrong_value(format!("the Arrow stream failed: {}", message.unwrap_or_default()))
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        if let Some(release) = self.release {
            // SAFETY: we own the stream, and this is its one release.
            unsafe { release(self) }
        }
    }
}
