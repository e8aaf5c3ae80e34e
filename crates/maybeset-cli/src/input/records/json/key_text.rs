//! The key of a JSON value. Stored filters depend on it, and `docs/format.md` specifies it.

use serde_json::value::RawValue;

use super::values;

/// A record, and the copy of it that the parser reads, whose values are in the same positions.
#[derive(Clone, Copy)]
pub struct Record<'a> {
    pub written: &'a [u8],
    pub parsed: &'a [u8],
}

impl<'a> Record<'a> {
    /// A string is its text, and any other value its compact JSON.
    pub fn append_key(self, value: &RawValue, key: &mut Vec<u8>) -> serde_json::Result<()> {
        if value.get().starts_with('"') {
            key.extend_from_slice(&values::text(value)?);
            return Ok(());
        }
        self.append_json(value, key)
    }

    /// With no white space, members in the order of their names, and only the escapes that JSON needs.
    fn append_json(self, value: &RawValue, key: &mut Vec<u8>) -> serde_json::Result<()> {
        match value.get().as_bytes() {
            [b'"', ..] => append_quoted(&values::text(value)?, key),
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
                    append_quoted(&name, key);
                    key.push(b':');
                    self.append_json(member, key)?;
                }
                key.push(b'}');
            }
            scalar => key.extend_from_slice(self.as_written(scalar)),
        }
        Ok(())
    }

    /// `value` is a part of `parsed`.
    fn as_written(self, value: &[u8]) -> &'a [u8] {
        let start = value.as_ptr().addr() - self.parsed.as_ptr().addr();
        &self.written[start..start + value.len()]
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
