//! Bytes in a binary format, and base64 in a readable one.

use core::fmt;

use base64::Engine;
use base64::display::Base64Display;
use base64::engine::general_purpose::STANDARD as BASE64;
use serde::de::{self, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::cpu::AlignedBytes;
use crate::error::Error;
use crate::format::inconsistent;

pub struct ByteString<B>(pub B);

impl Serialize for ByteString<&[u8]> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            serializer.collect_str(&Base64Display::new(self.0, &BASE64))
        } else {
            serializer.serialize_bytes(self.0)
        }
    }
}

impl<'de> Deserialize<'de> for ByteString<AlignedBytes> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        read(deserializer, Copier).map(ByteString)
    }
}

/// It asks for the owned forms, because some formats lend only what fits their scratch buffer.
pub fn read<'de, D, V>(deserializer: D, visitor: V) -> Result<V::Value, D::Error>
where
    D: Deserializer<'de>,
    V: Visitor<'de>,
{
    if deserializer.is_human_readable() {
        deserializer.deserialize_string(visitor)
    } else {
        deserializer.deserialize_byte_buf(visitor)
    }
}

pub fn from_base64(text: &str) -> Result<AlignedBytes, Error> {
    let len = text.trim_end_matches('=').len() as u64 * 3 / 4;
    let mut bytes = AlignedBytes::zeroed(len)?;
    BASE64.decode_slice(text, bytes.as_mut()).map_err(inconsistent)?;
    Ok(bytes)
}

struct Copier;

impl Visitor<'_> for Copier {
    type Value = AlignedBytes;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a byte string or base64")
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<AlignedBytes, E> {
        AlignedBytes::copy_of(bytes).map_err(E::custom)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<AlignedBytes, E> {
        from_base64(text).map_err(E::custom)
    }
}
