//! The line of a digest's first probe. Its index cannot be out of bounds, and at one key per call
//! the check would show.

#![allow(unsafe_code)]

use super::Line;

#[inline(always)]
pub fn index(lines: usize, digest: u64) -> usize {
    ((u128::from(digest) * lines as u128) >> 64) as usize
}

/// # Panics
/// If there is no whole line. The compiler moves that check out of a loop.
#[inline(always)]
pub fn of(bytes: &[u8], digest: u64) -> &Line {
    let lines = bytes.as_chunks().0;
    assert!(!lines.is_empty());
    // SAFETY: `digest / 2^64` is below 1, so the index is below a length that is not 0.
    unsafe { lines.get_unchecked(index(lines.len(), digest)) }
}

#[inline(always)]
pub fn of_mut(bytes: &mut [u8], digest: u64) -> &mut Line {
    let lines = bytes.as_chunks_mut().0;
    assert!(!lines.is_empty());
    let index = index(lines.len(), digest);
    // SAFETY: as above.
    unsafe { lines.get_unchecked_mut(index) }
}
