//! One level of a JSON value: its members, its items or its text.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde_json::value::RawValue;

/// A string as bytes, so that half of a surrogate pair, which crawls are full of, is no error.
#[derive(serde::Deserialize, PartialEq, Eq, PartialOrd, Ord)]
#[serde(transparent)]
pub struct Text<'a>(#[serde(borrow)] pub Cow<'a, [u8]>);

/// In the order of their names' bytes. Of two equal names the last counts.
pub fn members(object: &RawValue) -> serde_json::Result<BTreeMap<Text<'_>, &RawValue>> {
    serde_json::from_str(object.get())
}

pub fn items(array: &RawValue) -> serde_json::Result<Vec<&RawValue>> {
    serde_json::from_str(array.get())
}

pub fn text(string: &RawValue) -> serde_json::Result<Cow<'_, [u8]>> {
    serde_json::from_str(string.get()).map(|Text(text)| text)
}
