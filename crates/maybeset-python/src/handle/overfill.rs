//! Warning once that a filter is too full to say which keys are new.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::contents::Contents;

const NEVER: u64 = u64::MAX;

/// Stats read the whole filter, so they are taken only after enough inserts to have filled it.
///
/// The counts change only under the filter's lock. By default, the first insert is checked.
#[derive(Default)]
pub struct OverfillWatch {
    inserts: AtomicU64,
    check_at: AtomicU64,
}

impl OverfillWatch {
    pub fn for_empty(contents: &Contents) -> Self {
        let Contents::Editable(filter, _) = contents else { return Self::default() };
        Self { inserts: 0.into(), check_at: filter.first_capacity().unwrap_or(NEVER).into() }
    }

    /// For a filter that has at least this one's room.
    pub fn for_copy(&self) -> Self {
        let room = match self.check_at.load(Relaxed) {
            NEVER => 0,
            check_at => check_at.saturating_sub(self.inserts.load(Relaxed)),
        };
        Self { inserts: 0.into(), check_at: room.into() }
    }

    /// For keys that came uncounted, by a merge.
    pub fn check_at_next_insert(&self) {
        let _ = self.check_at.try_update(Relaxed, Relaxed, |at| (at != NEVER).then_some(0));
    }

    /// Counts inserts, and returns whether a check is due.
    #[inline(always)]
    pub fn count(&self, more: usize) -> bool {
        let inserts = self.inserts.load(Relaxed) + more as u64;
        self.inserts.store(inserts, Relaxed);
        inserts > self.check_at.load(Relaxed)
    }

    /// Returns the warning if the filter has lost its rate.
    #[cold]
    pub fn check(&self, contents: &Contents) -> Option<String> {
        self.check_at.store(NEVER, Relaxed);
        let (stats, inserts) = (contents.lookup().stats(), self.inserts.load(Relaxed));
        let (capacity, target) = stats.capacity.zip(stats.target_fp_rate)?;
        let grows = maybeset_frontend::grows(&stats);
        if stats.meets_target {
            // Repeats take no room, so without a floor they would be checked without end.
            let room =
                if grows { capacity } else { capacity.saturating_sub(stats.estimated_len as u64) };
            let wait = room.max(capacity.max(inserts) / 4);
            self.check_at.store(inserts.saturating_add(wait), Relaxed);
            return None;
        }
        let hint = match stats.grows {
            _ if grows => "a larger max_memory",
            Some(_) => "a larger capacity, or grow=True",
            None => "a larger capacity, or use an ElasticFilter, which grows",
        };
        Some(format!(
            "this filter is past its capacity of {capacity} keys: its false positive rate is \
             {:.2e}, not {target:e}, and new keys are taken for old ones at that rate. Give it {hint}",
            stats.current_fp_rate
        ))
    }
}
