//! What the everyday methods may assume about one of our own filters.

#![allow(missing_docs)]

use crate::cpu::fits_cache;

#[derive(Clone, Copy, Debug)]
pub struct Hints {
    /// A batch with fewer keys than this is quicker as a loop.
    pub loop_below: usize,
    /// Whether inserting a key that tests present changes nothing, and it will stay present.
    pub is_a_set: bool,
}

impl Hints {
    /// For a filter of which nothing is known.
    pub const NONE: Self = Self { loop_below: 0, is_a_set: false };

    /// For a filter of `bytes`. In the cache, a batch has no waiting to save.
    #[inline(always)]
    pub fn ours(bytes: usize, is_a_set: bool) -> Self {
        Self { loop_below: if fits_cache(bytes) { 48 } else { 12 }, is_a_set }
    }
}
