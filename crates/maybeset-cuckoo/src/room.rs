//! How many more keys a capped filter takes at its rate. With no cap, the overflow takes them all.

use crate::census::Census;
use crate::overflow::entries_within;
use crate::sizing::{MOST_STRAYS, slots_within_reach};
use crate::table::CuckooTable;

impl<B: AsRef<[u8]>> CuckooTable<B> {
    /// `spare_rate` is what the target allows beyond the present rate.
    pub(crate) fn room(&self, census: Census, spare_rate: f64) -> Option<u64> {
        let bytes_for_overflow = self.max_memory?.saturating_sub(self.layout.bytes());
        let in_overflow = entries_within(self.overflow.bytes(), bytes_for_overflow)
            .saturating_sub(self.overflow.entries().count() as u64);

        let buckets = self.layout.count as f64;
        let usable_slots = slots_within_reach(self.layout).min(self.slots_within_rate);
        let mut in_buckets = usable_slots.saturating_sub(self.filled) as f64;
        // Keys that crowd into some of the buckets have only those to fill.
        let mean_matches = 2.0 * census.distinct as f64 / buckets;
        if census.matches_per_bucket > mean_matches {
            let crowding = census.matches_per_bucket / mean_matches;
            in_buckets = (usable_slots as f64 / crowding - self.filled as f64).max(0.0);
        }

        // Stuck buckets have spent some of the rate that the free slots were meant for.
        let within_rate = spare_rate * buckets * self.layout.fingerprints() as f64 / 2.0;
        if census.stuck > 0 && within_rate < in_buckets {
            return Some(within_rate as u64);
        }
        Some((in_buckets as u64 + in_overflow).saturating_sub(MOST_STRAYS))
    }
}
