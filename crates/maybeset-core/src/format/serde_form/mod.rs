//! The serde form: the container's version, header and final checksum, with a byte string for
//! each array.

pub mod as_bytes;
mod bounded_list;
mod byte_string;
mod hasher;
mod header_v1;
mod header_v2;
mod key_hashes;
mod readable;
mod versioned;

use alloc::vec::Vec;
use core::fmt;

use serde::de::{self, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer, ser};

use self::bounded_list::at_most;
use self::byte_string::ByteString;
use self::versioned::Versioned;
use super::framing::{self, check_version};
use super::{ArrayRef, Header, MAX_ARRAYS, Stored};
use crate::cpu::AlignedBytes;
use crate::error::Error;

#[derive(Serialize)]
#[serde(rename = "Filter", bound = "ByteString<B>: Serialize")]
struct Form<B> {
    version: u32,
    header: Versioned,
    arrays: Vec<ByteString<B>>,
    checksum: u32,
}

pub fn serialize<S: Serializer>(filter: &impl Stored, serializer: S) -> Result<S::Ok, S::Error> {
    write(filter.header(), filter.arrays(), serializer)
}

/// This and `read` are compiled once for each format, whatever the number of filter types.
#[inline(never)]
fn write<S: Serializer>(
    header: Header,
    sources: Vec<ArrayRef<'_>>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let copies = sources.iter().map(copy_if_shared).collect::<Result<Vec<_>, _>>();
    let copies = copies.map_err(ser::Error::custom)?;
    let arrays = sources.iter().zip(&copies).map(|pair| match pair {
        (ArrayRef::Plain(bytes), None) => ByteString(*bytes),
        (_, copy) => ByteString(copy.as_ref().map_or(&[][..], AsRef::as_ref)),
    });
    let arrays: Vec<_> = arrays.collect();
    let version = header.oldest_version();
    let checksum = checksum(version, &header, &arrays);
    Form { version, header: Versioned::of(&header), arrays, checksum }.serialize(serializer)
}

/// Serde takes an array in one piece, and it must be the piece that was summed.
fn copy_if_shared(array: &ArrayRef<'_>) -> Result<Option<AlignedBytes>, Error> {
    match array {
        ArrayRef::Plain(_) => Ok(None),
        #[cfg(target_has_atomic = "64")]
        ArrayRef::Shared(shared) => {
            let mut copy = AlignedBytes::zeroed(size_of_val(shared.words()) as u64)?;
            shared.copy_to(&mut copy);
            Ok(Some(copy))
        }
    }
}

pub fn deserialize<'de, F, D>(deserializer: D) -> Result<F, D::Error>
where
    F: Stored<Array = AlignedBytes>,
    D: Deserializer<'de>,
{
    open(read(deserializer)?).map_err(de::Error::custom)
}

#[inline(never)]
fn read<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Form<AlignedBytes>, D::Error> {
    deserializer.deserialize_struct("Filter", FIELDS, FormVisitor)
}

fn open<F: Stored<Array = AlignedBytes>>(form: Form<AlignedBytes>) -> Result<F, Error> {
    let (header, arrays) = (form.header.to_header()?, form.arrays);
    let is_intact = form.header.number() == form.version
        && checksum(form.version, &header, &arrays) == form.checksum;
    if !is_intact {
        return Err(Error::Checksum);
    }
    header.check()?;
    F::check(&header)?;
    header.require_version(form.version)?;
    header.require_lengths(arrays.iter().map(|array| array.0.as_ref().len() as u64))?;
    F::assemble(&header, arrays.into_iter().map(|array| array.0).collect())
}

/// The final checksum of the same filter in a container.
fn checksum(version: u32, header: &Header, arrays: &[ByteString<impl AsRef<[u8]>>]) -> u32 {
    let mut crc = crc32fast::Hasher::new();
    crc.update(&framing::encode(version, header));
    arrays.iter().for_each(|array| crc.update(array.0.as_ref()));
    crc.finalize()
}

const FIELDS: &[&str] = &["version", "header", "arrays", "checksum"];

#[derive(Deserialize)]
#[serde(field_identifier, rename_all = "lowercase")]
enum Field {
    Version,
    Header,
    Arrays,
    Checksum,
}

#[derive(Deserialize)]
#[serde(transparent)]
struct Arrays(
    #[serde(deserialize_with = "at_most::<MAX_ARRAYS, _, _>")] Vec<ByteString<AlignedBytes>>,
);

const OTHER_FORM: &str =
    "a filter that was sent as bytes or base64 needs #[serde(with = \"maybeset::as_bytes\")]";

/// Written out, because the version decides the header's type.
struct FormVisitor;

/// Checked as it is read, since a later version's fields may not parse.
fn known<E: de::Error>(version: u32) -> Result<u32, E> {
    /// A format that does not describe itself takes the length of stored bytes for the version.
    const LIKELY_A_LENGTH: u32 = 32;
    match check_version(version) {
        Ok(()) => Ok(version),
        Err(error) if version < LIKELY_A_LENGTH => Err(E::custom(error)),
        Err(error) => Err(E::custom(format_args!("{error}; {OTHER_FORM}"))),
    }
}

fn given<T, E: de::Error>(value: Option<T>, field: usize) -> Result<T, E> {
    value.ok_or_else(|| E::missing_field(FIELDS[field]))
}

impl<'de> Visitor<'de> for FormVisitor {
    type Value = Form<AlignedBytes>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "struct Filter ({OTHER_FORM})")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut fields: A) -> Result<Self::Value, A::Error> {
        let version = known(given(fields.next_element()?, 0)?)?;
        let header = match version {
            1 => fields.next_element()?.map(Versioned::One),
            _ => fields.next_element()?.map(Versioned::Two),
        };
        let (header, Arrays(arrays)) = (given(header, 1)?, given(fields.next_element()?, 2)?);
        Ok(Form { version, header, arrays, checksum: given(fields.next_element()?, 3)? })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<Self::Value, A::Error> {
        let (mut version, mut header, mut arrays, mut checksum) = (None, None, None, None);
        while let Some(field) = fields.next_key()? {
            let repeated = match field {
                Field::Version => version.replace(known(fields.next_value()?)?).is_some(),
                Field::Header => (header.replace(match version {
                    Some(1) => Versioned::One(fields.next_value()?),
                    Some(_) => Versioned::Two(fields.next_value()?),
                    // A format that reorders fields describes itself, so each version can be tried.
                    None => fields.next_value()?,
                }))
                .is_some(),
                Field::Arrays => arrays.replace(fields.next_value::<Arrays>()?.0).is_some(),
                Field::Checksum => checksum.replace(fields.next_value()?).is_some(),
            };
            if repeated {
                return Err(de::Error::duplicate_field(FIELDS[field as usize]));
            }
        }
        let (version, header) = (given(version, 0)?, given(header, 1)?);
        Ok(Form { version, header, arrays: given(arrays, 2)?, checksum: given(checksum, 3)? })
    }
}
