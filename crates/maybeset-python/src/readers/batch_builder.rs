//! One batch of keys, while it is gathered from a column.

use maybeset_frontend::{KeyList, KeyValue};
use pyo3::prelude::*;

use crate::keys::{Instant, KeyRules, NanPolicy};

/// Keys in one call to the filter, and so under one hold of its lock.
pub const BATCH: usize = 4_096;
/// Bytes of keys that end a batch early.
const MOST_BYTES: usize = 1 << 20;

#[derive(Clone, Copy)]
pub enum Batch<'a> {
    /// These can be hashed in vector registers.
    Integers(&'a [i64]),
    Mixed(&'a [KeyValue<'a>]),
}

/// Evaluates the body with the batch's slice, whichever type its keys have.
macro_rules! with_keys {
    ($batch:expr, |$keys:ident| $body:expr) => {
        match $batch {
            $crate::readers::Batch::Integers($keys) => $body,
            $crate::readers::Batch::Mixed($keys) => $body,
        }
    };
}
pub(crate) use with_keys;

impl<'a> Batch<'a> {
    pub fn len(self) -> usize {
        with_keys!(self, |keys| keys.len())
    }

    #[inline(always)]
    pub fn get(self, at: usize) -> Option<KeyValue<'a>> {
        match self {
            Self::Integers(keys) => keys.get(at).copied().map(KeyValue::Signed),
            Self::Mixed(keys) => keys.get(at).copied(),
        }
    }
}

/// What a column has in one place.
#[derive(Clone, Copy)]
pub enum Value<'a> {
    Null,
    Text(&'a [u8]),
    /// A key's own bytes, such as a UUID's, to which no label applies.
    Encoded(&'a [u8]),
    Instant(Instant),
    /// Bytes, or a number.
    Other(KeyValue<'a>),
}

/// The keys are in just one of `integers`, `lent` and `copied`.
pub struct BatchBuilder<'a> {
    pub rules: KeyRules,
    nan_policy: NanPolicy,
    pub integers: Vec<i64>,
    lent: Vec<KeyValue<'a>>,
    copied: KeyList,
    /// Their places among all the values, in order.
    nulls: Vec<usize>,
    buffer: Vec<u8>,
    instant_text: Vec<u8>,
}

impl<'a> BatchBuilder<'a> {
    pub fn new(rules: KeyRules, nan_policy: NanPolicy) -> Self {
        Self {
            rules,
            nan_policy,
            integers: Vec::new(),
            lent: Vec::new(),
            copied: KeyList::default(),
            nulls: Vec::new(),
            buffer: Vec::new(),
            instant_text: Vec::new(),
        }
    }

    /// The number of values, nulls included.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.integers.len() + self.lent.len() + self.copied.keys().len() + self.nulls.len()
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.copied.weight() > MOST_BYTES
    }

    pub fn push_null(&mut self) {
        self.nulls.push(self.len());
    }

    /// Adds a value that lives as long as the column.
    #[inline(always)]
    pub fn lend(&mut self, value: Value<'a>) -> PyResult<()> {
        match value {
            Value::Text(bytes) | Value::Other(KeyValue::Bytes(bytes))
                if self.rules.takes_text_as_it_is() =>
            {
                self.lent.push(KeyValue::Bytes(bytes));
                Ok(())
            }
            _ => self.copy(value),
        }
    }

    /// For rules that take text as it is.
    #[inline(always)]
    pub fn lend_texts(&mut self, texts: impl Iterator<Item = &'a str>) {
        self.lent.extend(texts.map(|text| KeyValue::Bytes(text.as_bytes())));
    }

    pub fn copy(&mut self, value: Value<'_>) -> PyResult<()> {
        let rules = self.rules;
        let buffer = &mut self.buffer;
        let key = match value {
            Value::Null => None,
            Value::Text(text) => Some(rules.text(text, buffer)?),
            Value::Instant(instant) => {
                Some(rules.instant(instant.text(&mut self.instant_text)?, buffer)?)
            }
            Value::Encoded(bytes) => Some(KeyValue::Bytes(bytes)),
            Value::Other(KeyValue::Bytes(bytes)) => Some(rules.bytes(bytes, buffer)?),
            Value::Other(KeyValue::Float(float)) => rules.float_in(float, self.nan_policy)?,
            Value::Other(integer) => Some(rules.integer(integer)?),
        };
        match key {
            Some(key) => self.copied.push(key),
            None => self.push_null(),
        }
        Ok(())
    }

    /// Objects count as a column of integers until one comes that is not.
    #[inline(always)]
    pub fn push_object(&mut self, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let key = match self.rules.usual_key(value) {
            Some(KeyValue::Signed(integer)) if self.copied.keys().len() == 0 => {
                self.integers.push(integer);
                return Ok(());
            }
            Some(key) => Some(key),
            None => self.rules.key_in(value, self.nan_policy, &mut self.buffer, 0)?,
        };
        let Some(key) = key else {
            self.push_null();
            return Ok(());
        };
        if !self.integers.is_empty() {
            self.integers.drain(..).for_each(|integer| self.copied.push(integer));
        }
        self.copied.push(key);
        Ok(())
    }

    /// The keys, as a slice. `spare` is room for that.
    pub fn batch<'b>(&'b self, spare: &'b mut Vec<KeyValue<'b>>) -> Batch<'b> {
        spare.extend(self.copied.keys());
        if !spare.is_empty() {
            Batch::Mixed(spare)
        } else if !self.lent.is_empty() {
            Batch::Mixed(&self.lent)
        } else {
            Batch::Integers(&self.integers)
        }
    }

    pub fn nulls(&self) -> &[usize] {
        &self.nulls
    }

    pub fn clear(&mut self) {
        self.integers.clear();
        self.lent.clear();
        self.copied.clear();
        self.nulls.clear();
    }
}
