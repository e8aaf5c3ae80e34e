//! A filter as one field of a message, in the form that every language reads.
//!
//! ```
//! use maybeset::prelude::*;
//!
//! #[derive(serde::Serialize, serde::Deserialize)]
//! struct Message {
//!     #[serde(with = "maybeset::as_bytes")]
//!     seen: ScalableFilter,
//! }
//!
//! let json = serde_json::to_string(&Message { seen: ["apple"].into_iter().collect() })?;
//! assert!(serde_json::from_str::<Message>(&json)?.seen.contains("apple"));
//! # Ok::<(), serde_json::Error>(())
//! ```
//!
//! The field is what [`Persist::to_bytes`] gives: as bytes in a binary format, and as one string of
//! standard, padded base64 in a readable one. Without the attribute a filter has another form,
//! which only Rust reads. **Both contain a keyed filter's secret.** The field must be a filter
//! itself; for an `Option` or a list, put each filter in a struct of its own.

use core::fmt;
use core::marker::PhantomData;

use serde::de::{self, Visitor};
use serde::{Deserializer, Serialize, Serializer};

use super::byte_string::{self, ByteString};
use crate::error::Error;
use crate::format::Persist;

/// Writes the stored bytes of `filter`.
///
/// # Errors
/// Those of `serializer`.
pub fn serialize<F: Persist, S: Serializer>(filter: &F, serializer: S) -> Result<S::Ok, S::Error> {
    ByteString(filter.to_bytes().as_slice()).serialize(serializer)
}

/// Reads a filter from its stored bytes.
///
/// # Errors
/// Those of `deserializer`, and of [`Persist::from_bytes`].
pub fn deserialize<'de, F: Persist, D: Deserializer<'de>>(deserializer: D) -> Result<F, D::Error> {
    byte_string::read(deserializer, StoredBytes(PhantomData))
}

const EXPECTED: &str = "a filter's stored bytes, or their base64; a sender in Rust needs \
                        #[serde(with = \"maybeset::as_bytes\")] too";

struct StoredBytes<F>(PhantomData<F>);

impl<F: Persist> Visitor<'_> for StoredBytes<F> {
    type Value = F;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(EXPECTED)
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<F, E> {
        F::from_bytes(bytes).map_err(|error| match error {
            // A format that does not describe itself takes the other form's version for a length.
            Error::NotAFilter => E::custom(format_args!("{error}: expected {EXPECTED}")),
            error => E::custom(error),
        })
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<F, E> {
        self.visit_bytes(byte_string::from_base64(text).map_err(E::custom)?.as_ref())
    }
}
