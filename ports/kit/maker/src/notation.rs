//! The fields of a request. A malformed one is a mistake in the kit, and panics.

use std::fmt::{Debug, Write};
use std::str::FromStr;

use maybeset::KeyHasher;
use maybeset_frontend::parse_hex;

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

pub fn read_hex(digits: &str) -> Vec<u8> {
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
