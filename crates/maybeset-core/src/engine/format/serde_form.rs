//! The serde form: the container's version, header and final checksum, with a byte string for
//! each array.

use alloc::vec::Vec;
use core::fmt;

use base64::Engine;
use base64::display::Base64Display;
use base64::engine::general_purpose::STANDARD as BASE64;
use serde::de::{self, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::container::encode_head;
use super::header::at_most_max_layers;
use super::{Header, Stored, VERSION, check_version, inconsistent, validate};
use crate::Error;
use crate::engine::AlignedBytes;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Filter", deny_unknown_fields)]
#[serde(bound(serialize = "Array<B>: Serialize", deserialize = "Array<B>: Deserialize<'de>"))]
struct Form<B> {
    /// Checked as it is read, since a later version's fields may not parse.
    #[serde(deserialize_with = "known_version")]
    version: u32,
    header: Header,
    #[serde(deserialize_with = "at_most_max_layers")]
    arrays: Vec<Array<B>>,
    checksum: u32,
}

pub fn serialize<S: Serializer>(filter: &impl Stored, serializer: S) -> Result<S::Ok, S::Error> {
    let header = filter.header();
    let arrays: Vec<_> = filter.arrays().into_iter().map(Array).collect();
    let checksum = checksum(&header, &arrays);
    Form { version: VERSION, header, arrays, checksum }.serialize(serializer)
}

pub fn deserialize<'de, F, D>(deserializer: D) -> Result<F, D::Error>
where
    F: Stored<Array = AlignedBytes>,
    D: Deserializer<'de>,
{
    open(Form::deserialize(deserializer)?).map_err(de::Error::custom)
}

fn open<F: Stored<Array = AlignedBytes>>(form: Form<AlignedBytes>) -> Result<F, Error> {
    let Form { header, arrays, .. } = form;
    if checksum(&header, &arrays) != form.checksum {
        return Err(Error::Checksum);
    }
    validate::<F>(&header)?;
    let lengths = arrays.iter().map(|array| array.0.as_ref().len() as u64);
    if !lengths.eq(header.shapes().map(|shape| shape.bytes())) {
        return Err(inconsistent("the arrays are not the sizes that the header gives"));
    }
    F::assemble(&header, arrays.into_iter().map(|array| array.0).collect())
}

fn checksum(header: &Header, arrays: &[Array<impl AsRef<[u8]>>]) -> u32 {
    let mut crc = crc32fast::Hasher::new();
    crc.update(&encode_head(header));
    arrays.iter().for_each(|array| crc.update(array.0.as_ref()));
    crc.finalize()
}

fn known_version<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    let version = u32::deserialize(deserializer)?;
    check_version(version).map(|()| version).map_err(de::Error::custom)
}

/// A byte string, or base64 in a readable format.
struct Array<B>(B);

impl Serialize for Array<&[u8]> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            serializer.collect_str(&Base64Display::new(self.0, &BASE64))
        } else {
            serializer.serialize_bytes(self.0)
        }
    }
}

impl<'de> Deserialize<'de> for Array<AlignedBytes> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // The owned forms, because some formats lend only what fits their scratch buffer.
        let array = if deserializer.is_human_readable() {
            deserializer.deserialize_string(ArrayVisitor)
        } else {
            deserializer.deserialize_byte_buf(ArrayVisitor)
        };
        array.map(Array)
    }
}

struct ArrayVisitor;

impl Visitor<'_> for ArrayVisitor {
    type Value = AlignedBytes;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a byte string or base64")
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<AlignedBytes, E> {
        AlignedBytes::copy_of(bytes).map_err(E::custom)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<AlignedBytes, E> {
        let len = text.trim_end_matches('=').len() as u64 * 3 / 4;
        let mut array = AlignedBytes::zeroed(len).map_err(E::custom)?;
        BASE64
            .decode_slice(text, array.as_mut())
            .map_err(|error| E::custom(inconsistent(error)))?;
        Ok(array)
    }
}
