//! Where a digest's positions fall. This is part of the stored format and never changes.

use super::packed;

/// No rate above the collision floor needs more, and the bound keeps every lookup short.
pub const MAX_HASHES: u32 = 64;

/// One odd multiplier per round, unrelated to each other.
///
/// Powers of one multiplier would do worse near the collision floor: a digest equal to another's
/// second state would share all but one of its positions.
const MULTIPLIERS: [u64; MAX_HASHES as usize] = {
    // From Steele and Vigna, "Computationally easy, spectrally good multipliers".
    const SEED: u64 = 0xf135_7aea_2e62_a9c5;
    let mut table = [1u64; MAX_HASHES as usize];
    let mut round = 1;
    while round < table.len() {
        let product = table[round - 1].wrapping_mul(SEED);
        table[round] = (product ^ (product >> 32)) | 1;
        round += 1;
    }
    table
};

/// A fresh 64-bit value from `digest` for each `round`; its high bits are the good ones.
#[inline(always)]
pub fn remix(digest: u64, round: u32) -> u64 {
    digest.wrapping_mul(MULTIPLIERS[(round % MAX_HASHES) as usize])
}

/// Maps a digest to one cell per round: a bit, a counter or a cache line.
#[derive(Clone, Copy)]
pub struct Probes {
    /// The cells that one round chooses among.
    pub range: u64,
    /// How far each round's cells lie beyond those of the round before.
    pub stride: u64,
    pub rounds: u32,
}

/// One key's visit to one cell.
#[derive(Clone, Copy)]
pub struct Probe {
    pub cell: u64,
    pub digest: u64,
    pub round: u32,
}

impl Probes {
    #[inline(always)]
    pub fn at(self, digest: u64, round: u32) -> Probe {
        self.scale(remix(digest, round), digest, round)
    }

    #[inline(always)]
    pub fn of(self, digest: u64) -> impl Iterator<Item = Probe> {
        (0..self.rounds.min(MAX_HASHES)).map(move |round| self.at(digest, round))
    }

    #[inline(always)]
    pub fn after_first(self, digest: u64) -> impl Iterator<Item = Probe> {
        let multipliers = &MULTIPLIERS[1..self.rounds.clamp(1, MAX_HASHES) as usize];
        (multipliers.iter().zip(1..))
            .map(move |(&by, round)| self.scale(digest.wrapping_mul(by), digest, round))
    }

    #[inline(always)]
    fn scale(self, state: u64, digest: u64, round: u32) -> Probe {
        Probe {
            cell: packed::scale(state, self.range) + self.stride * u64::from(round),
            digest,
            round,
        }
    }

    /// The cells of many digests in one round.
    #[inline(always)]
    pub(super) fn locate(self, digests: &[u64], round: u32, cells: &mut [u64]) {
        let pairs = cells.iter_mut().zip(digests);
        let Ok(range) = u32::try_from(self.range) else {
            return pairs.for_each(|(cell, &digest)| *cell = self.at(digest, round).cell);
        };
        // Otherwise the compiler goes back to the wide range, and multiplies by its high half too.
        let (range, base) = (core::hint::black_box(range), self.stride * u64::from(round));
        for (cell, &digest) in pairs {
            *cell = packed::scale_narrow(remix(digest, round), range) + base;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use super::*;
    use crate::key::KeyHasher;

    fn digests(count: u64) -> Vec<u64> {
        (0..count).map(|key| KeyHasher::default().hash(key)).collect()
    }

    /// Asserts a chi-squared statistic within five standard deviations of its mean.
    fn assert_uniform(buckets: &[u64]) {
        let expected = buckets.iter().sum::<u64>() as f64 / buckets.len() as f64;
        let chi: f64 = buckets.iter().map(|&n| (n as f64 - expected).powi(2) / expected).sum();
        let freedom = buckets.len() as f64 - 1.0;
        assert!(chi < freedom + 5.0 * (2.0 * freedom).sqrt(), "chi-squared {chi}");
    }

    #[test]
    fn positions_are_uniform_over_huge_arrays() {
        let digests = digests(20_000);
        for range in [(1 << 31) + 64, 1 << 32, 1 << 35] {
            for round in 0..MAX_HASHES {
                let (mut coarse, mut fine) = ([0; 256], [0; 256]);
                for &digest in &digests {
                    let cell = Probes { range, stride: 0, rounds: 1 }.at(digest, round).cell;
                    coarse[(cell * 256 / range) as usize] += 1;
                    fine[(cell % 256) as usize] += 1;
                }
                assert_uniform(&coarse);
                assert_uniform(&fine);
            }
        }
    }

    #[test]
    fn every_pair_of_rounds_is_independent() {
        let digests = digests(4_000);
        let probes = Probes { range: 16, stride: 0, rounds: MAX_HASHES };
        for first in 0..MAX_HASHES {
            for second in 0..first {
                let mut pairs = [0; 256];
                for &digest in &digests {
                    let (a, b) = (probes.at(digest, first).cell, probes.at(digest, second).cell);
                    pairs[(a * 16 + b) as usize] += 1;
                }
                assert_uniform(&pairs);
            }
        }
    }

    #[test]
    fn the_vector_form_finds_the_same_cells() {
        let mut digests = digests(1_000);
        digests.extend([0, 1, u64::MAX, u64::from(u32::MAX), 1 << 63]);
        let mut cells = digests.clone();
        for range in [1, 10, 958_506, u64::from(u32::MAX), 1 << 32, 1 << 50] {
            let probes = Probes { range, stride: range, rounds: 5 };
            for round in 0..probes.rounds {
                probes.locate(&digests, round, &mut cells);
                let expected = digests.iter().map(|&digest| probes.at(digest, round).cell);
                assert!(expected.eq(cells.iter().copied()));
            }
        }
    }
}
