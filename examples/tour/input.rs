//! The tour's arguments and key file.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8};

pub fn parse_count(text: &OsStr) -> Result<u64, String> {
    match text.to_string_lossy().replace('_', "").parse::<f64>() {
        Ok(count) if count >= 1.0 && count.fract() == 0.0 => Ok(count as u64),
        _ => Err(format!("--keys must be a whole number, at least 1, but is {}", text.display())),
    }
}

/// The file's text without its byte order mark. UTF-16 becomes UTF-8; other bytes are kept.
pub fn read_text(path: &Path) -> Result<Vec<u8>, String> {
    let bytes = std::fs::read(path).map_err(|error| format!("{}: {error}", path.display()))?;
    let text = match Encoding::for_bom(&bytes) {
        None => bytes,
        Some((encoding, bom)) if encoding == UTF_8 => bytes[bom..].to_vec(),
        Some((encoding, _)) => encoding.decode(&bytes).0.into_owned().into_bytes(),
    };
    if text.contains(&0) {
        let cause = "has NUL bytes: it is binary, compressed, or UTF-16 without a byte order mark";
        return Err(format!("{} {cause}", path.display()));
    }
    Ok(text)
}

/// Each line once, without trailing white space, and no blank ones.
pub fn distinct_lines(text: &[u8]) -> Vec<&[u8]> {
    let mut seen = HashSet::new();
    text.split(|byte| matches!(byte, b'\n' | b'\r'))
        .map(<[u8]>::trim_ascii_end)
        .filter(|line| !line.is_empty() && seen.insert(*line))
        .collect()
}
