//! What an Arrow schema says of a column: its type, and what an extension makes of that.
//!
//! The `arrow` crates refuse a schema whose metadata is not UTF-8, though Arrow allows any bytes.
//! So the metadata is read here, and types are built without it.

#![allow(unsafe_code)]

use std::ffi::c_char;
use std::sync::Arc;
use std::{ptr, slice};

use arrow_schema::ffi::FFI_ArrowSchema;
use arrow_schema::{DataType, Field};
use pyo3::PyResult;

use crate::errors::wrong_type;

pub fn data_type_of(schema: &FFI_ArrowSchema) -> PyResult<DataType> {
    match schema.format() {
        "+s" => Ok(DataType::Struct(schema.children().map(field_of).collect::<PyResult<_>>()?)),
        "+r" => Ok(DataType::RunEndEncoded(field_of(schema.child(0))?, field_of(schema.child(1))?)),
        _ => DataType::try_from(schema)
            .or_else(|error| wrong_type(format!("this Arrow type cannot be a key: {error}"))),
    }
}

fn field_of(schema: &FFI_ArrowSchema) -> PyResult<Arc<Field>> {
    let name = schema.name().unwrap_or_default();
    Ok(Arc::new(Field::new(name, data_type_of(schema)?, schema.nullable())))
}

pub fn extension_name(schema: &FFI_ArrowSchema) -> Option<String> {
    let name = metadata_value(schema, b"ARROW:extension:name")?;
    Some(String::from_utf8_lossy(name).into_owned())
}

/// The start of the C data interface's `ArrowSchema`.
#[repr(C)]
struct SchemaStart {
    format: *const c_char,
    name: *const c_char,
    metadata: *const u8,
}

/// The metadata is a count of pairs, and then each key and value after its length.
fn metadata_value<'a>(schema: &'a FFI_ArrowSchema, wanted: &[u8]) -> Option<&'a [u8]> {
    // SAFETY: `FFI_ArrowSchema` has the layout of that C struct.
    let mut next = unsafe { (*ptr::from_ref(schema).cast::<SchemaStart>()).metadata };
    if next.is_null() {
        return None;
    }
    // SAFETY: the producer promises metadata of this form, which lasts as long as the schema.
    unsafe {
        for _ in 0..take_length(&mut next)? {
            let key = take_bytes(&mut next)?;
            let value = take_bytes(&mut next)?;
            if key == wanted {
                return Some(value);
            }
        }
    }
    None
}

/// # Safety
/// `next` must point to a 32-bit integer.
unsafe fn take_length(next: &mut *const u8) -> Option<usize> {
    // SAFETY: the caller's promise.
    let length = unsafe { next.cast::<i32>().read_unaligned() };
    *next = next.wrapping_add(size_of::<i32>());
    length.try_into().ok()
}

/// # Safety
/// `next` must point to a length and that many bytes, which last for `'a`.
unsafe fn take_bytes<'a>(next: &mut *const u8) -> Option<&'a [u8]> {
    // SAFETY: the caller's promise.
    let bytes = unsafe {
        let length = take_length(next)?;
        slice::from_raw_parts(*next, length)
    };
    *next = next.wrapping_add(bytes.len());
    Some(bytes)
}
