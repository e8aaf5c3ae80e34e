//! The keys in a request, and the bytes that a label makes of them.

use std::net::IpAddr;

use chrono::{DateTime, Datelike, Timelike};
use maybeset::{Error, Key};
use maybeset_frontend::{KeyType, frame};

use crate::notation::{number, read_double, read_hex};

pub const SECONDS_PER_DAY: i64 = 86_400;

fn read_range(bounds: &str) -> std::ops::Range<i64> {
    let (start, end) = bounds.split_once(':').expect("two bounds");
    number(start)..number(end)
}

/// A key as a caller gives it, before a label converts it.
pub enum Value {
    Text(String),
    Bytes(Vec<u8>),
    Integer(i128),
    /// An integer from 2^127 up.
    Widest(u128),
    Float(f64),
    Instant {
        seconds: i64,
        nanos: u32,
    },
    Uuid(Vec<u8>),
    Address(IpAddr),
    Null,
    Tuple(Vec<Value>),
}

impl Value {
    pub fn read(field: &str) -> Self {
        Self::next(&mut field.split(' ')).expect("a key")
    }

    /// The keys of a field that may be a run.
    pub fn read_many(field: &str) -> Vec<Self> {
        match field.split_once(':') {
            Some(("ints", bounds)) => read_range(bounds).map(|n| Self::Integer(n.into())).collect(),
            Some(("texts", bounds)) => {
                read_range(bounds).map(|n| Self::Text(format!("key-{n}"))).collect()
            }
            _ => vec![Self::read(field)],
        }
    }

    /// `None` at the end of a tuple.
    fn next<'a>(tokens: &mut impl Iterator<Item = &'a str>) -> Option<Self> {
        let token = tokens.next().expect("the rest of a key");
        Some(match token.split_once(':').unwrap_or((token, "")) {
            (")", _) => return None,
            ("(", _) => Self::Tuple(std::iter::from_fn(|| Self::next(tokens)).collect()),
            ("none", _) => Self::Null,
            ("t", digits) => Self::Text(String::from_utf8(read_hex(digits)).expect("UTF-8")),
            ("b", digits) => Self::Bytes(read_hex(digits)),
            ("i", digits) => {
                digits.parse().map_or_else(|_| Self::Widest(number(digits)), Self::Integer)
            }
            ("f", digits) => Self::Float(read_double(digits)),
            ("bool", digit) => Self::Integer(number(digit)),
            ("time", time) => {
                let (seconds, nanos) = time.split_once(':').expect("seconds and nanoseconds");
                Self::Instant { seconds: number(seconds), nanos: number(nanos) }
            }
            ("date", days) => {
                Self::Instant { seconds: number::<i64>(days) * SECONDS_PER_DAY, nanos: 0 }
            }
            ("uuid", digits) => Self::Uuid(read_hex(digits)),
            ("ip", digits) => Self::Address(read_address(digits)),
            ("pattern", len) => {
                Self::Bytes((0..number::<u64>(len)).map(|i| ((31 * i + 7) % 251) as u8).collect())
            }
            ("chars", bounds) => Self::Text(
                read_range(bounds).filter_map(|code| char::from_u32(code as u32)).collect(),
            ),
            _ => panic!("{token:?} is no key"),
        })
    }

    /// The key's bytes under a label, by the rules of the Python package when it allows floats.
    pub fn encode(&self, label: Option<&str>) -> Result<Vec<u8>, Error> {
        let key_type = label.map_or(Some(KeyType::Text), KeyType::from_label);
        let wants_floats = matches!(key_type, Some(KeyType::Float | KeyType::Double));
        match *self {
            Self::Text(ref text) => encode_text(text.as_bytes(), key_type),
            Self::Bytes(ref bytes) => match key_type {
                None | Some(KeyType::Hex) => Ok(bytes.clone()),
                _ => encode_text(bytes, key_type),
            },
            Self::Integer(integer) if wants_floats => encode_float(integer as f64, key_type),
            Self::Widest(integer) if wants_floats => encode_float(integer as f64, key_type),
            Self::Integer(integer) => Ok(bytes_of(integer)),
            Self::Widest(integer) => Ok(bytes_of(integer)),
            Self::Float(float) => encode_float(float, key_type),
            Self::Instant { seconds, nanos } => {
                encode_text(instant_text(seconds, nanos)?.as_bytes(), key_type)
            }
            Self::Uuid(ref bytes) => Ok(bytes.clone()),
            Self::Address(address) => Ok(bytes_of(address)),
            Self::Null => Ok(bytes_of(None::<u8>)),
            Self::Tuple(ref parts) => {
                let mut tuple = Vec::new();
                for part in parts {
                    frame(part.encode(label)?, &mut tuple);
                }
                Ok(tuple)
            }
        }
    }
}

fn bytes_of(key: impl Key) -> Vec<u8> {
    key.encode(|key| key.with_bytes(<[u8]>::to_vec))
}

fn encode_text(text: &[u8], key_type: Option<KeyType>) -> Result<Vec<u8>, Error> {
    let key_type = key_type.ok_or_else(|| Error::Unsupported("the label".into()))?;
    key_type.key(text, &mut Vec::new()).map(bytes_of).map_err(|why| Error::InvalidKey(why.into()))
}

fn encode_float(float: f64, key_type: Option<KeyType>) -> Result<Vec<u8>, Error> {
    let is_exact_integer = float.fract() == 0.0 && float.abs() < (1u64 << 53) as f64;
    match key_type {
        Some(KeyType::Float) => Ok(bytes_of(float as f32)),
        Some(KeyType::Int32 | KeyType::Int64) if is_exact_integer => Ok(bytes_of(float as i64)),
        Some(KeyType::Int32 | KeyType::Int64) => Err(Error::InvalidKey("an integer".into())),
        _ => Ok(bytes_of(float)),
    }
}

fn read_address(digits: &str) -> IpAddr {
    let octets = read_hex(digits);
    match <[u8; 4]>::try_from(&octets[..]) {
        Ok(version_4) => version_4.into(),
        Err(_) => <[u8; 16]>::try_from(octets).expect("4 or 16 octets").into(),
    }
}

/// The text whose key is that of an instant.
fn instant_text(seconds: i64, nanos: u32) -> Result<String, Error> {
    let time = DateTime::from_timestamp(seconds, nanos);
    let time = time.ok_or_else(|| Error::InvalidKey("the year".into()))?;
    let sign = if time.year() < 0 { "-" } else { "" };
    let mut text = format!("{sign}{:04}-{:02}-{:02}", time.year().abs(), time.month(), time.day());
    if time.num_seconds_from_midnight() > 0 || nanos > 0 {
        text += &format!(" {:02}:{:02}:{:02}", time.hour(), time.minute(), time.second());
    }
    if nanos > 0 {
        text += format!(".{nanos:09}").trim_end_matches('0');
    }
    Ok(text)
}
