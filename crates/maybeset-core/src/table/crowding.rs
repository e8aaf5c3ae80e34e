//! Noticing keys that crowd into one part of an array.
//!
//! A key's first probe follows the top bits of its digest. So keys that were sent to a filter by
//! that same digest, as to one shard of many, all start in one run of its cells, and so do the
//! strangers that it is asked for. The fill of the whole array does not show how many of those pass.

use super::Shape;
use crate::filter::Stats;

/// Up to this many words, each is a part of its own. A larger array is counted by cache lines, which
/// is faster.
const FEW_WORDS: u64 = 4_096;

/// Where the keys of an array put their first probe.
#[derive(Clone, Copy)]
pub struct FirstProbe {
    /// It falls among this many of the array's first positions.
    pub positions: u64,
    /// The positions that it sets.
    pub hashes: u32,
}

/// Raises the rate in `stats` to that of the keys whose first probe falls in the fullest part of the
/// array, if that part is fuller than chance explains. `in_use` has a bit for each position that is
/// set, word by word.
#[inline(always)]
pub fn allow_for_crowding(
    stats: &mut Stats,
    shape: Shape,
    first: FirstProbe,
    in_use: impl Iterator<Item = u64>,
) {
    let per_word = 64 / u64::from(shape.counter_bits);
    let words = first.positions / per_word;
    let (runs, part_words) = match words {
        ..=FEW_WORDS => (tally::<1>(in_use, words), 1),
        _ => (tally::<8>(in_use, words), 8),
    };
    let Some(set_per_part) = runs.crowded_mean(first.hashes) else { return };

    let first_fill = set_per_part / (part_words * per_word) as f64;
    let later_fill = match shape.bits - first.positions {
        0 => stats.fill_ratio,
        positions => (stats.bits_set.saturating_sub(runs.total) as f64 / positions as f64).min(1.0),
    };
    let later_hashes = shape.hashes - first.hashes;
    stats.raise_rate_to(
        libm::pow(first_fill, first.hashes.into()) * libm::pow(later_fill, later_hashes.into()),
    );
}

/// The bits that are set in each whole part of the first `words`.
#[inline(always)]
fn tally<const PART_WORDS: u64>(mut in_use: impl Iterator<Item = u64>, words: u64) -> Runs {
    let mut runs = Runs::default();
    for _ in 0..words / PART_WORDS {
        let set = (0..PART_WORDS).map(|_| in_use.next().unwrap_or(0).count_ones());
        runs.push(set.sum::<u32>().into());
    }
    runs
}

/// Counts from equal parts of an array, in order, and the largest sum of a run of each length: 1, 2,
/// 4 and so on. A shard of any size contains a run of at least a quarter of that size.
pub struct Runs {
    parts: u64,
    total: u64,
    /// By the logarithm of the length: the sum of a run that waits for the next to be added to it.
    waiting: [u64; 64],
    fullest: [u64; 64],
}

impl Default for Runs {
    fn default() -> Self {
        Self { parts: 0, total: 0, waiting: [0; 64], fullest: [0; 64] }
    }
}

impl Runs {
    #[inline(always)]
    pub fn push(&mut self, count: u64) {
        // As in binary addition, each carry joins two runs into one of the next length.
        let carries = self.parts.trailing_ones() as usize;
        let mut sum = count;
        for level in 0..carries {
            self.fullest[level] = self.fullest[level].max(sum);
            sum += self.waiting[level];
        }
        self.fullest[carries] = self.fullest[carries].max(sum);
        self.waiting[carries] = sum;
        self.parts += 1;
        self.total += count;
    }

    /// The count per part in the run that is most surely crowded. `None` if chance explains every
    /// run, given that one probe adds at most `per_probe` to the counts.
    pub fn crowded_mean(&self, per_probe: u32) -> Option<f64> {
        // By Bernstein's inequality, an even load has a run of some one length that is beyond chance
        // in fewer than one in e^16, or nine million, arrays.
        let step = f64::from(per_probe) * (16.0 + libm::log(self.parts.max(1) as f64));
        let mean = self.total as f64 / self.parts as f64;
        let (mut crowded, mut surest) = (None, mean);
        for level in 0..self.parts.checked_ilog2()? {
            let (length, count) = ((1u64 << level) as f64, self.fullest[level as usize] as f64);
            let usual_excess = libm::sqrt(2.0 * step * mean * length);
            let is_beyond_chance = count > mean * length + usual_excess + step * 2.0 / 3.0;
            let at_least = (count - usual_excess) / length;
            if is_beyond_chance && at_least > surest {
                (crowded, surest) = (Some(count / length), at_least);
            }
        }
        crowded
    }
}
