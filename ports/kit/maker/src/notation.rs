//! The fields of a request. A malformed one is a mistake in the kit, and panics.

use std::fmt::{Debug, Write};
use std::str::FromStr;

use maybeset::{Error, Key, KeyHasher};
use maybeset_frontend::{KeyType, frame, parse_hex};

pub fn hex(bytes: &[u8]) -> String {
    let mut digits = String::with_capacity(2 * bytes.len());
    bytes.iter().for_each(|byte| write!(digits, "{byte:02x}").expect("a string can grow"));
    digits
}

pub fn bytes(bytes: &[u8]) -> String {
    format!("b:{}", hex(bytes))
}

pub fn text(text: &str) -> String {
    format!("t:{}", hex(text.as_bytes()))
}

pub fn float(value: f64) -> String {
    format!("f:{}", double(value))
}

pub fn double(value: f64) -> String {
    format!("{:016x}", value.to_bits())
}

pub fn number<T: FromStr<Err: Debug>>(field: &str) -> T {
    field.parse().unwrap_or_else(|error| panic!("{field:?} is no number: {error:?}"))
}

fn read_hex(digits: &str) -> Vec<u8> {
    parse_hex(digits.as_bytes(), &mut Vec::new()).expect("hexadecimal digits").to_vec()
}

fn read_word(digits: &str) -> u64 {
    u64::from_str_radix(digits, 16).expect("16 hexadecimal digits")
}

pub fn read_double(field: &str) -> f64 {
    f64::from_bits(read_word(field))
}

pub fn read_file(field: &str) -> Vec<u8> {
    match field.strip_prefix('@') {
        Some(path) => std::fs::read(path).unwrap_or_else(|error| panic!("{path}: {error}")),
        None => read_hex(field.strip_prefix("b:").expect("a path or bytes")),
    }
}

pub fn read_hasher(field: &str) -> KeyHasher {
    match field.split_once(':') {
        Some(("xxh3", seed)) => KeyHasher::seeded(read_word(seed)),
        Some(("siphash13", secret)) => {
            KeyHasher::keyed(read_hex(secret).try_into().expect("a secret of 16 bytes"))
        }
        None if field == "quick" => KeyHasher::quick(),
        _ => panic!("{field:?} is no hasher"),
    }
}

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
        let spelling = label.map_or(Some(KeyType::Text), KeyType::from_label);
        let wants_floats = matches!(spelling, Some(KeyType::Float | KeyType::Double));
        match *self {
            Self::Text(ref text) => spell(text.as_bytes(), spelling),
            Self::Bytes(ref bytes) => match spelling {
                None | Some(KeyType::Hex) => Ok(bytes.clone()),
                _ => spell(bytes, spelling),
            },
            Self::Integer(integer) if wants_floats => encode_float(integer as f64, spelling),
            Self::Widest(integer) if wants_floats => encode_float(integer as f64, spelling),
            Self::Integer(integer) => Ok(bytes_of(integer)),
            Self::Widest(integer) => Ok(bytes_of(integer)),
            Self::Float(float) => encode_float(float, spelling),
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

fn spell(text: &[u8], spelling: Option<KeyType>) -> Result<Vec<u8>, Error> {
    let spelling = spelling.ok_or_else(|| Error::Unsupported("the label".into()))?;
    spelling.key(text, &mut Vec::new()).map(bytes_of).map_err(|why| Error::InvalidKey(why.into()))
}

fn encode_float(float: f64, spelling: Option<KeyType>) -> Result<Vec<u8>, Error> {
    let is_exact_integer = float.fract() == 0.0 && float.abs() < (1u64 << 53) as f64;
    match spelling {
        Some(KeyType::Float) => Ok(bytes_of(float as f32)),
        Some(KeyType::Int32 | KeyType::Int64) if is_exact_integer => Ok(bytes_of(float as i64)),
        Some(KeyType::Int32 | KeyType::Int64) => Err(Error::InvalidKey("an integer".into())),
        _ => Ok(bytes_of(float)),
    }
}
