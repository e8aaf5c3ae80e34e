//! Telling a file from a classic Mac, whose lines end in CR, from one with a CR in a field.

use crate::input::bytes::buffer::Buffer;

/// It is so only if no LF comes, outside any quotes, in the first mebibyte.
pub fn lines_end_in_cr(buffer: &mut Buffer, heeds_quotes: bool) -> Result<bool, String> {
    const ENOUGH: usize = 1 << 20;
    // No delimiter is known yet, so every quote counts.
    let mut quoted = false;
    let mut has_cr = false;
    for at in 0..ENOUGH {
        if at == buffer.bytes().len() {
            buffer.read(1)?;
        }
        match buffer.bytes().get(at) {
            None => break,
            // Until a CR has come there is nothing to doubt, and a stray quote must not delay.
            Some(b'\n') if !quoted || !has_cr => return Ok(false),
            Some(b'"') => quoted ^= heeds_quotes,
            Some(b'\r') => has_cr |= !quoted,
            Some(_) => {}
        }
    }
    Ok(has_cr)
}
