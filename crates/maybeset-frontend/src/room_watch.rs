//! Noticing that a filter has run out of room, before its rate is ten times the target.
//!
//! Stats read the whole filter, which can cost a tenth as much as filling it. So the watch counts
//! keys against the room that the last stats gave, and looks again only when that is used up.

use std::time::Duration;

use maybeset::{Lookup, Stats};

use crate::native_or_foreign::NativeOrForeign;
use crate::overfill::{Overfill, takes_more_memory};

/// The rate may reach this many times the target between two looks. It leaves chance a margin.
const MOST_UNSEEN_RISE: f64 = 4.0;
/// A rate must be this many times the last that was reported, to be news.
const MUCH_WORSE: f64 = 100.0;

/// It serves one filter. By default, it looks at the first insert.
#[derive(Clone, Default)]
pub struct RoomWatch {
    /// A look is due once this is below zero.
    keys_left: i64,
    usage: Usage,
    last_warning: Option<Warning>,
}

/// What uses a filter's room.
#[derive(Clone, Copy, Default, PartialEq)]
enum Usage {
    NewKeys,
    /// Repeats too, as in a filter that renews them. It is safe to assume of any filter.
    #[default]
    Inserts,
    /// Each copy of a key has a place of its own, which its removal frees.
    Copies,
}

#[derive(Clone, Copy)]
struct Warning {
    rate: f64,
    /// When a timed filter has forgotten the keys that it was about.
    expiry: Option<Duration>,
}

impl RoomWatch {
    /// An empty filter has room for its capacity, so it need not be read.
    pub fn for_empty(filter: &NativeOrForeign) -> Self {
        // A timed filter's cap can be too small for that.
        let capacity = filter.first_capacity().filter(|_| filter.ttl().is_none());
        let usage = if filter.hints().is_a_set { Usage::NewKeys } else { Usage::Inserts };
        Self { keys_left: signed(capacity.unwrap_or(0)), usage, last_warning: None }
    }

    /// For a caller that has no use for a warning.
    pub fn never_due() -> Self {
        Self { keys_left: signed(u64::MAX), ..Self::default() }
    }

    /// Counts a batch by whether each key was `new`, and looks if that is due.
    pub fn after_inserts(&mut self, filter: &dyn Lookup, new: &[bool]) -> Option<Overfill> {
        self.count_batch(new);
        self.look_if_due(filter)
    }

    pub fn count_batch(&mut self, new: &[bool]) {
        // A sum of bytes takes a vector at a time, and so many cannot overflow one.
        let sum_of =
            |run: &[bool]| run.iter().fold(0u8, |sum, &is_new| sum.wrapping_add(is_new.into()));
        self.count(new.len(), new.chunks(128).map(|run| usize::from(sum_of(run))).sum());
    }

    /// Counts `inserts`, of which at most `new_keys` were new.
    #[inline(always)]
    pub fn count(&mut self, inserts: usize, new_keys: usize) {
        let keys = if self.usage == Usage::NewKeys { new_keys } else { inserts };
        self.keys_left -= keys as i64;
    }

    pub fn count_removals(&mut self, removals: usize) {
        if self.usage == Usage::Copies {
            self.keys_left += removals as i64;
        }
    }

    /// Whether that many more keys can come with no look.
    #[inline(always)]
    pub fn has_room_for(&self, keys: usize) -> bool {
        self.keys_left >= keys as i64
    }

    /// Returns what to warn of: the first overfill, and then each that is much worse.
    #[inline]
    pub fn look_if_due(&mut self, filter: &dyn Lookup) -> Option<Overfill> {
        if self.keys_left >= 0 { None } else { self.look(filter) }
    }

    #[cold]
    fn look(&mut self, filter: &dyn Lookup) -> Option<Overfill> {
        let stats = filter.stats();
        self.usage = Usage::of(&stats);
        self.keys_left = signed(keys_until_next_look(&stats));
        let overfill = Overfill::of(stats)?;
        let stats = &overfill.stats;
        // It has been told, so the next look need not be early.
        self.keys_left = signed(stats.capacity.unwrap_or(stats.bits / 16) / 8);
        if self.last_warning.is_some_and(|warning| warning.covers(stats)) {
            return None;
        }
        self.last_warning = Some(Warning::about(stats));
        Some(overfill)
    }
}

impl Usage {
    fn of(stats: &Stats) -> Self {
        if stats.overflow_keys.is_some() {
            Self::Copies
        } else if stats.ttl.is_some() {
            Self::Inserts
        } else {
            Self::NewKeys
        }
    }
}

impl Warning {
    fn about(stats: &Stats) -> Self {
        Self {
            rate: stats.current_fp_rate.max(stats.target_fp_rate.unwrap_or(0.0)),
            expiry: stats.now.zip(stats.ttl).map(|(now, ttl)| now.saturating_add(ttl)),
        }
    }

    fn covers(self, stats: &Stats) -> bool {
        let is_another_burst = stats.now > self.expiry;
        !is_another_burst && stats.current_fp_rate <= MUCH_WORSE * self.rate
    }
}

/// For a filter that is not overfull.
fn keys_until_next_look(stats: &Stats) -> u64 {
    let Some(target) = stats.target_fp_rate else {
        // With as many probes as positions, it is just past crowded.
        let crowded_len = stats.bits / u64::from(stats.hashes.max(1));
        return crowded_len.saturating_sub(stats.estimated_len as u64).max(crowded_len / 16);
    };
    let Some(room) = stats.room else {
        // Only the 64 bits of a key's hash can run out, and that raises the rate slowly.
        return ((target * 2f64.powi(64)) as u64).min(1 << 32);
    };
    if takes_more_memory(stats) {
        // As time passes, a cap is shared out anew, which can take room away.
        return if stats.ttl.is_some() { room / 2 } else { room };
    }
    // A full filter must not be read for every key. Its rate rises no faster than the keys in its
    // newest layer to the power of its hashes.
    let allowed_rise = MOST_UNSEEN_RISE * target / stats.current_fp_rate;
    let allowed_growth = allowed_rise.powf(1.0 / f64::from(stats.hashes)) - 1.0;
    let keys_per_layer = stats.estimated_len / stats.layers.unwrap_or(1) as f64;
    let allowed_keys =
        if allowed_growth.is_finite() { keys_per_layer * allowed_growth } else { 0.0 };
    room.max(allowed_keys as u64)
}

/// It leaves space for any number of removals.
fn signed(keys: u64) -> i64 {
    keys.min(1 << 62) as i64
}
