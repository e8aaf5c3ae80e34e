//! Keys of mixed types, gathered for a batch.

use std::ops::Range;

use maybeset_core::{EncodedKey, Key};

/// Numbers stay numbers, since a foreign filter chooses their width.
#[derive(Clone, Copy)]
pub enum KeyValue<'a> {
    Bytes(&'a [u8]),
    Signed(i64),
    Unsigned(u64),
    Float(f64),
}

impl Key for KeyValue<'_> {
    #[inline(always)]
    fn encode<R>(&self, then: impl FnOnce(EncodedKey<'_>) -> R) -> R {
        match self {
            Self::Bytes(bytes) => bytes.encode(then),
            Self::Signed(integer) => integer.encode(then),
            Self::Unsigned(integer) => integer.encode(then),
            Self::Float(float) => float.encode(then),
        }
    }
}

/// Whether they are one key to our filters, as `-1` and `u64::MAX` are.
impl PartialEq for KeyValue<'_> {
    fn eq(&self, other: &Self) -> bool {
        let is_other = |bytes: &[u8]| other.encode(|key| key.with_bytes(|theirs| bytes == theirs));
        self.encode(|key| key.with_bytes(is_other))
    }
}

enum Slot {
    Bytes(Range<usize>),
    Number(KeyValue<'static>),
}

/// Owns its keys' bytes, in one buffer.
#[derive(Default)]
pub struct KeyList {
    bytes: Vec<u8>,
    slots: Vec<Slot>,
}

impl KeyList {
    #[inline]
    pub fn push(&mut self, key: impl Key) {
        let slot = key.encode(|key| match (key.as_integer(), key.as_float()) {
            (Some(integer @ ..0), _) => Slot::Number(KeyValue::Signed(integer as i64)),
            (Some(integer), _) => Slot::Number(KeyValue::Unsigned(integer as u64)),
            (_, Some(float)) => Slot::Number(KeyValue::Float(float)),
            _ => {
                let start = self.bytes.len();
                key.with_bytes(|bytes| self.bytes.extend_from_slice(bytes));
                Slot::Bytes(start..self.bytes.len())
            }
        });
        self.slots.push(slot);
    }

    pub fn keys(&self) -> impl ExactSizeIterator<Item = KeyValue<'_>> {
        self.slots.iter().map(|slot| match slot {
            Slot::Bytes(range) => KeyValue::Bytes(&self.bytes[range.clone()]),
            Slot::Number(number) => *number,
        })
    }

    /// The bytes that the keys take.
    pub fn weight(&self) -> usize {
        self.bytes.len()
    }

    pub fn clear(&mut self) {
        self.bytes.clear();
        self.slots.clear();
    }
}

/// Appends one part to the encoding of a tuple of any length.
#[inline(always)]
pub fn frame(part: impl Key, tuple: &mut Vec<u8>) {
    part.encode(
        #[inline(always)]
        |key| {
            key.with_bytes(
                #[inline(always)]
                |bytes| {
                    tuple.extend_from_slice(&(bytes.len() as u64).to_le_bytes());
                    tuple.extend_from_slice(bytes);
                },
            )
        },
    );
}

/// The encodings of a tuple's parts, if `key` is one.
pub fn unframe(key: KeyValue<'_>) -> Option<Vec<KeyValue<'_>>> {
    let KeyValue::Bytes(mut rest) = key else { return None };
    let mut parts = Vec::new();
    while let Some((len, after)) = rest.split_first_chunk() {
        let len = u64::from_le_bytes(*len).try_into().ok()?;
        let (part, later_parts) = after.split_at_checked(len)?;
        parts.push(KeyValue::Bytes(part));
        rest = later_parts;
    }
    (rest.is_empty() && !parts.is_empty()).then_some(parts)
}
