//! The values of an Arrow array.

use std::ops::Range;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{
    Date32Type, Date64Type, Float16Type, Float32Type, Float64Type, Int8Type,
    TimestampMicrosecondType, TimestampMillisecondType, TimestampNanosecondType,
    TimestampSecondType,
};
use arrow_array::{
    Array, ArrayRef, ArrowPrimitiveType, downcast_integer_array, downcast_run_array,
};
use arrow_schema::DataType;
use arrow_schema::TimeUnit::{Microsecond, Millisecond, Nanosecond, Second};
use arrow_schema::ffi::FFI_ArrowSchema;
use maybeset_frontend::KeyValue;
use pyo3::PyResult;

use super::arrow_types::{data_type_of, extension_name};
use super::batch_builder::{BatchBuilder, Value};
use super::column::{Chunk, Column, gather_around_nulls};
use super::drop_without_gil::DropWithoutGil;
use crate::errors::wrong_type;
use crate::keys::{Instant, TimeUnit, not_a_key};

/// What the stored values stand for. An extension type's storage is seldom its key.
#[derive(Clone, Copy, PartialEq)]
pub enum Extension {
    None,
    Uuid,
    Bool,
}

impl Extension {
    /// Refuses a type that holds no keys, or none that we know.
    pub fn of(schema: &FFI_ArrowSchema) -> PyResult<Self> {
        let name = extension_name(schema);
        let data_type = data_type_of(schema)?;
        match (name.as_deref(), &data_type) {
            (Some("arrow.uuid"), DataType::FixedSizeBinary(16)) => Ok(Self::Uuid),
            (Some("arrow.bool8"), DataType::Int8) => Ok(Self::Bool),
            (Some(name), _) if name != "arrow.json" => wrong_type(not_a_key(name)),
            (_, DataType::RunEndEncoded(..)) => Self::of(schema.child(1)),
            (_, DataType::Dictionary(..)) => schema.dictionary().map_or(Ok(Self::None), Self::of),
            _ if data_type.is_nested() => wrong_type(not_a_key(&data_type.to_string())),
            _ => reader(&arrow_array::new_empty_array(&data_type), Self::None).map(|_| Self::None),
        }
    }
}

/// An array from another library, which the last of its columns releases.
pub type Imported = Arc<DropWithoutGil<ArrayRef>>;

struct ArrowColumn {
    array: ArrayRef,
    extension: Extension,
    /// It comes after `array`, so that it is dropped last.
    _owner: Imported,
}

/// The array itself, or one of its fields.
pub fn column(owner: &Imported, field: Option<usize>, extension: Extension) -> Chunk {
    let array: &ArrayRef = match field {
        Some(field) => owner.as_struct().column(field),
        None => owner,
    };
    Arc::new(ArrowColumn { array: array.clone(), extension, _owner: owner.clone() })
}

type Reader<'a> = Box<dyn Fn(usize) -> Value<'a> + 'a>;

fn integers<T: Copy + Into<i128>>(values: &[T]) -> Reader<'_> {
    Box::new(|at| {
        let value: i128 = values[at].into();
        Value::Other(if value < 0 {
            KeyValue::Signed(value as i64)
        } else {
            KeyValue::Unsigned(value as u64)
        })
    })
}

fn append<T: Copy + Into<i128>>(values: &[T], to: &mut Vec<i64>) {
    to.extend(values.iter().map(|&value| value.into() as i64));
}

/// The ticks count from 1970 in UTC, whatever zone the type names.
fn instants<T: ArrowPrimitiveType<Native = i64>>(array: &dyn Array, decimals: u32) -> Reader<'_> {
    let ticks = array.as_primitive::<T>().values();
    let unit = TimeUnit::with_decimals(decimals);
    Box::new(move |at| Value::Instant(Instant { ticks: ticks[at], unit }))
}

