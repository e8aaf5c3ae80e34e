//! The false positive rate of one slice. Slices are independent, so their rates multiply.

use crate::{WORD_BITS, masks};

const WIDTH: f64 = WORD_BITS as f64;
const BITS: f64 = masks::BITS as f64;
const SAME_MASK: f64 = 1.0 / masks::COUNT as f64;

/// The chance that an absent key finds its whole mask set, after `keys` keys fell on `words` words.
///
/// By inclusion and exclusion over the mask's bits, it is the sum over `s` of
/// `(-1)^s C(6, s) P(s given bits are all clear)`. Each key leaves those bits clear if it falls on
/// another word, or else has another mask and that mask avoids them.
pub fn slice_rate(words: u64, keys: u64) -> f64 {
    let (mut rate, mut signed_ways, mut avoids) = (0.0, 1.0, 1.0 - SAME_MASK);
    for earlier in (0..masks::BITS).map(f64::from) {
        signed_ways *= -(BITS - earlier) / (earlier + 1.0);
        avoids *= (WIDTH - BITS - earlier) / (WIDTH - earlier);
        // The signed ways sum to zero, so each chance can be taken less one. That removes the term
        // for no bits, and keeps the precision of a nearly empty filter.
        let log_all_clear = keys as f64 * libm::log1p((avoids - 1.0) / words as f64);
        rate += signed_ways * libm::expm1(log_all_clear);
    }
    rate.min(1.0)
}

/// The rate of a slice in which `words_by_fill[n]` words have `n` bits set.
pub fn measured_slice_rate(words_by_fill: &[u64]) -> f64 {
    let fills = words_by_fill.iter().zip(0..).filter(|&(&words, _)| words > 0);
    let passing: f64 = fills.map(|(&words, set)| words as f64 * word_rate(set)).sum();
    passing / words_by_fill.iter().sum::<u64>() as f64
}

/// A mask passes a word if it is one of those that were put there, or if others cover it by chance.
fn word_rate(set: u32) -> f64 {
    if set < masks::BITS {
        return 0.0;
    }
    let set = f64::from(set);
    let each_bit = (0..masks::BITS).map(f64::from).map(|found| (set - found) / (WIDTH - found));
    let covered: f64 = each_bit.product();
    // Half a bit short of full keeps the estimate finite.
    let masks_put = libm::log1p(-set.min(WIDTH - 0.5) / WIDTH) / libm::log1p(-BITS / WIDTH);
    covered + (1.0 - covered) * masks_put * SAME_MASK
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use super::*;

    /// For each set of `mask`'s bits, its sign in the sum, and the share of all masks that touch it.
    fn terms(mask: u64) -> impl Iterator<Item = (f64, f64)> {
        let bits: Vec<u32> = (0..64).filter(|bit| mask >> bit & 1 == 1).collect();
        let mut masks_by_overlap = [0u32; 64];
        for other in masks::TABLE.iter().flat_map(|entry| (0..64).map(|by| entry.rotate_left(by))) {
            let overlap = bits.iter().fold(0, |overlap, bit| overlap << 1 | other >> bit & 1);
            masks_by_overlap[overlap as usize] += 1;
        }
        (1..64usize).map(move |set| {
            let touching = (0..64).filter(|overlap| overlap & set != 0);
            let touching: u32 = touching.map(|overlap| masks_by_overlap[overlap]).sum();
            ((-1f64).powi(set.count_ones() as i32), f64::from(touching) * SAME_MASK)
        })
    }

    /// The model takes the masks to be random. This does the same sum over the real table.
    #[test]
    fn the_model_is_just_above_the_rate_of_the_real_table() {
        let terms: Vec<(f64, f64)> = masks::TABLE.into_iter().flat_map(terms).collect();
        let tiny = [(1, 1), (1, 2), (1, 5), (2, 9), (3, 40)];
        let large = [10, 500, 2_000, 5_300, 11_000, 30_000].map(|keys| (1_000, keys));
        for (words, keys) in tiny.into_iter().chain(large) {
            let clear = |touching: f64| (keys as f64 * (-touching / words as f64).ln_1p()).exp_m1();
            let sum: f64 = terms.iter().map(|&(sign, touching)| sign * clear(touching)).sum();
            let ratio = sum / masks::TABLE.len() as f64 / slice_rate(words, keys);
            assert!((0.995..=1.0).contains(&ratio), "{keys} keys in {words} words: {ratio}");
        }
    }
}
