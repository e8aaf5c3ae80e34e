//! Values that become strings in JSON and its kin, because a number would not survive there:
//! many parsers round integers above 2^53, and serde_json's may misread a float's last bit. Either
//! would fail the checksum.

use alloc::string::String;
use core::fmt::Display;

use serde::de::{Deserialize, Deserializer, Error};
use serde::ser::{Serialize, Serializer};

fn write<S: Serializer>(
    value: impl Serialize,
    text: impl Display,
    to: S,
) -> Result<S::Ok, S::Error> {
    if to.is_human_readable() { to.collect_str(&text) } else { value.serialize(to) }
}

fn read<'de, T, D>(from: D, parse: fn(&str) -> Option<T>) -> Result<T, D::Error>
where
    T: Deserialize<'de>,
    D: Deserializer<'de>,
{
    /// Inside a flattened or untagged type, serde calls even binary formats readable.
    #[derive(serde::Deserialize)]
    #[serde(untagged)]
    enum Either<T> {
        Text(String),
        Value(T),
    }

    if !from.is_human_readable() {
        return T::deserialize(from);
    }
    match Either::deserialize(from)? {
        Either::Text(text) => parse(&text).ok_or_else(|| D::Error::custom("a malformed number")),
        Either::Value(value) => Ok(value),
    }
}

pub mod float {
    use super::*;

    pub fn serialize<S: Serializer>(value: &f64, to: S) -> Result<S::Ok, S::Error> {
        write(value, format_args!("{value:?}"), to)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<f64, D::Error> {
        read(from, |text| text.parse().ok())
    }
}

pub mod integer {
    use super::*;

    pub fn serialize<S: Serializer>(integer: &u64, to: S) -> Result<S::Ok, S::Error> {
        write(integer, integer, to)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<u64, D::Error> {
        read(from, |text| text.parse().ok())
    }
}

pub mod secret {
    use super::*;

    pub fn serialize<S: Serializer>(secret: &[u8; 16], to: S) -> Result<S::Ok, S::Error> {
        write(secret, format_args!("{:032x}", u128::from_be_bytes(*secret)), to)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<[u8; 16], D::Error> {
        read(from, |text| u128::from_str_radix(text, 16).ok().map(u128::to_be_bytes))
    }
}
