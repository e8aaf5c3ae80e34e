//! Reading a record's long string, such as a document's text, in one pass.
//!
//! The parser would go over it once to find its end and again to unescape it. So it is lifted out,
//! and the parser gets only the rest. A string that is faulty or odd is left in for the parser.

use encoding_rs::Encoding;
use wide::u8x32;

const SHORTEST: usize = 128;
/// This bounds the work that is wasted on a record of many short strings.
const MOST_TRIED: usize = 16;

/// Its buffers serve one record after another.
#[derive(Default)]
pub struct LongString {
    pub text: Vec<u8>,
    /// The record with `""` in the string's place, which is `start`.
    pub rest: Vec<u8>,
    pub start: usize,
}

impl LongString {
    /// Takes the first long string out of `record`, if it is a value.
    pub fn lift(&mut self, record: &[u8]) -> Option<&Self> {
        let mut after = record;
        for _ in 0..MOST_TRIED {
            if after.len() < SHORTEST {
                break;
            }
            let string = &after[memchr::memchr(b'"', after)?..];
            self.text.clear();
            after = unescape(&string[1..], &mut self.text)?;
            if self.text.len() >= SHORTEST && !after.trim_ascii_start().starts_with(b":") {
                self.start = record.len() - string.len();
                self.rest.clear();
                for part in [&record[..self.start], b"\"\"", after] {
                    self.rest.extend_from_slice(part);
                }
                return (Encoding::utf8_valid_up_to(&self.text) == self.text.len()).then_some(self);
            }
        }
        None
    }
}

/// Appends the text up to the closing quote, and gives what follows that.
fn unescape<'a>(mut string: &'a [u8], text: &mut Vec<u8>) -> Option<&'a [u8]> {
    loop {
        string = match copy_plain(string, text) {
            [b'"', rest @ ..] => return Some(rest),
            [b'\\', b'u', rest @ ..] => {
                let (letter, rest) = code_point(rest)?;
                text.extend(letter.encode_utf8(&mut [0; 4]).bytes());
                rest
            }
            [b'\\', escape, rest @ ..] => {
                let at = br#"n"\/trbf"#.iter().position(|known| known == escape)?;
                text.push(b"\n\"\\/\t\r\x08\x0c"[at]);
                rest
            }
            _ => return None,
        };
    }
}

/// Appends the bytes before the first quote, backslash or control code, and gives the others.
#[inline]
fn copy_plain<'a>(mut string: &'a [u8], text: &mut Vec<u8>) -> &'a [u8] {
    while let Some((chunk, rest)) = string.split_first_chunk() {
        let bytes = u8x32::from_array(*chunk);
        let all = u8x32::splat;
        let is_control = bytes.min(all(b' ' - 1)).simd_eq(bytes);
        let stops =
            (bytes.simd_eq(all(b'"')) | bytes.simd_eq(all(b'\\')) | is_control).to_bitmask();
        // A copy of fixed size needs no call, so it is quicker to take too much and give some back.
        text.extend_from_slice(chunk);
        if stops != 0 {
            let plain = stops.trailing_zeros() as usize;
            text.truncate(text.len() - chunk.len() + plain);
            return &string[plain..];
        }
        string = rest;
    }
    let plain = string.iter().take_while(|byte| !matches!(byte, b'"' | b'\\' | ..b' ')).count();
    text.extend_from_slice(&string[..plain]);
    &string[plain..]
}

/// The character after a `\u`, which may be a surrogate pair, and what follows it.
fn code_point(digits: &[u8]) -> Option<(char, &[u8])> {
    let unit = |digits: &[u8]| {
        let add = |unit: u16, &digit| Some(16 * unit + char::from(digit).to_digit(16)? as u16);
        digits.get(..4)?.iter().try_fold(0, add)
    };
    let first = unit(digits)?;
    if let Some(letter) = char::from_u32(first.into()) {
        return Some((letter, &digits[4..]));
    }
    let second = unit(digits[4..].strip_prefix(br"\u")?)?;
    Some((char::decode_utf16([first, second]).next()?.ok()?, &digits[10..]))
}
