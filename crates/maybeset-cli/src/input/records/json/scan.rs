//! What is done to a record's bytes without parsing them.

pub const DEEPEST: usize = 128;

/// The parser skips values of any depth, so the limit is kept here.
#[inline]
pub fn is_too_deep(record: &[u8]) -> bool {
    if record.len() <= DEEPEST || memchr::memchr2_iter(b'[', b'{', record).nth(DEEPEST).is_none() {
        return false;
    }
    let mut depth = 0usize;
    outside_strings(record).any(|at| {
        match record[at] {
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth > DEEPEST
    })
}

/// The record with digits over each `NaN` and `Infinity`, if it has any. Python writes them, and the
/// parser refuses them. Every value keeps its position, so it can be looked up as it was written.
pub fn with_finite_numbers(record: &[u8]) -> Option<Vec<u8>> {
    let mut patched = None;
    for at in outside_strings(record) {
        let words = [&b"NaN"[..], b"Infinity", b"-Infinity"];
        let Some(word) = words.into_iter().find(|word| record[at..].starts_with(word)) else {
            continue;
        };
        let end = at + word.len();
        let before = record[..at].trim_ascii_end().last();
        let after = record[end..].trim_ascii_start().first();
        if matches!(before, Some(b':' | b',' | b'[')) && matches!(after, Some(b',' | b']' | b'}')) {
            patched.get_or_insert_with(|| record.to_vec())[at..end].fill(b'1');
        }
    }
    patched
}

/// The positions of the bytes that are in no string.
fn outside_strings(record: &[u8]) -> impl Iterator<Item = usize> {
    let mut in_string = false;
    let mut escaped = false;
    (0..record.len()).filter(move |&at| {
        match record[at] {
            _ if escaped => escaped = false,
            b'\\' => escaped = true,
            b'"' => in_string = !in_string,
            _ => return !in_string,
        }
        false
    })
}
