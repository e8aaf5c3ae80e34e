//! The hash of [`KeyHasher::quick`](super::KeyHasher::quick). It is part of the stored format and
//! never changes.

use xxhash_rust::xxh3::xxh3_64;

use super::BytesOrWord;

#[inline(always)]
pub fn hash(key: BytesOrWord<'_>) -> u64 {
    match key {
        BytesOrWord::Word(word) => hash_word(word),
        // An integer and its 8 bytes are one key.
        BytesOrWord::Bytes(bytes) => match bytes.try_into() {
            Ok(word) => hash_word(u64::from_le_bytes(word)),
            Err(_) => xxh3_64(bytes),
        },
    }
}

/// The second multiplication is needed: after the fold alone, evenly spaced integers can crowd into
/// a small part of a filter, and its rate is then many times the target.
#[inline(always)]
fn hash_word(word: u64) -> u64 {
    fold(word).wrapping_mul(0xf135_7aea_2e62_a9c5)
}

/// One wide multiplication, with the halves of the product combined.
#[inline(always)]
pub fn fold(word: u64) -> u64 {
    // Two odd constants with no pattern: the fractions of pi and of the golden ratio.
    let product = u128::from(word ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}
