//! A bucket as four 128-bit vectors.

use core::arch::aarch64::*;

use crate::bucket::Bucket;

#[inline]
#[target_feature(enable = "neon")]
pub fn any_matches(bucket: &Bucket, own_slots: u64, low_bits: u64, high_bits: u64) -> bool {
    let own_slots = vdupq_n_u64(own_slots);
    let low_bits = vdupq_n_u64(low_bits);
    let high_bits = vdupq_n_u64(high_bits);
    let mut misses = high_bits;
    for words in bytemuck::cast::<_, [uint64x2_t; 4]>(*bucket) {
        let markers = vbicq_u64(words, vsubq_u64(vorrq_u64(words, high_bits), low_bits));
        let differences = vshrq_n_u64::<1>(veorq_u64(words, own_slots));
        misses = vandq_u64(misses, vsubq_u64(vorrq_u64(differences, high_bits), markers));
    }
    vmaxvq_u32(vreinterpretq_u32_u64(veorq_u64(misses, high_bits))) != 0
}
