//! The keys of Python's objects.

use maybeset::Key;
use maybeset_frontend::{KeyValue, frame};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyFloat, PyInt, PyString, PyTuple};

use super::other_types::{Meaning, meaning_of};
use super::rules::{KeyRules, NULL_PART, NanPolicy};
use crate::errors::{wrong_type, wrong_value};

const DEEPEST_TUPLE: u32 = 32;

impl KeyRules {
    /// The key of a value on its own, where a null is an error.
    #[inline(always)]
    pub fn key<'a>(
        self,
        value: &'a Bound<'_, PyAny>,
        buffer: &'a mut Vec<u8>,
    ) -> PyResult<KeyValue<'a>> {
        if let Some(key) = self.usual_key(value) {
            return Ok(key);
        }
        match self.key_in(value, NanPolicy::Alone, buffer, 0)? {
            Some(key) => Ok(key),
            None => wrong_type(format!(
                "this {} is a null, which cannot be a key; so is a tuple whose parts are all None",
                value.get_type().name()?
            )),
        }
    }

    /// The quick way, for a plain `int` or `str` that no label changes.
    #[inline(always)]
    pub fn usual_key<'a>(self, value: &'a Bound<'_, PyAny>) -> Option<KeyValue<'a>> {
        if value.is_exact_instance_of::<PyInt>() && !self.wants_floats() {
            return value.extract().ok().map(KeyValue::Signed);
        }
        let text = value.cast_exact::<PyString>().ok().filter(|_| self.takes_text_as_it_is())?;
        text.to_str().ok().map(|text| KeyValue::Bytes(text.as_bytes()))
    }

    /// The key of any value that lies `depth` tuples deep, or `None` for a null.
    #[inline(never)]
    pub fn key_in<'a>(
        self,
        value: &'a Bound<'_, PyAny>,
        nan_policy: NanPolicy,
        buffer: &'a mut Vec<u8>,
        depth: u32,
    ) -> PyResult<Option<KeyValue<'a>>> {
        if value.is_none() {
            return Ok(None);
        } else if let Ok(text) = value.cast::<PyString>() {
            return self.text(text.to_str()?.as_bytes(), buffer).map(Some);
        } else if let Ok(bytes) = value.cast::<PyBytes>() {
            return self.bytes(bytes.as_bytes(), buffer).map(Some);
        } else if value.is_instance_of::<PyInt>() {
            return self.int_key(value, buffer).map(Some);
        } else if let Ok(tuple) = value.cast::<PyTuple>() {
            return self.tuple(tuple, nan_policy, buffer, depth);
        } else if let Ok(float) = value.cast::<PyFloat>() {
            return self.float_in(float.value(), nan_policy);
        }
        *buffer = match meaning_of(value)? {
            Meaning::Null => return Ok(None),
            Meaning::Encoded(bytes) => bytes,
            Meaning::Like(plain) => {
                match self.key_in(&plain, nan_policy, &mut Vec::new(), depth)? {
                    Some(KeyValue::Bytes(bytes)) => bytes.to_vec(),
                    Some(KeyValue::Float(float)) => return Ok(Some(KeyValue::Float(float))),
                    Some(KeyValue::Signed(int)) => return Ok(Some(KeyValue::Signed(int))),
                    Some(KeyValue::Unsigned(int)) => return Ok(Some(KeyValue::Unsigned(int))),
                    None => return Ok(None),
                }
            }
        };
        Ok(Some(KeyValue::Bytes(buffer)))
    }

    fn tuple<'a>(
        self,
        tuple: &Bound<'_, PyTuple>,
        nan_policy: NanPolicy,
        buffer: &'a mut Vec<u8>,
        depth: u32,
    ) -> PyResult<Option<KeyValue<'a>>> {
        if depth == DEEPEST_TUPLE {
            return wrong_value("a key's tuples are nested more than 32 deep");
        }
        let mut part_buffer = Vec::new();
        let mut nulls = 0;
        buffer.clear();
        for part in tuple {
            match self.key_in(&part, NanPolicy::InTuple, &mut part_buffer, depth + 1)? {
                Some(key) => frame(key, buffer),
                None => {
                    frame(NULL_PART, buffer);
                    nulls += 1;
                }
            }
        }
        // Only a whole key can be a null. Inside another, `(None, None)` is what it is in Rust.
        let is_whole = matches!(nan_policy, NanPolicy::Alone | NanPolicy::InColumn);
        let is_null = is_whole && nulls > 0 && nulls == tuple.len();
        Ok((!is_null).then_some(KeyValue::Bytes(buffer)))
    }

    fn int_key<'a>(
        self,
        value: &Bound<'_, PyAny>,
        buffer: &'a mut Vec<u8>,
    ) -> PyResult<KeyValue<'a>> {
        if let Ok(unsigned) = value.extract() {
            return self.integer(KeyValue::Unsigned(unsigned));
        } else if let Ok(signed) = value.extract() {
            return self.integer(KeyValue::Signed(signed));
        } else if self.wants_floats() {
            return self.float(value.extract()?);
        }
        let Ok(wide) = value
            .extract::<u128>()
            .or_else(|_| value.extract::<i128>().map(|signed| signed as u128))
        else {
            return wrong_value(
                "an int key must fit in 128 bits; pass a larger one as bytes or text",
            );
        };
        *buffer = wide.encode(|key| key.with_bytes(<[u8]>::to_vec));
        Ok(KeyValue::Bytes(buffer))
    }
}
