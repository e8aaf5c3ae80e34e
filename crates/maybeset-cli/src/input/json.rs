//! Choosing fields from a JSON record, without building it.

use std::borrow::Cow;
use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::fields::place;
use super::records::Cells;

const DEEPEST: usize = 128;

pub fn choose(record: &[u8], paths: &[String], cells: &mut Cells) -> Result<(), String> {
    if is_too_deep(record) {
        return Err(format!("the JSON is nested more than {DEEPEST} deep"));
    }
    let describe = |error| describe(error, record);
    for path in paths {
        let value = find(record, path).map_err(describe)?.map_or("null", RawValue::get);
        match value.as_bytes() {
            b"null" => cells.push(b""),
            [b'{' | b'[', ..] => {
                return Err(format!("{path} is an object or an array, not a value"));
            }
            [b'"', text @ .., b'"'] if !text.contains(&b'\\') => cells.push(text),
            [b'"', ..] => {
                let mut parser = serde_json::Deserializer::from_str(value);
                cells.push(&Unescaped.deserialize(&mut parser).map_err(describe)?);
            }
            as_spelled => cells.push(as_spelled),
        }
    }
    Ok(())
}

/// A record's contents are not shown: they may be passwords.
fn describe(error: serde_json::Error, record: &[u8]) -> String {
    if str::from_utf8(record).is_err() {
        return "the JSON is not UTF-8; --encoding can name its code page".into();
    }
    if error.is_eof() {
        return "not JSON: the line ends inside a value. Each line must be a whole record; \
                `jq -c '.[]'` makes such lines from an array"
            .into();
    }
    let message = error.to_string();
    match message.rsplit_once(" at line ") {
        Some((fault, _)) if !error.is_data() => {
            format!("not JSON: {fault} at column {}", error.column())
        }
        _ => "not a JSON object or array".into(),
    }
}

/// The parser skips values of any depth, so the limit is kept here.
fn is_too_deep(record: &[u8]) -> bool {
    if record.len() <= DEEPEST || memchr::memchr2_iter(b'[', b'{', record).nth(DEEPEST).is_none() {
        return false;
    }
    let (mut depth, mut in_string, mut escaped) = (0usize, false, false);
    record.iter().any(|&byte| {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = true,
            b'"' => in_string = !in_string,
            b'[' | b'{' if !in_string => depth += 1,
            b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth > DEEPEST
    })
}

type Found<'a> = Option<&'a RawValue>;

fn find<'a>(json: &'a [u8], path: &str) -> serde_json::Result<Found<'a>> {
    let mut parser = serde_json::Deserializer::from_slice(json);
    let found = parser.deserialize_any(Path(path))?;
    parser.end().map(|()| found)
}

/// The value at `path` below `value`, which has been parsed once and so cannot be malformed.
fn below<'a>(value: &'a RawValue, path: &str) -> Found<'a> {
    find(value.get().as_bytes(), path).ok().flatten()
}

struct Path<'a>(&'a str);

impl<'de> Visitor<'de> for Path<'_> {
    type Value = Found<'de>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object or an array")
    }

    /// A name with dots in it comes before a path, and of two equal names the last counts.
    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<Found<'de>, A::Error> {
        let (mut named, mut nested) = (None, None);
        while let Some(name) = members.next_key_seed(Unescaped)? {
            match self.0.as_bytes().strip_prefix(&*name) {
                Some([]) => named = Some(members.next_value()?),
                Some([b'.', ..]) => {
                    nested = below(members.next_value()?, &self.0[name.len() + 1..]).or(nested)
                }
                _ => _ = members.next_value::<IgnoredAny>()?,
            }
        }
        Ok(named.or(nested))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Found<'de>, A::Error> {
        let (step, rest) =
            self.0.split_once('.').map_or((self.0, None), |(step, rest)| (step, Some(rest)));
        let (mut found, mut index) = (None, 0);
        while let Some(item) = items.next_element()? {
            if place(step) == Some(index) {
                found = rest.map_or(Some(item), |rest| below(item, rest));
            }
            index += 1;
        }
        Ok(found)
    }
}

/// A string as bytes, so that half of a surrogate pair, which crawls are full of, is no error.
struct Unescaped;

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
