//! The ways in which one text can be made a key.

use self::Form::*;
use crate::key_type::{KeyType, parse_hex};
use crate::list::KeyValue;
use crate::timestamp::{Timestamp, TimestampStyle};

/// One way to make a key of a text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Text,
    Integer,
    /// `true` or `false`, which the library takes for 1 and 0.
    Boolean,
    Double,
    Float,
    /// The bytes that hexadecimal or a UUID spells.
    Bytes,
    /// The text `1001.0` for `1001`.
    WithFraction,
    WithoutFraction,
    LowerCase,
    UpperCase,
    WithNewline,
    WithoutNewline,
    /// An instant's key, or else its text in the candidate's `timestamp_style`.
    Instant,
}

impl Form {
    pub(super) const ALL: [Self; 13] = [
        Text,
        Integer,
        Boolean,
        Double,
        Float,
        Bytes,
        WithFraction,
        WithoutFraction,
        LowerCase,
        UpperCase,
        WithNewline,
        WithoutNewline,
        Instant,
    ];

    pub fn key_type(self) -> KeyType {
        match self {
            Integer | Boolean => KeyType::Int64,
            Double => KeyType::Double,
            Float => KeyType::Float,
            Bytes => KeyType::Hex,
            Instant => KeyType::Timestamp,
            _ => KeyType::Text,
        }
    }

    /// `None` if the text cannot take this form.
    pub(super) fn key<'a>(self, text: &'a [u8], buffer: &'a mut Vec<u8>) -> Option<KeyValue<'a>> {
        let digits = text.strip_prefix(b"-").unwrap_or(text);
        let is_numeric = digits.first().is_some_and(u8::is_ascii_digit);
        let is_whole = || is_numeric && digits.iter().all(u8::is_ascii_digit);
        *buffer = match self {
            Text => return Some(KeyValue::Bytes(text)),
            Integer | Double if is_numeric => {
                return self.key_type().key(text.strip_suffix(b".0").unwrap_or(text), buffer).ok();
            }
            Boolean if text.eq_ignore_ascii_case(b"true") => return Some(KeyValue::Signed(1)),
            Boolean if text.eq_ignore_ascii_case(b"false") => return Some(KeyValue::Signed(0)),
            Float if is_numeric && !is_whole() => return KeyType::Float.key(text, buffer).ok(),
            Instant if is_numeric => return KeyType::Timestamp.key(text, buffer).ok(),
            // Short hexadecimal can spell a real text key by chance, as `3a` spells `:`.
            Bytes if text.len() >= 8 && !is_whole() => parse_hex(text, buffer)?.to_vec(),
            WithFraction if is_whole() => [text, b".0"].concat(),
            WithoutFraction if is_numeric => text.strip_suffix(b".0")?.to_vec(),
            LowerCase if text.iter().any(u8::is_ascii_uppercase) => text.to_ascii_lowercase(),
            UpperCase if text.iter().any(u8::is_ascii_lowercase) => text.to_ascii_uppercase(),
            WithNewline if !text.ends_with(b"\n") => [text, b"\n"].concat(),
            WithoutNewline if text.ends_with(b"\n") => text.trim_ascii_end().to_vec(),
            _ => return None,
        };
        Some(KeyValue::Bytes(buffer))
    }
}

/// `None` if the text is no instant.
pub(super) fn restyled<'a>(
    text: &[u8],
    style: TimestampStyle,
    buffer: &'a mut Vec<u8>,
) -> Option<KeyValue<'a>> {
    Some(KeyValue::Bytes(Timestamp::parse(text)?.text_in(style, buffer)))
}

/// What CSV and JSON writers make of an instant with no zone, or in UTC.
pub(super) const WRITERS_STYLES: [TimestampStyle; 21] = [
    // pandas and DuckDB
    style(" ", 0, ""),
    style(" ", 0, "+00:00"),
    style(" ", 6, "+00:00"),
    style(" ", 0, "+00"),
    // pyarrow, for each unit
    style(" ", 3, ""),
    style(" ", 6, ""),
    style(" ", 9, ""),
    style(" ", 0, "Z"),
    style(" ", 3, "Z"),
    style(" ", 6, "Z"),
    style(" ", 9, "Z"),
    // polars, for each unit
    style("T", 3, ""),
    style("T", 6, ""),
    style("T", 9, ""),
    style("T", 3, "+0000"),
    style("T", 6, "+0000"),
    style("T", 9, "+0000"),
    // Python's `isoformat`, Go and JavaScript
    style("T", 0, ""),
    style("T", 0, "+00:00"),
    style("T", 0, "Z"),
    style("T", 3, "Z"),
];

const fn style(
    separator: &'static str,
    least_decimals: usize,
    zone: &'static str,
) -> TimestampStyle {
    TimestampStyle { separator, least_decimals, zone }
}
