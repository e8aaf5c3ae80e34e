//! The keys of a batch that no layer has claimed yet.

use core::ops::Range;

use maybeset_core::engine::{Table, for_each_chosen};

use crate::Blocked;
use crate::layers::{BATCH, any_contains_batch};

pub struct Pending {
    digests: [u64; BATCH],
    /// Where each key was in the batch.
    indices: [u16; BATCH],
    live: Range<usize>,
}

impl Pending {
    /// Up to [`BATCH`] digests.
    #[inline]
    pub fn of(digests: &[u64]) -> Self {
        let indices = core::array::from_fn(|index| index as u16);
        let mut pending = Self { digests: [0; BATCH], indices, live: 0..digests.len() };
        pending.digests[..digests.len()].copy_from_slice(digests);
        pending
    }

    pub fn len(&self) -> usize {
        self.live.len()
    }

    /// Drops the keys that any of `layers` contains, and keeps the others in order.
    pub fn drop_present_in<B: AsRef<[u8]>>(&mut self, layers: &[Table<Blocked, B>]) {
        let (digests, indices) =
            (&mut self.digests[self.live.clone()], &mut self.indices[self.live.clone()]);
        let found = &mut [false; BATCH][..digests.len()];
        any_contains_batch(layers, digests, found);
        let mut kept = 0;
        for_each_chosen(found, false, |at| {
            (digests[kept], indices[kept]) = (digests[at], indices[at]);
            kept += 1;
        });
        self.live.end = self.live.start + kept;
    }

    /// Removes the first `count` keys, and returns their digests and their places in the batch.
    pub fn take(&mut self, count: usize) -> (&[u64], &[u16]) {
        let taken = self.live.start..self.live.start + count;
        self.live.start = taken.end;
        (&self.digests[taken.clone()], &self.indices[taken])
    }
}
