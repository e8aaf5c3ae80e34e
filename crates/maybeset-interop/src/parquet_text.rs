//! From a value as it is written to the physical value that a Parquet column hashes.

use alloc::{borrow::Cow, vec::Vec};
use core::fmt;

use ::parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type};
use ::parquet::schema::types::ColumnDescriptor;
use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta};
use maybeset_core::{EncodedKey, Key};

#[derive(Clone, Copy, Debug)]
pub enum TextForm {
    Text,
    /// Bytes with no annotation, which older writers also use for text.
    Blob,
    Hex {
        bytes: usize,
    },
    Integer,
    Float,
    Double,
    /// With `bytes`, the unscaled value is big-endian in that many; without, an integer.
    Decimal {
        scale: usize,
        bytes: Option<usize>,
    },
    Date,
    Time {
        nanoseconds: i128,
    },
    Timestamp {
        nanoseconds: i128,
    },
    /// A type, by name, whose values cannot be read from text.
    Unknown(&'static str),
}

pub enum Physical<'a> {
    Bytes(Cow<'a, [u8]>),
    Integer(i128),
    Float(f64),
}

impl Key for Physical<'_> {
    fn encode<R>(&self, then: impl FnOnce(EncodedKey<'_>) -> R) -> R {
        match self {
            Self::Bytes(bytes) => bytes.encode(then),
            Self::Integer(integer) => integer.encode(then),
            Self::Float(float) => float.encode(then),
        }
    }
}

impl TextForm {
    pub fn of(column: &ColumnDescriptor) -> Self {
        let nanoseconds = |unit: &TimeUnit| match unit {
            TimeUnit::MILLIS => 1_000_000,
            TimeUnit::MICROS => 1_000,
            TimeUnit::NANOS => 1,
        };
        let (bytes, scale) =
            (column.type_length().max(0) as usize, column.type_scale().max(0) as usize);
        match (column.logical_type_ref(), column.converted_type(), column.physical_type()) {
            (Some(LogicalType::Time(time)), ..) => {
                Self::Time { nanoseconds: nanoseconds(&time.unit) }
            }
            (Some(LogicalType::Timestamp(time)), ..) => {
                Self::Timestamp { nanoseconds: nanoseconds(&time.unit) }
            }
            (_, ConvertedType::TIME_MILLIS, _) => Self::Time { nanoseconds: 1_000_000 },
            (_, ConvertedType::TIME_MICROS, _) => Self::Time { nanoseconds: 1_000 },
            (_, ConvertedType::TIMESTAMP_MILLIS, _) => Self::Timestamp { nanoseconds: 1_000_000 },
            (_, ConvertedType::TIMESTAMP_MICROS, _) => Self::Timestamp { nanoseconds: 1_000 },
            (_, ConvertedType::DATE, _) => Self::Date,
            (_, ConvertedType::DECIMAL, Type::INT32 | Type::INT64) => {
                Self::Decimal { scale, bytes: None }
            }
            (_, ConvertedType::DECIMAL, Type::FIXED_LEN_BYTE_ARRAY) if bytes <= 16 => {
                Self::Decimal { scale, bytes: Some(bytes) }
            }
            (_, ConvertedType::DECIMAL, _) => {
                Self::Unknown("DECIMAL in over 16 or a varying number of bytes")
            }
            (_, ConvertedType::INTERVAL, _) => Self::Unknown("INTERVAL"),
            (Some(LogicalType::Float16), ..) => Self::Unknown("FLOAT16"),
            (None | Some(LogicalType::Uuid), _, Type::FIXED_LEN_BYTE_ARRAY) => Self::Hex { bytes },
            (None, ConvertedType::NONE, Type::BYTE_ARRAY) => Self::Blob,
            (.., Type::BYTE_ARRAY) => Self::Text,
            (.., Type::INT32 | Type::INT64) => Self::Integer,
            (.., Type::FLOAT) => Self::Float,
            (.., Type::DOUBLE) => Self::Double,
            (.., Type::INT96) => Self::Unknown("INT96"),
            (.., Type::BOOLEAN) => Self::Unknown("BOOLEAN"),
            (.., Type::FIXED_LEN_BYTE_ARRAY) => Self::Unknown("an annotated FIXED_LEN_BYTE_ARRAY"),
        }
    }

    /// The bytes that `text` stands for in a column of blobs, if it has escapes.
    pub fn parse_escaped<'a>(self, text: &[u8]) -> Option<Physical<'a>> {
        let has_escapes = matches!(self, Self::Blob) && text.contains(&b'\\');
        has_escapes.then(|| unescaped(text)).flatten().map(|bytes| Physical::Bytes(bytes.into()))
    }

