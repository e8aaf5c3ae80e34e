//! The keys of a batch that no layer has claimed yet.

use core::ops::Range;

use maybeset_blocked::Blocked;
use maybeset_blocked::layers::{BATCH, any_contains_batch};
use maybeset_core::engine::{Digests, Table, for_each_chosen};

pub struct Pending {
    digests: [u64; BATCH],
    /// Where each key was in the batch.
    indices: [u16; BATCH],
    live: Range<usize>,
}

impl Pending {
    pub fn new() -> Self {
        Self { digests: [0; BATCH], indices: [0; BATCH], live: 0..0 }
    }

    /// Starts over with up to [`BATCH`] digests from `start` on.
    pub fn refill(&mut self, digests: Digests<'_>, start: usize) {
        self.live = 0..digests.fill(start, &mut self.digests);
        self.indices[self.live.clone()].iter_mut().zip(0..).for_each(|(slot, at)| *slot = at);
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
