//! CSV that is read as plain lines, so that any of the usual delimiters may be its own.

use crate::input::records::csv::options::DELIMITERS;
use crate::input::records::spans::BYTE_ORDER_MARK;

/// Steps from `from` over the quoted cells that open before `line_end`. It stops past `line_end` if
/// that is inside one. `None` if that depends on bytes which have not arrived.
pub fn skip_quoted_cells(
    bytes: &[u8],
    mut from: usize,
    line_end: usize,
    has_ended: bool,
) -> Option<usize> {
    while let Some(offset) = memchr::memchr(b'"', &bytes[from.min(line_end)..line_end]) {
        let before = &bytes[..from + offset];
        from += offset + 1;
        if !before.last().is_none_or(is_between_cells) && !before.ends_with(BYTE_ORDER_MARK) {
            continue;
        }
        // A quote that never closes, or has text after it, was itself only text.
        let end = past_closing_quote(bytes, from).unwrap_or(bytes.len() + 1);
        match bytes.iter().skip(end).find(|&&byte| byte != b' ') {
            None if !has_ended => return None,
            next if end <= bytes.len() && next.is_none_or(is_between_cells) => from = end,
            _ => {}
        }
    }
    Some(from)
}

fn is_between_cells(byte: &u8) -> bool {
    DELIMITERS.contains(byte) || b"\r\n".contains(byte)
}

/// `from` is inside quotes, where two stand for one.
fn past_closing_quote(bytes: &[u8], mut from: usize) -> Option<usize> {
    loop {
        from += memchr::memchr(b'"', &bytes[from..])? + 1;
        if bytes.get(from) != Some(&b'"') {
            return Some(from);
        }
        from += 1;
    }
}

pub fn is_one_quoted_cell(line: &[u8]) -> bool {
    line.starts_with(b"\"") && past_closing_quote(line, 1) == Some(line.len())
}

/// The delimiter of a line that has no white space, and as many of them as the `first` line.
pub fn delimiter_of_word(line: &[u8], first: &[u8]) -> Option<u8> {
    let count = |delimiter, text| memchr::memchr_iter(delimiter, text).count();
    let splits_both = |&it: &u8| line.contains(&it) && count(it, line) == count(it, first);
    DELIMITERS.into_iter().find(splits_both).filter(|_| !line.iter().any(u8::is_ascii_whitespace))
}
