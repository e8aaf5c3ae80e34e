//! A bucket as two 256-bit vectors.

use core::arch::x86_64::*;

use crate::bucket::Bucket;

#[inline]
#[target_feature(enable = "avx2")]
pub fn any_matches(bucket: &Bucket, own_slots: u64, low_bits: u64, high_bits: u64) -> bool {
    let own_slots = _mm256_set1_epi64x(own_slots.cast_signed());
    let low_bits = _mm256_set1_epi64x(low_bits.cast_signed());
    let high_bits = _mm256_set1_epi64x(high_bits.cast_signed());
    let misses = |words: __m256i| {
        let less_one = _mm256_sub_epi64(_mm256_or_si256(words, high_bits), low_bits);
        let markers = _mm256_andnot_si256(less_one, words);
        let differences = _mm256_srli_epi64::<1>(_mm256_xor_si256(words, own_slots));
        _mm256_sub_epi64(_mm256_or_si256(differences, high_bits), markers)
    };
    let [first, second]: [__m256i; 2] = bytemuck::cast(*bucket);
    _mm256_testc_si256(_mm256_and_si256(misses(first), misses(second)), high_bits) == 0
}
