//! The cap on memory, which is all that the segments share.

use std::sync::{Mutex, MutexGuard, PoisonError};

use maybeset_core::Error;
use maybeset_core::engine::require_within;

use crate::segment::SEGMENTS;

/// The bytes that each segment has. With no cap, it is never locked.
pub struct Ledger {
    cap: Option<u64>,
    bytes: Mutex<[u64; SEGMENTS]>,
}

impl Ledger {
    pub fn new(cap: Option<u64>, bytes: [u64; SEGMENTS]) -> Self {
        Self { cap, bytes: Mutex::new(bytes) }
    }

    pub fn turn_of(&self, index: usize) -> Turn<'_> {
        Turn { ledger: self, index, bytes: None }
    }
}

/// One segment's turn to grow. It locks the ledger when it first needs it, and keeps the lock.
///
/// So under a cap, segments grow one at a time. If they only reserved memory, one could be refused
/// for what another is about to give back, and the filter would lose its rate for good.
pub struct Turn<'a> {
    ledger: &'a Ledger,
    index: usize,
    bytes: Option<MutexGuard<'a, [u64; SEGMENTS]>>,
}

impl Turn<'_> {
    /// Whether the segment may take `bytes` in all.
    pub fn allow(&mut self, bytes: u64) -> Result<(), Error> {
        if self.ledger.cap.is_none() {
            return Ok(());
        }
        let mut with_these = *self.locked();
        with_these[self.index] = bytes;
        require_within(self.ledger.cap, with_these.iter().sum())
    }

    /// Ends the turn of a segment that now has `bytes`.
    pub fn record(mut self, bytes: u64) {
        if self.ledger.cap.is_some() {
            let index = self.index;
            self.locked()[index] = bytes;
        }
    }

    fn locked(&mut self) -> &mut [u64; SEGMENTS] {
        let lock = || self.ledger.bytes.lock().unwrap_or_else(PoisonError::into_inner);
        self.bytes.get_or_insert_with(lock)
    }
}
