//! What the everyday methods may assume about one of our own filters.

#![allow(missing_docs)]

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

    #[inline(always)]
    pub const fn ours(is_a_set: bool) -> Self {
        Self { loop_below: 16, is_a_set }
    }
}
