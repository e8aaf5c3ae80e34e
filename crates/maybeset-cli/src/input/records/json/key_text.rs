//! The key of a JSON value. Stored filters depend on it, and `docs/format.md` specifies it.

use std::borrow::Cow;

use serde_json::value::RawValue;

use super::long_string::LongString;
use super::values;

/// A record, and the copy of it that the parser reads, whose values are in the same positions.
#[derive(Clone, Copy)]
pub struct Record<'a> {
    pub written: &'a [u8],
    pub parsed: &'a [u8],
    /// The string that has been taken out of both.
    pub lifted: Option<&'a LongString>,
}

impl<'a> Record<'a> {
    /// A string is its text, and any other value its compact JSON.
    #[inline]
    pub fn append_key(self, value: &RawValue, key: &mut Vec<u8>) -> serde_json::Result<()> {
        if value.get().starts_with('"') {
            key.extend_from_slice(&self.text(value)?);
            return Ok(());
        }
        self.append_json(value, key)
    }

    /// With no white space, members in the order of their names, and only the escapes that JSON needs.
    fn append_json(self, value: &RawValue, key: &mut Vec<u8>) -> serde_json::Result<()> {
        match value.get().as_bytes() {
            [b'"', ..] => append_quoted(&self.text(value)?, key),
            [b'[', ..] => {
                key.push(b'[');
                for (index, item) in values::items(value)?.into_iter().enumerate() {
                    if index > 0 {
                        key.push(b',');
                    }
                    self.append_json(item, key)?;
                }
                key.push(b']');
            }
            [b'{', ..] => {
                key.push(b'{');
                for (index, (name, member)) in values::members(value)?.into_iter().enumerate() {
                    if index > 0 {
                        key.push(b',');
                    }
                    append_quoted(&name.0, key);
                    key.push(b':');
                    self.append_json(member, key)?;
                }
                key.push(b'}');
            }
            scalar => key.extend_from_slice(&self.written[self.start_of(value)..][..scalar.len()]),
        }
        Ok(())
    }

    #[inline]
    fn text(self, string: &'a RawValue) -> serde_json::Result<Cow<'a, [u8]>> {
        match (self.lifted, string.get().as_bytes()) {
            (Some(long), _) if long.start == self.start_of(string) => Ok(Cow::from(&long.text)),
            (_, [b'"', plain @ .., b'"']) if !plain.contains(&b'\\') => Ok(plain.into()),
            _ => values::text(string),
        }
    }

    /// `value` is a part of `parsed`.
    fn start_of(self, value: &RawValue) -> usize {
        value.get().as_ptr().addr() - self.parsed.as_ptr().addr()
    }
}

fn append_quoted(text: &[u8], key: &mut Vec<u8>) {
    key.push(b'"');
    for &byte in text {
        match byte {
            b'"' | b'\\' => key.extend([b'\\', byte]),
            0x08 => key.extend(br"\b"),
            b'\t' => key.extend(br"\t"),
            b'\n' => key.extend(br"\n"),
            0x0c => key.extend(br"\f"),
            b'\r' => key.extend(br"\r"),
            ..b' ' => key.extend(format!("\\u{byte:04x}").bytes()),
            _ => key.push(byte),
        }
    }
    key.push(b'"');
}
