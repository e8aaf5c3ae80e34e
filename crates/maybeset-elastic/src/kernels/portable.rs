//! A bucket as eight words.

use crate::bucket::{Bucket, words};

#[inline(always)]
pub fn any_matches(bucket: &Bucket, own_slots: u64, low_bits: u64, high_bits: u64) -> bool {
    let mut misses = high_bits;
    for word in words(bucket) {
        let markers = word & !((word | high_bits) - low_bits);
        // A slot's high bit is borrowed only if its difference is less than its marker.
        misses &= ((word ^ own_slots) >> 1 | high_bits) - markers;
    }
    misses != high_bits
}
