//! Noticing that a filter holds its keys in another spelling than the one it is asked in.

mod candidates;
mod evidence;
mod form;

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub use candidates::{Candidate, Sample};
pub use form::Form;
use maybeset_core::Lookup;

/// Samples the keys that one filter is asked, and warns once at most.
#[derive(Default)]
pub struct Detector {
    /// The keys that pass before the next sample. A race only moves that sample.
    gap: AtomicUsize,
    /// Nobody waits for it: a thread that finds it taken samples nothing.
    evidence: Mutex<evidence::Evidence>,
}

impl Detector {
    /// Lets the next `count` keys pass, unless one of them is to be sampled.
    #[inline(always)]
    pub fn skips(&self, count: usize) -> bool {
        let Some(left) = self.gap.load(Relaxed).checked_sub(count) else { return false };
        self.gap.store(left, Relaxed);
        true
    }

    /// Samples some of `count` keys, before they are inserted. Returns the spelling that the filter
    /// evidently holds.
    pub fn observe<'a>(
        &self,
        filter: &dyn Lookup,
        count: usize,
        mut sample_at: impl FnMut(usize) -> Option<Sample<'a>>,
    ) -> Option<Candidate> {
        if self.skips(count) {
            return None;
        }
        let mut evidence = self.evidence.try_lock().ok()?;
        if evidence.has_warned {
            return None;
        }
        let mut index = self.gap.load(Relaxed);
        let mut verdict = None;
        while index < count && verdict.is_none() {
            let gap = sample_at(index).map_or(0, |sample| evidence.add(filter, &sample));
            index += 1 + gap;
            // Not after each sample, since the next may show that the filter holds both spellings.
            if index >= count || index.is_multiple_of(1_024) {
                verdict = evidence.verdict(filter);
            }
        }
        evidence.has_warned = verdict.is_some();
        self.gap.store(if evidence.has_warned { usize::MAX } else { index - count }, Relaxed);
        verdict
    }
}