    pub fn parse(self, bytes: &[u8]) -> Option<Physical<'_>> {
        let text = || str::from_utf8(bytes).ok().map(str::trim);
        let in_units = |time: TimeDelta, unit: i128| {
            let all =
                i128::from(time.num_seconds()) * 1_000_000_000 + i128::from(time.subsec_nanos());
            (all % unit == 0).then_some(Physical::Integer(all / unit))
        };
        let epoch = DateTime::UNIX_EPOCH.naive_utc();
        match self {
            Self::Text | Self::Blob => Some(Physical::Bytes(bytes.into())),
            Self::Hex { bytes: len } => {
                let fits = |value: &Vec<u8>| value.len() == len;
                let value =
                    text().and_then(hex).filter(fits).or_else(|| unescaped(bytes).filter(fits));
                Some(Physical::Bytes(value?.into()))
            }
            Self::Integer => text()?.parse().ok().map(Physical::Integer),
            Self::Float => text()?.parse::<f32>().ok().map(|value| Physical::Float(value.into())),
            Self::Double => text()?.parse().ok().map(Physical::Float),
            Self::Decimal { scale, bytes } => unscaled(text()?, scale).map(|value| match bytes {
                Some(bytes) => Physical::Bytes(value.to_be_bytes()[16 - bytes..].to_vec().into()),
                None => Physical::Integer(value),
            }),
            Self::Date => {
                let days = (text()?.parse::<NaiveDate>().ok()? - epoch.date()).num_days();
                Some(Physical::Integer(days.into()))
            }
            Self::Time { nanoseconds } => {
                in_units(text()?.parse::<NaiveTime>().ok()? - NaiveTime::MIN, nanoseconds)
            }
            Self::Timestamp { nanoseconds } => in_units(timestamp(text()?)? - epoch, nanoseconds),
            Self::Unknown(_) => None,
        }
    }
}

fn hex(text: &str) -> Option<Vec<u8>> {
    let digits = text.strip_prefix("0x").unwrap_or(text).chars().filter(|&digit| digit != '-');
    let digits = digits.map(|digit| digit.to_digit(16)).collect::<Option<Vec<_>>>()?;
    let (pairs, []) = digits.as_chunks() else { return None };
    Some(pairs.iter().map(|[high, low]| (high * 16 + low) as u8).collect())
}

/// DuckDB prints a blob as ASCII, with `\xAB` for any other byte and for the backslash.
fn unescaped(mut text: &[u8]) -> Option<Vec<u8>> {
    let digit = |digit: u8| char::from(digit).to_digit(16);
    let mut bytes = Vec::new();
    loop {
        let (byte, rest) = match *text {
            [] => return Some(bytes),
            [b'\\', b'x', high, low, ref rest @ ..] => {
                ((digit(high)? * 16 + digit(low)?) as u8, rest)
            }
            [b'\\', ..] => return None,
            [byte, ref rest @ ..] => (byte, rest),
        };
        bytes.push(byte);
        text = rest;
    }
}

fn unscaled(text: &str, scale: usize) -> Option<i128> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let fraction = fraction.trim_end_matches('0');
    let missing = scale.checked_sub(fraction.len())?.try_into().ok()?;
    let digits = if whole.ends_with(|last: char| last.is_ascii_digit()) { "" } else { "0" };
    let value: i128 = [whole, digits, fraction]
        .concat()
        .parse()
        .ok()
        .filter(|_| text.contains(char::is_numeric))?;
    value.checked_mul(10i128.checked_pow(missing)?)
}

/// A time with an offset is converted to UTC, and one without is taken as it stands.
fn timestamp(text: &str) -> Option<NaiveDateTime> {
    let text = text.replacen('T', " ", 1);
    let with_offset = DateTime::parse_from_str(&text, "%F %T%.f%#z").map(|time| time.naive_utc());
    let date_alone = || Some(text.parse::<NaiveDate>().ok()?.into());
    with_offset.or(NaiveDateTime::parse_from_str(&text, "%F %T%.f")).ok().or_else(date_alone)
}

impl fmt::Display for TextForm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text | Self::Blob => f.write_str("text"),
            Self::Hex { bytes } => write!(f, "{bytes} bytes in hexadecimal"),
            Self::Integer => f.write_str("an integer"),
            Self::Float | Self::Double => f.write_str("a number"),
            Self::Decimal { scale, .. } => write!(f, "a number with at most {scale} decimals"),
            Self::Date => f.write_str("a date such as 2026-01-31"),
            Self::Time { .. } => f.write_str("a time such as 12:00:00, in the column's precision"),
            Self::Timestamp { .. } => {
                f.write_str("a time such as 2026-01-31 12:00:00, in the column's precision")
            }
            Self::Unknown(name) => write!(
                f,
                "readable, since the column's type is {name}, which has no text form here"
            ),
        }
    }
}
