//! Warning an endless stream when its filter loses the rate.

use maybeset::Lookup;
use maybeset_frontend::Editable;

use crate::report;

/// Stats read the whole filter, so they are taken only when it could have filled up.
pub struct OverfillWatch {
    /// Such a filter writes repeats again, and can get its rate back.
    forgets: bool,
    keys_until_check: i64,
    has_warned: bool,
}

impl OverfillWatch {
    pub fn new(filter: &Editable) -> Self {
        let forgets = filter.ttl().is_some() || filter.window().is_some();
        Self { forgets, keys_until_check: 0, has_warned: false }
    }

    /// Counts a batch by whether each key was `new`. Returns a warning if the rate has just gone.
    pub fn after(&mut self, new: &[bool], filter: &Editable) -> Option<String> {
        let written = if self.forgets { new.len() } else { new.iter().filter(|&&new| new).count() };
        self.keys_until_check -= written as i64;
        if self.keys_until_check >= 0 || (self.has_warned && !self.forgets) {
            return None;
        }
        let stats = filter.stats();
        let capacity = stats.capacity.unwrap_or(stats.bits / 16) as f64;
        self.keys_until_check = match self.forgets {
            true => capacity / 8.0,
            false => (capacity - stats.estimated_len).max(capacity / 50.0),
        } as i64;

        let has_lost_its_rate = !stats.meets_target || stats.capacity.is_none();
        let warning = report::overfill_warning("the filter", &stats).filter(|_| has_lost_its_rate);
        let had_warned = std::mem::replace(&mut self.has_warned, warning.is_some());
        let warning = warning.filter(|_| !had_warned)?;
        Some(format!("{warning}, and rising; new lines are dropped at that rate"))
    }
}
