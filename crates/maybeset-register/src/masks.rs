//! The bits that a key sets in a word. This is part of the stored format and never changes.

use maybeset_core::engine::remix;

/// The bits in every mask.
pub const BITS: u32 = 6;
/// Every entry of the table at every rotation. No two are equal.
pub const COUNT: u32 = 256 * 64;

/// One load and a rotation replace six shifts. Each entry draws bits from a linear congruential
/// generator until it has six.
pub static TABLE: [u64; 256] = {
    let mut table = [0u64; 256];
    let (mut state, mut entry) = (0x243f_6a88_85a3_08d3_u64, 0);
    while entry < table.len() {
        state = state.wrapping_mul(0xf135_7aea_2e62_a9c5).wrapping_add(1);
        table[entry] |= 1 << (state >> 58);
        if table[entry].count_ones() == BITS {
            entry += 1;
        }
    }
    table
};

/// The mask for a key's word in slice `round`.
#[inline(always)]
pub fn of(digest: u64, round: u32) -> u64 {
    // The first 16 multipliers are left for choosing words. A product's low bits follow from the
    // digest's, so later masks take its high bits: else keys that shared one mask would share all.
    let choice = if round == 0 { digest } else { remix(digest, 16 + round) >> 48 };
    TABLE[usize::from((choice >> 8) as u8)].rotate_left(choice as u32)
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use maybeset_core::KeyHasher;

    use super::*;

    #[test]
    fn the_masks_are_distinct_and_have_six_bits() {
        let masks: HashSet<u64> = (0..1 << 16).map(|digest| of(digest, 0)).collect();
        assert_eq!(masks.len(), COUNT as usize);
        assert!(masks.iter().all(|mask| mask.count_ones() == BITS));
    }

    #[test]
    fn keys_that_share_their_first_mask_differ_in_later_ones() {
        let digests = || (0..1_000).map(|key| KeyHasher::default().hash(key) << 16);
        for round in 1..11 {
            let masks: HashSet<u64> = digests().map(|digest| of(digest, round)).collect();
            assert!(masks.len() > 900, "{} masks in round {round}", masks.len());
        }
    }
}
