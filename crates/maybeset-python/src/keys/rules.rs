//! What a filter makes of text, bytes and numbers, wherever they come from.

use maybeset_frontend::{KeyType, KeyValue};
use pyo3::PyResult;

use crate::errors::{wrong_type, wrong_value};

/// What a null is inside a tuple or a row.
pub const NULL_PART: Option<u8> = None;

/// Where a value stands, which decides whether NaN is a float or pandas' mark for a null.
#[derive(Clone, Copy, PartialEq)]
pub enum NanPolicy {
    Alone,
    InColumn,
    /// A part of a tuple, or of a row from a library that keeps NaN and null apart.
    InTuple,
    InPandasRow,
}

/// What a filter's label and options make of a value.
#[derive(Clone, Copy)]
pub struct KeyRules {
    /// `None` for a label that this release does not know.
    pub key_type: Option<KeyType>,
    pub allow_floats: bool,
}

impl KeyRules {
    #[inline(always)]
    pub fn takes_text_as_it_is(self) -> bool {
        self.key_type == Some(KeyType::Text)
    }

    #[inline(always)]
    pub fn wants_floats(self) -> bool {
        matches!(self.key_type, Some(KeyType::Float | KeyType::Double))
    }

    pub fn text<'a>(self, text: &'a [u8], buffer: &'a mut Vec<u8>) -> PyResult<KeyValue<'a>> {
        let Some(key_type) = self.key_type else {
            return wrong_value(format!(
                "this release does not know the filter's key_label, so it cannot turn text into \
                 its keys; the labels that it knows are {:?}",
                KeyType::ALL.map(KeyType::label)
            ));
        };
        key_type.key(text, buffer).or_else(|expected| {
            wrong_value(format!(
                "this filter's keys are {}, and the text is not {expected}",
                key_type.label()
            ))
        })
    }

    /// An instant's text is read as any other, though `timestamp` would leave it as it is.
    pub fn instant<'a>(self, text: &'a [u8], buffer: &'a mut Vec<u8>) -> PyResult<KeyValue<'a>> {
        match self.key_type {
            Some(KeyType::Timestamp) => Ok(KeyValue::Bytes(text)),
            _ => self.text(text, buffer),
        }
    }

    /// Bytes are text, except where the label says that text stands for bytes.
    pub fn bytes<'a>(self, bytes: &'a [u8], buffer: &'a mut Vec<u8>) -> PyResult<KeyValue<'a>> {
        match self.key_type {
            None | Some(KeyType::Hex) => Ok(KeyValue::Bytes(bytes)),
            _ => self.text(bytes, buffer),
        }
    }

    #[inline(always)]
    pub fn integer(self, integer: KeyValue<'_>) -> PyResult<KeyValue<'_>> {
        match integer {
            KeyValue::Signed(integer) if self.wants_floats() => self.float(integer as f64),
            KeyValue::Unsigned(integer) if self.wants_floats() => self.float(integer as f64),
            _ => Ok(integer),
        }
    }

    pub fn float(self, value: f64) -> PyResult<KeyValue<'static>> {
        const EXACT: f64 = (1u64 << 53) as f64;
        match self.key_type {
            Some(KeyType::Float) => Ok(KeyValue::Float((value as f32).into())),
            Some(KeyType::Double) => Ok(KeyValue::Float(value)),
            _ if !self.allow_floats => wrong_type(
                "a float is not a key here, since 1.0 would not find 1. One null turns a pandas \
                 column of ints into floats: use astype('Int64'). For real floats, pass \
                 key_label='double' or set allow_floats",
            ),
            Some(KeyType::Int32 | KeyType::Int64)
                if value.fract() == 0.0 && value.abs() < EXACT =>
            {
                Ok(KeyValue::Signed(value as i64))
            }
            Some(KeyType::Int32 | KeyType::Int64) => {
                wrong_value("this filter's keys are integers, and the float is not exactly one")
            }
            _ => Ok(KeyValue::Float(value)),
        }
    }

    /// `None` for a NaN that stands for a null.
    pub fn float_in(
        self,
        value: f64,
        nan_policy: NanPolicy,
    ) -> PyResult<Option<KeyValue<'static>>> {
        match nan_policy {
            _ if !value.is_nan() => self.float(value).map(Some),
            NanPolicy::InPandasRow => Ok(None),
            NanPolicy::InColumn if !self.wants_floats() => Ok(None),
            NanPolicy::InTuple if !self.wants_floats() && !self.allow_floats => wrong_type(
                "a part of this key is NaN, which is how pandas marks a null. Pass the pandas \
                 table itself, as in df[['a', 'b']], or put None for each null",
            ),
            _ => self.float(value).map(Some),
        }
    }
}
