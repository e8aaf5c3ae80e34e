//! Whether a filter has too many keys, and the words for that.

use std::fmt;

use maybeset::Stats;

/// A filter that records no target is at its best half full.
const CROWDED_FILL: f64 = 0.6;

/// The stats of a filter that has too many keys. `Display` says so, to follow the filter's name.
#[derive(Debug)]
pub struct Overfill {
    pub stats: Stats,
}

impl Overfill {
    /// A filter whose cap leaves it no room counts, though it still meets its target: its rate can
    /// then rise a thousandfold within a few keys, sooner than any watch could look again.
    pub fn of(stats: Stats) -> Option<Self> {
        let is_overfull = match stats.target_fp_rate {
            Some(_) => !stats.meets_target || (stats.room == Some(0) && takes_more_memory(&stats)),
            None => stats.fill_ratio > CROWDED_FILL && !takes_more_memory(&stats),
        };
        is_overfull.then_some(Self { stats })
    }

    /// Whether it is the cap on memory that has run out, and not the capacity.
    pub fn is_at_cap(&self) -> bool {
        takes_more_memory(&self.stats)
    }
}

/// Whether it keeps its rate by taking memory, as a whole or for an overflow.
pub(crate) fn takes_more_memory(stats: &Stats) -> bool {
    stats.grows == Some(true) || stats.overflow_keys.is_some()
}

impl fmt::Display for Overfill {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let stats = &self.stats;
        let rate = rate_text(stats.current_fp_rate);
        let Some((capacity, target)) = stats.capacity.zip(stats.target_fp_rate) else {
            return write!(f, "is over half full: its false positive rate is {rate}");
        };
        let target = rate_text(target);
        if stats.meets_target {
            return write!(
                f,
                "has used the room that its memory cap allows, with about {:.0} keys: its false \
                 positive rate is about to pass {target}",
                stats.estimated_len
            );
        }
        write!(
            f,
            "is past its capacity of {capacity} keys: its false positive rate is {rate}, not {target}"
        )
    }
}

/// A percentage to three figures, or scientific notation where that would be a row of zeros.
pub fn rate_text(rate: f64) -> String {
    if rate < 1e-4 {
        return format!("{rate:.2e}");
    }
    let decimals = (-rate.log10().floor()) as usize;
    format!("{:.decimals$}%", rate * 100.0)
}
