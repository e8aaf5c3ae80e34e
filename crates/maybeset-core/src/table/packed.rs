//! Cells of any width, end to end, lowest bit first.

/// The widest cell that [`read`] can give.
pub const WIDEST: u32 = 56;

/// The size of an array, with room for a 16-byte load at its last cell.
pub fn bytes(cells: u64, width: u32) -> u64 {
    cells.saturating_mul(width.into()).div_ceil(64) * 8 + 16
}

/// The bits from `bit` on: at least 57 of them, in one unaligned load.
#[inline(always)]
pub fn read(array: &[u8], bit: u64) -> u64 {
    let start = (bit / 8) as usize;
    let mut word = [0; 8];
    word.copy_from_slice(&array[start..start + 8]);
    u64::from_le_bytes(word) >> (bit % 8)
}

/// Flips the bits of `value`, which must fit in what [`read`] gives.
#[inline(always)]
pub fn flip(array: &mut [u8], bit: u64, value: u64) {
    let start = (bit / 8) as usize;
    let word = read(array, bit / 8 * 8) ^ value << (bit % 8);
    array[start..start + 8].copy_from_slice(&word.to_le_bytes());
}

/// The lowest `width` bits, of up to 64.
#[inline(always)]
pub fn ones(width: u32) -> u64 {
    u64::MAX.unbounded_shr(64 - width)
}

/// A place in `0..range`, from the high bits of `hash`.
#[inline(always)]
pub fn scale(hash: u64, range: u64) -> u64 {
    ((u128::from(hash) * u128::from(range)) >> 64) as u64
}

/// The same as [`scale`], from 32-bit halves: vector units have no 64-bit multiply-high.
#[inline(always)]
pub fn scale_narrow(hash: u64, range: u32) -> u64 {
    let carry = ((hash & 0xffff_ffff) * u64::from(range)) >> 32;
    ((hash >> 32) * u64::from(range) + carry) >> 32
}
