//! The values of an Arrow array.

use std::ops::Range;

use arrow_array::cast::AsArray;
use arrow_array::types::{
    Float32Type, Float64Type, Int8Type, Int16Type, Int32Type, Int64Type, UInt8Type, UInt16Type,
    UInt32Type, UInt64Type,
};
use arrow_array::{Array, ArrayRef, ArrowPrimitiveType};
use arrow_schema::DataType;
use maybeset_frontend::Spelled;
use pyo3::PyResult;

use super::{Column, Gathered, Value};
use crate::errors::wrong_type;
use crate::keys::not_a_key;

struct Arrow(ArrayRef);

pub fn column(array: ArrayRef) -> PyResult<Box<dyn Column>> {
    Ok(Box::new(Arrow(array)))
}

/// Refuses a type that holds no keys.
pub fn check(data_type: &DataType) -> PyResult<()> {
    match data_type {
        DataType::Dictionary(_, values) => check(values),
        DataType::Struct(_) => {
            wrong_type("expected one column, but got a table; zip several columns for tuple keys")
        }
        _ => reader(&arrow_array::new_empty_array(data_type)).map(drop),
    }
}

type Reader<'a> = Box<dyn Fn(usize) -> Value<'a> + 'a>;

/// Evaluates the body with the Arrow type of an integer array, or else gives `$other`.
macro_rules! with_integers {
    ($array:expr, |$type:ident| $body:expr, $other:expr) => {
        with_integers!(@each $array, $type, $body, $other;
            Int8 Int8Type, Int16 Int16Type, Int32 Int32Type, Int64 Int64Type,
            UInt8 UInt8Type, UInt16 UInt16Type, UInt32 UInt32Type, UInt64 UInt64Type)
    };
    (@each $array:expr, $type:ident, $body:expr, $other:expr; $($case:ident $arrow:ident),+) => {
        match $array.data_type() {
            $(DataType::$case => {
                type $type = $arrow;
                $body
            })+
            _ => $other,
        }
    };
}

fn integers<T: ArrowPrimitiveType<Native: Into<i128>>>(array: &dyn Array) -> Reader<'_> {
    let values = array.as_primitive::<T>().values();
    Box::new(|at| {
        let value: i128 = values[at].into();
        Value::Other(if value < 0 {
            Spelled::Signed(value as i64)
        } else {
            Spelled::Unsigned(value as u64)
        })
    })
}

fn append<T: ArrowPrimitiveType<Native: Into<i128>>>(
    array: &dyn Array,
    range: Range<usize>,
    to: &mut Vec<i64>,
) {
    to.extend(
        array.as_primitive::<T>().values()[range]
            .iter()
            .map(|&value| Into::<i128>::into(value) as i64),
    );
}

fn reader<'a>(array: &'a dyn Array) -> PyResult<Reader<'a>> {
    macro_rules! each {
        ($typed:expr, |$value:ident| $key:expr) => {{
            let typed = $typed;
            Box::new(move |at| {
                let $value = typed.value(at);
                $key
            })
        }};
    }
    let bytes = |bytes| Value::Other(Spelled::Bytes(bytes));
    let read: Reader<'a> = match array.data_type() {
        DataType::Null => Box::new(|_| Value::Null),
        DataType::Boolean => {
            each!(array.as_boolean(), |is| Value::Other(Spelled::Unsigned(is.into())))
        }
        DataType::Float32 => {
            each!(array.as_primitive::<Float32Type>(), |it| Value::Other(Spelled::Float(it.into())))
        }
        DataType::Float64 => {
            each!(array.as_primitive::<Float64Type>(), |it| Value::Other(Spelled::Float(it)))
        }
        DataType::Utf8 => each!(array.as_string::<i32>(), |text| Value::Text(text.as_bytes())),
        DataType::LargeUtf8 => each!(array.as_string::<i64>(), |text| Value::Text(text.as_bytes())),
        DataType::Utf8View => each!(array.as_string_view(), |text| Value::Text(text.as_bytes())),
        DataType::Binary => each!(array.as_binary::<i32>(), |value| bytes(value)),
        DataType::LargeBinary => each!(array.as_binary::<i64>(), |value| bytes(value)),
        DataType::BinaryView => each!(array.as_binary_view(), |value| bytes(value)),
        DataType::FixedSizeBinary(_) => each!(array.as_fixed_size_binary(), |value| bytes(value)),
        DataType::Dictionary(..) => {
            let dictionary = array.as_any_dictionary();
            let (places, values, len) = (
                reader(dictionary.keys())?,
                reader(dictionary.values())?,
                dictionary.values().len(),
            );
            Box::new(move |at| match places(at) {
                Value::Other(Spelled::Unsigned(place)) if place < len as u64 => {
                    values(place as usize)
                }
                _ => Value::Null,
            })
        }
        other => with_integers!(
            array,
            |T| integers::<T>(array),
            return wrong_type(not_a_key(&other.to_string()))
        ),
    };
    Ok(match array.nulls().filter(|nulls| nulls.null_count() > 0) {
        Some(nulls) => Box::new(move |at| if nulls.is_null(at) { Value::Null } else { read(at) }),
        None => read,
    })
}

impl Column for Arrow {
    fn len(&self) -> usize {
        self.0.len()
    }

    fn gather<'a>(&'a self, range: Range<usize>, gathered: &mut Gathered<'a>) -> PyResult<()> {
        let array = &*self.0;
        if array.data_type().is_integer()
            && array.null_count() == 0
            && !gathered.rules.wants_floats()
        {
            with_integers!(array, |T| append::<T>(array, range, &mut gathered.integers), ());
            return Ok(());
        }
        if array.null_count() == 0 && gathered.rules.takes_text_as_it_is() {
            if let Some(texts) = array.as_string_opt::<i32>() {
                gathered.lend_texts(range.map(|at| texts.value(at)));
                return Ok(());
            } else if let Some(texts) = array.as_string_opt::<i64>() {
                gathered.lend_texts(range.map(|at| texts.value(at)));
                return Ok(());
            }
        }
        let read = reader(array)?;
        for at in range {
            if !gathered.lend(read(at))? {
                break;
            }
        }
        Ok(())
    }
}
