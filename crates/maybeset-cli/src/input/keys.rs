//! How a line becomes a key.

use std::path::Path;

use maybeset::interop::{self, KeyEncoding};
use maybeset::{EncodedKey, Key};

use super::lines::Lines;
use crate::report::{self, Outcome, fail};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum KeyType {
    /// The line itself, as the library's strings
    Text,
    /// Bytes in hexadecimal, as the library's byte slices
    Hex,
    /// A decimal integer, as the library's integers of any width
    Int64,
    /// The same, but 4 bytes wide in Parquet and Guava
    Int32,
    /// A 32-bit float
    Float,
    /// A 64-bit float
    Double,
    /// Text for Guava's unencodedCharsFunnel
    Utf16,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Prehash {
    Xxhash64,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
pub struct KeyOptions {
    /// How a line becomes a key. No filter records this, so give it every time [default: text]
    #[arg(long, value_name = "TYPE")]
    key_type: Option<KeyType>,
    /// For a Spark filter of xxhash64(column)
    #[arg(long, value_name = "HASH")]
    prehash: Option<Prehash>,
}

#[derive(Clone, Copy)]
pub enum LineKey<'a> {
    Bytes(&'a [u8]),
    Integer(i64),
    Float(f64),
}

impl Key for LineKey<'_> {
    #[inline(always)]
    fn encode<R>(&self, then: impl FnOnce(EncodedKey<'_>) -> R) -> R {
        match self {
            Self::Bytes(bytes) => bytes.encode(then),
            Self::Integer(integer) => integer.encode(then),
            Self::Float(float) => float.encode(then),
        }
    }
}

impl KeyOptions {
    pub fn foreign_encoding(&self) -> KeyEncoding {
        let key_type = match self.key_type.unwrap_or(KeyType::Text) {
            KeyType::Text => interop::KeyType::Text,
            KeyType::Hex => interop::KeyType::Bytes,
            KeyType::Int64 => interop::KeyType::Int64,
            KeyType::Int32 => interop::KeyType::Int32,
            KeyType::Float => interop::KeyType::Float,
            KeyType::Double => interop::KeyType::Double,
            KeyType::Utf16 => interop::KeyType::Utf16,
        };
        if self.prehash.is_some() { key_type.xxhash64() } else { key_type.into() }
    }

    /// Refuses options that the filter at `path` has no use for, and owns up to a guess.
    pub fn suit(&self, path: &Path, is_native: bool) -> Outcome {
        let name = path.display();
        if is_native && self.prehash.is_some() {
            return fail(format_args!("{name}: --prehash is only for Spark filters"));
        } else if is_native && self.key_type == Some(KeyType::Utf16) {
            return fail(format_args!(
                "{name}: --key-type utf16 is only for Guava filters; --encoding reads UTF-16 input"
            ));
        } else if !is_native && self.key_type.is_none() {
            report::say(format_args!(
                "{name}: this format does not record its key type, so text is assumed; \
                 --key-type says otherwise"
            ));
        }
        Ok(())
    }

    /// The keys of the lines up to the first that does not parse, and what is wrong with that one.
    pub(super) fn parse<'a>(
        &self,
        lines: &Lines<'a>,
        scratch: &'a mut Vec<u8>,
    ) -> (Vec<LineKey<'a>>, Result<(), String>) {
        let integer = |min: i128, max: i128| {
            move |text| {
                let value = number(text).filter(|value| (min..=max).contains(value))?;
                Some(LineKey::Integer(value as i64))
            }
        };
        match self.key_type.unwrap_or(KeyType::Text) {
            KeyType::Text | KeyType::Utf16 => (lines.iter().map(LineKey::Bytes).collect(), Ok(())),
            KeyType::Hex => {
                scratch.resize(lines.iter().map(|line| line.len() / 2).sum(), 0);
                let mut unused = &mut scratch[..];
                parse_each(lines, "whole bytes in hexadecimal", |text| {
                    parse_hex(text, unused.split_off_mut(..text.len() / 2)?).map(LineKey::Bytes)
                })
            }
            KeyType::Int64 => {
                parse_each(lines, "a 64-bit integer", integer(i64::MIN.into(), u64::MAX.into()))
            }
            KeyType::Int32 => {
                parse_each(lines, "a 32-bit integer", integer(i32::MIN.into(), u32::MAX.into()))
            }
            KeyType::Float => parse_each(lines, "a number", |text| {
                Some(LineKey::Float(number::<f32>(text)?.into()))
            }),
            KeyType::Double => {
                parse_each(lines, "a number", |text| number(text).map(LineKey::Float))
            }
        }
    }
}

fn parse_each<'a>(
    lines: &Lines<'a>,
    expected: &str,
    parse: impl FnMut(&'a [u8]) -> Option<LineKey<'a>>,
) -> (Vec<LineKey<'a>>, Result<(), String>) {
    let keys: Vec<_> = lines.iter().map_while(parse).collect();
    // The line is not shown: it may be a password.
    let bad = lines.number(keys.len()).map(|number| format!("line {number} is not {expected}"));
    (keys, bad.map_or(Ok(()), Err))
}

fn number<T: std::str::FromStr>(text: &[u8]) -> Option<T> {
    str::from_utf8(text.trim_ascii()).ok()?.parse().ok()
}

/// Decodes digits of either case, after an optional `0x`, into the start of `buffer`.
pub fn parse_hex<'a>(text: &[u8], buffer: &'a mut [u8]) -> Option<&'a [u8]> {
    let text = text.trim_ascii();
    let digits = text.strip_prefix(b"0x").or(text.strip_prefix(b"0X")).unwrap_or(text);
    let (pairs, []) = digits.as_chunks() else { return None };
    let bytes = buffer.get_mut(..pairs.len())?;
    let value = |digit: u8| char::from(digit).to_digit(16);
    for (byte, &[high, low]) in bytes.iter_mut().zip(pairs) {
        *byte = (value(high)? * 16 + value(low)?) as u8;
    }
    Some(bytes)
}
