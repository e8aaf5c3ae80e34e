//! A filter's bytes inside JSON, for the driver. serde would hide which error a bad message has.

use base64::prelude::*;
use maybeset::Error;

pub fn wrap(file: &[u8]) -> String {
    serde_json::json!({ "seen": BASE64_STANDARD.encode(file) }).to_string()
}

pub fn unwrap(message: &str) -> Result<Vec<u8>, Error> {
    let message: serde_json::Value = serde_json::from_str(message).expect("JSON");
    let text = message["seen"].as_str().ok_or(Error::NotAFilter)?;
    BASE64_STANDARD.decode(text).map_err(|_| Error::NotAFilter)
}
