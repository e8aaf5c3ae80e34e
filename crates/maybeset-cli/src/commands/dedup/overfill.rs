//! Warning an endless stream when its filter loses the rate, and again as that gets worse.

use std::time::{Duration, Instant};

use maybeset::{AnyFilter, Kind, Lookup, Stats};
use maybeset_frontend::{NativeOrForeign, grows};

use crate::report;

/// A rate must be this many times the last that was reported, to be news.
const MUCH_WORSE: f64 = 100.0;

/// Stats read the whole filter, so they are taken only when it could have filled up.
pub struct OverfillWatch {
    /// Such a filter writes repeats again.
    forgets: bool,
    ttl: Option<Duration>,
    keys_until_check: i64,
    /// The rate in the last warning, and when that was.
    warned: Option<(f64, Instant)>,
}

impl OverfillWatch {
    pub fn new(filter: &NativeOrForeign, has_state: bool) -> Self {
        // A new elastic filter has no cap, so it keeps its rate for this many keys.
        let is_new_elastic = !has_state && matches!(filter.native(), Some(AnyFilter::Elastic(_)));
        let keys_until_check = if is_new_elastic { 1 << 32 } else { 0 };
        Self { forgets: filter.forgets(), ttl: filter.ttl(), keys_until_check, warned: None }
    }

    /// Counts a batch by whether each key was `new`. Returns a warning if one is due.
    pub fn after(&mut self, new: &[bool], filter: &NativeOrForeign) -> Option<String> {
        let written = if self.forgets { new.len() } else { new.iter().filter(|&&new| new).count() };
        self.keys_until_check -= written as i64;
        if self.keys_until_check >= 0 {
            return None;
        }
        let stats = filter.stats();
        let capacity = stats.capacity.unwrap_or(stats.bits / 16) as f64;
        self.keys_until_check = match self.forgets || self.warned.is_some() {
            true => capacity / 8.0,
            // Its segments fill in turn, so it can reach a cap well before its capacity.
            false if stats.variant == Kind::Elastic.name() => capacity / 16.0,
            false => (capacity - stats.estimated_len).max(capacity / 50.0),
        } as i64;

        let has_lost_its_rate = !stats.meets_target || stats.capacity.is_none();
        if !has_lost_its_rate || !self.is_news(stats.current_fp_rate) {
            return None;
        }
        let warning = report::overfill_warning("the filter", &stats)?;
        self.warned = Some((stats.current_fp_rate, Instant::now()));
        Some(format!("{warning}, and rising; new lines are dropped at that rate{}", hint(&stats)))
    }

    fn is_news(&self, rate: f64) -> bool {
        let Some((last_rate, when)) = self.warned else { return true };
        // After a ttl the keys of that warning are gone, so this is another burst.
        let is_another_burst = self.ttl.is_some_and(|ttl| when.elapsed() > ttl);
        is_another_burst || rate > MUCH_WORSE * last_rate
    }
}

/// Only a cap makes a filter that grows lose its rate.
fn hint(stats: &Stats) -> &'static str {
    if grows(stats) { ". A larger --max-memory would keep it down" } else { "" }
}
