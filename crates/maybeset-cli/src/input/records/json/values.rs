//! One level of a JSON value: its members, its items or its text.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

/// In the order of their names' bytes. Of two equal names the last counts.
pub type Members<'a> = BTreeMap<Cow<'a, [u8]>, &'a RawValue>;

pub fn members(object: &RawValue) -> serde_json::Result<Members<'_>> {
    serde_json::Deserializer::from_str(object.get()).deserialize_map(Object)
}

pub fn items(array: &RawValue) -> serde_json::Result<Vec<&RawValue>> {
    serde_json::from_str(array.get())
}

pub fn text(string: &RawValue) -> serde_json::Result<Cow<'_, [u8]>> {
    Unescaped.deserialize(&mut serde_json::Deserializer::from_str(string.get()))
}

struct Object;

impl<'de> Visitor<'de> for Object {
    type Value = Members<'de>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<Members<'de>, A::Error> {
        let mut members = Members::new();
        while let Some(name) = object.next_key_seed(Unescaped)? {
            members.insert(name, object.next_value()?);
        }
        Ok(members)
    }
}

/// A string as bytes, so that half of a surrogate pair, which crawls are full of, is no error.
pub struct Unescaped;

impl<'de> DeserializeSeed<'de> for Unescaped {
    type Value = Cow<'de, [u8]>;

    fn deserialize<D: Deserializer<'de>>(self, string: D) -> Result<Self::Value, D::Error> {
        string.deserialize_bytes(self)
    }
}

impl<'de> Visitor<'de> for Unescaped {
    type Value = Cow<'de, [u8]>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string")
    }

    fn visit_borrowed_bytes<E>(self, bytes: &'de [u8]) -> Result<Self::Value, E> {
        Ok(bytes.into())
    }

    fn visit_bytes<E>(self, bytes: &[u8]) -> Result<Self::Value, E> {
        Ok(bytes.to_vec().into())
    }
}