fn reader<'a>(array: &'a dyn Array, extension: Extension) -> PyResult<Reader<'a>> {
    macro_rules! each {
        ($typed:expr, |$value:ident| $key:expr) => {{
            let typed = $typed;
            Box::new(move |at| {
                let $value = typed.value(at);
                $key
            })
        }};
    }
    let bytes = |bytes| Value::Other(KeyValue::Bytes(bytes));
    let float = |float| Value::Other(KeyValue::Float(float));
    let flag = |is: bool| Value::Other(KeyValue::Unsigned(is.into()));
    let day = |ticks| Value::Instant(Instant { ticks, unit: TimeUnit::DAY });
    let read: Reader<'a> = match array.data_type() {
        DataType::Null => Box::new(|_| Value::Null),
        DataType::Boolean => each!(array.as_boolean(), |is| flag(is)),
        DataType::Int8 if extension == Extension::Bool => {
            each!(array.as_primitive::<Int8Type>(), |byte| flag(byte != 0))
        }
        DataType::Float16 => {
            each!(array.as_primitive::<Float16Type>(), |value| float(value.into()))
        }
        DataType::Float32 => {
            each!(array.as_primitive::<Float32Type>(), |value| float(value.into()))
        }
        DataType::Float64 => each!(array.as_primitive::<Float64Type>(), |value| float(value)),
        DataType::Utf8 => each!(array.as_string::<i32>(), |text| Value::Text(text.as_bytes())),
        DataType::LargeUtf8 => each!(array.as_string::<i64>(), |text| Value::Text(text.as_bytes())),
        DataType::Utf8View => each!(array.as_string_view(), |text| Value::Text(text.as_bytes())),
        DataType::Binary => each!(array.as_binary::<i32>(), |value| bytes(value)),
        DataType::LargeBinary => each!(array.as_binary::<i64>(), |value| bytes(value)),
        DataType::BinaryView => each!(array.as_binary_view(), |value| bytes(value)),
        DataType::FixedSizeBinary(_) if extension == Extension::Uuid => {
            each!(array.as_fixed_size_binary(), |uuid| Value::Encoded(uuid))
        }
        DataType::FixedSizeBinary(_) => each!(array.as_fixed_size_binary(), |value| bytes(value)),
        DataType::Date32 => each!(array.as_primitive::<Date32Type>(), |days| day(days.into())),
        DataType::Date64 => {
            each!(array.as_primitive::<Date64Type>(), |millis| day(millis.div_euclid(86_400_000)))
        }
        DataType::Timestamp(Second, _) => instants::<TimestampSecondType>(array, 0),
        DataType::Timestamp(Millisecond, _) => instants::<TimestampMillisecondType>(array, 3),
        DataType::Timestamp(Microsecond, _) => instants::<TimestampMicrosecondType>(array, 6),
        DataType::Timestamp(Nanosecond, _) => instants::<TimestampNanosecondType>(array, 9),
        DataType::RunEndEncoded(..) => downcast_run_array!(
            array => {
                let values = reader(array.values(), extension)?;
                Box::new(move |at| values(array.get_physical_index(at)))
            },
            other => return wrong_type(not_a_key(&other.to_string())),
        ),
        DataType::Dictionary(..) => {
            let dictionary = array.as_any_dictionary();
            let places = reader(dictionary.keys(), Extension::None)?;
            let values = reader(dictionary.values(), extension)?;
            let len = dictionary.values().len();
            Box::new(move |at| match places(at) {
                Value::Other(KeyValue::Unsigned(place)) if place < len as u64 => {
                    values(place as usize)
                }
                _ => Value::Null,
            })
        }
        _ => downcast_integer_array!(
            array => integers(array.values()),
            other => return wrong_type(not_a_key(&other.to_string())),
        ),
    };
    Ok(match array.nulls().filter(|nulls| nulls.null_count() > 0) {
        Some(nulls) => Box::new(move |at| if nulls.is_null(at) { Value::Null } else { read(at) }),
        None => read,
    })
}

impl ArrowColumn {
    /// Whether the stored values are the keys as they stand, and of a type common enough to hurry for.
    fn is_plain(&self, builder: &BatchBuilder<'_>) -> bool {
        match self.array.data_type() {
            DataType::Utf8 | DataType::LargeUtf8 | DataType::Utf8View => {
                builder.rules.takes_text_as_it_is()
            }
            other => {
                other.is_integer()
                    && self.extension == Extension::None
                    && !builder.rules.wants_floats()
            }
        }
    }

    /// For a plain array, and a run that has no nulls.
    fn gather_plain<'a>(&'a self, run: Range<usize>, builder: &mut BatchBuilder<'a>) {
        let array = &*self.array;
        macro_rules! lend {
            ($texts:expr) => {{
                let texts = $texts;
                builder.lend_texts(run.map(|at| texts.value(at)))
            }};
        }
        match array.data_type() {
            DataType::Utf8 => lend!(array.as_string::<i32>()),
            DataType::LargeUtf8 => lend!(array.as_string::<i64>()),
            DataType::Utf8View => lend!(array.as_string_view()),
            _ => downcast_integer_array!(
                array => append(&array.values()[run], &mut builder.integers),
                _ => (),
            ),
        }
    }
}

impl Column for ArrowColumn {
    fn len(&self) -> usize {
        self.array.len()
    }

    fn gather<'a>(&'a self, range: Range<usize>, builder: &mut BatchBuilder<'a>) -> PyResult<()> {
        if self.is_plain(builder) {
            let plain = |run, builder: &mut BatchBuilder<'a>| {
                self.gather_plain(run, builder);
                Ok(())
            };
            return match self.array.nulls() {
                Some(nulls) => gather_around_nulls(range, |at| nulls.is_null(at), builder, plain),
                None => plain(range, builder),
            };
        }
        let read = reader(&self.array, self.extension)?;
        for at in range {
            builder.lend(read(at))?;
            if builder.is_full() {
                break;
            }
        }
        Ok(())
    }
}
