//! From one of our keys to the bytes that the other system would hash.

use alloc::format;
use core::fmt;

use maybeset_core::{EncodedKey, Error};
use smallvec::SmallVec;

use crate::Format;

/// The type that the other system gave its keys: a column's physical type, or a Guava funnel.
///
/// An integer is converted to any numeric type, and a float to either float type. **A float is
/// never an integer key**: `5.0` is not `5`, as in our own filters. A key that is not converted is
/// hashed as its own bytes: it is found again here, but is no key of the other system.
///
/// Every NaN is inserted as Java's `NaN`. Guava hashes a NaN's own bits, so ask it for that one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum KeyType {
    /// Text, as UTF-8.
    Text,
    /// Bytes as they are, for binary columns and custom funnels. It is the same as `Text`.
    Bytes,
    /// Text, as UTF-16 code units. Guava only.
    Utf16,
    /// Integers of up to 32 bits.
    Int32,
    /// Integers of 64 bits.
    Int64,
    /// Floats of 32 bits. Spark has them only with [`xxhash64`](Self::xxhash64).
    Float,
    /// Floats of 64 bits. Spark has them only with [`xxhash64`](Self::xxhash64).
    Double,
}

impl KeyType {
    /// For a Spark filter that holds `xxhash64(column)` in place of the column's values, as those
    /// of its optimiser do.
    pub fn xxhash64(self) -> KeyEncoding {
        KeyEncoding { prehashed: true, ..self.into() }
    }
}

/// A [`KeyType`], and whether Spark hashed the keys first. A plain `KeyType` converts into it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct KeyEncoding {
    key_type: KeyType,
    prehashed: bool,
}

impl From<KeyType> for KeyEncoding {
    fn from(key_type: KeyType) -> Self {
        let key_type = if key_type == KeyType::Bytes { KeyType::Text } else { key_type };
        Self { key_type, prehashed: false }
    }
}

impl fmt::Display for KeyEncoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}{}", self.key_type, if self.prehashed { " with xxhash64" } else { "" })
    }
}

/// A key that the other system may have hashed under other bytes than we would.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ambiguous {
    Zero,
    NotANumber,
}

impl KeyEncoding {
    pub(crate) fn check(self, format: Format) -> Result<Self, Error> {
        let exists = match self.key_type {
            KeyType::Utf16 => {
                !self.prehashed && matches!(format, Format::Guava | Format::GuavaLegacy)
            }
            KeyType::Float | KeyType::Double => self.prehashed == format.is_spark(),
            _ => !self.prehashed || format.is_spark(),
        };
        if exists {
            Ok(self)
        } else {
            Err(Error::Unsupported(format!("{format} has no keys of type {self}")))
        }
    }

    /// The key's value in a column of floats.
    #[inline]
    fn float(self, key: EncodedKey<'_>) -> Option<f64> {
        let value = || key.as_float().or(key.as_integer().map(|integer| integer as f64));
        match self.key_type {
            KeyType::Float => value().map(|value| f64::from(value as f32)),
            KeyType::Double => value(),
            _ => None,
        }
    }

    /// Parquet and Guava hash a float's bits as they come; `xxhash64` has one zero and one NaN.
    #[inline]
    pub(crate) fn ambiguity(self, key: EncodedKey<'_>) -> Option<Ambiguous> {
        match self.float(key).filter(|_| !self.prehashed)? {
            0.0 => Some(Ambiguous::Zero),
            value => value.is_nan().then_some(Ambiguous::NotANumber),
        }
    }

    #[inline]
    pub(crate) fn with_bytes<R>(
        self,
        format: Format,
        key: EncodedKey<'_>,
        then: impl FnOnce(&[u8]) -> R,
    ) -> R {
        const SPARK_SQL_SEED: u64 = 42;
        if self.prehashed {
            let hash = self
                .with_value_bytes(key, |bytes| xxhash_rust::xxh64::xxh64(bytes, SPARK_SQL_SEED));
            then(&hash.to_le_bytes())
        } else if format.is_spark() {
            // It widens every integer to 8 bytes, just as our own encoding does.
            key.with_bytes(then)
        } else {
            self.with_value_bytes(key, then)
        }
    }

    #[inline]
    fn with_value_bytes<R>(self, key: EncodedKey<'_>, then: impl FnOnce(&[u8]) -> R) -> R {
        if let Some(value) = self.float(key) {
            let value = if self.prehashed { value + 0.0 } else { value };
            // Java's own NaN, whatever sign and payload this CPU would give it.
            return match self.key_type {
                KeyType::Float if value.is_nan() => then(&0x7fc0_0000_u32.to_le_bytes()),
                KeyType::Float => then(&(value as f32).to_le_bytes()),
                _ if value.is_nan() => key.with_bytes(then),
                _ => then(&value.to_le_bytes()),
            };
        }
        let fits_32_bits =
            |integer: i128| (i32::MIN.into()..=u32::MAX.into()).contains(&(integer as i64));
        match (self.key_type, key.as_integer()) {
            (KeyType::Int32, Some(integer)) if fits_32_bits(integer) => {
                then(&(integer as u32).to_le_bytes())
            }
            (KeyType::Utf16, _) => key.with_bytes(|bytes| match str::from_utf8(bytes) {
                Ok(text) => then(
                    &text
                        .encode_utf16()
                        .flat_map(u16::to_le_bytes)
                        .collect::<SmallVec<[u8; 256]>>(),
                ),
                Err(_) => then(bytes),
            }),
            _ => key.with_bytes(then),
        }
    }
}
