//! How text becomes a key, as a filter's key label says.

use caseless::Caseless;

use crate::list::KeyValue;
use crate::timestamp::Timestamp;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum KeyType {
    #[default]
    Text,
    FoldedText,
    Hex,
    Int64,
    Int32,
    Float,
    Double,
    Timestamp,
}

impl KeyType {
    /// In the order of the cases.
    pub const ALL: [Self; 8] = [
        Self::Text,
        Self::FoldedText,
        Self::Hex,
        Self::Int64,
        Self::Int32,
        Self::Float,
        Self::Double,
        Self::Timestamp,
    ];

    pub fn from_label(label: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|key_type| key_type.label() == label)
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::FoldedText => "text,fold-case",
            Self::Hex => "hex",
            Self::Int64 => "int64",
            Self::Int32 => "int32",
            Self::Float => "float",
            Self::Double => "double",
            Self::Timestamp => "timestamp",
        }
    }

    #[inline]
    pub fn is_text(self) -> bool {
        matches!(self, Self::Text | Self::FoldedText)
    }

    /// The key that `text` stands for, or what the text should have been.
    #[inline]
    pub fn key<'a>(
        self,
        text: &'a [u8],
        buffer: &'a mut Vec<u8>,
    ) -> Result<KeyValue<'a>, &'static str> {
        let integer = |min: i128, max: i128| {
            let value = number(text).filter(|value| (min..=max).contains(value))?;
            Some(KeyValue::Signed(value as i64))
        };
        match self {
            Self::Text => Ok(KeyValue::Bytes(text)),
            Self::FoldedText => Ok(KeyValue::Bytes(fold_case(text, buffer))),
            Self::Hex => {
                parse_hex(text, buffer).map(KeyValue::Bytes).ok_or("whole bytes in hexadecimal")
            }
            Self::Int64 => integer(i64::MIN.into(), u64::MAX.into()).ok_or("a 64-bit integer"),
            Self::Int32 => integer(i32::MIN.into(), u32::MAX.into()).ok_or("a 32-bit integer"),
            Self::Float => {
                number::<f32>(text).map(|value| KeyValue::Float(value.into())).ok_or("a number")
            }
            Self::Double => number(text).map(KeyValue::Float).ok_or("a number"),
            Self::Timestamp => match Timestamp::parse(text) {
                Some(timestamp) => Ok(KeyValue::Bytes(timestamp.key(buffer))),
                None => Err("a date or an instant like 2026-01-31 or 2026-01-31T09:30:00+01:00"),
            },
        }
    }
}

fn number<T: std::str::FromStr>(text: &[u8]) -> Option<T> {
    str::from_utf8(text.trim_ascii()).ok()?.parse().ok()
}

/// Unicode's full case folding. Bytes that are not UTF-8 stay as they are.
pub fn fold_case<'a>(text: &[u8], buffer: &'a mut Vec<u8>) -> &'a [u8] {
    buffer.clear();
    if text.is_ascii() {
        buffer.extend(text.iter().map(u8::to_ascii_lowercase));
        return buffer;
    }
    for chunk in text.utf8_chunks() {
        for folded in chunk.valid().chars().default_case_fold() {
            buffer.extend_from_slice(folded.encode_utf8(&mut [0; 4]).as_bytes());
        }
        buffer.extend_from_slice(chunk.invalid());
    }
    buffer
}

/// Decodes digits of either case, after an optional `0x`. A dash may come between two bytes.
pub fn parse_hex<'a>(text: &[u8], buffer: &'a mut Vec<u8>) -> Option<&'a [u8]> {
    let text = text.trim_ascii();
    let mut digits = text.strip_prefix(b"0x").or(text.strip_prefix(b"0X")).unwrap_or(text);
    let value = |digit: u8| char::from(digit).to_digit(16);
    buffer.clear();
    while let [high, low, rest @ ..] = digits {
        buffer.push((value(*high)? * 16 + value(*low)?) as u8);
        digits = rest.strip_prefix(b"-").filter(|rest| !rest.is_empty()).unwrap_or(rest);
    }
    digits.is_empty().then_some(buffer)
}
