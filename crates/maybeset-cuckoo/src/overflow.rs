//! The keys that found no slot: a hash table of whole digests and their counts, with linear probing.
//! Its bytes are also its stored form, so a view can ask it in place.
//!
//! It doubles when three quarters are in use, and shrinks when only a quarter is.

use maybeset_core::Error;
use maybeset_core::engine::{AlignedBytes, packed::scale, remix};

pub const ENTRY_BYTES: u64 = 16;
const FEWEST_ENTRIES: u64 = 8;

/// The most digests that an overflow of `bytes` can come to hold, if it may use `allowed` bytes. While
/// it doubles, the old table counts too.
pub fn entries_within(mut bytes: u64, allowed: u64) -> u64 {
    loop {
        let larger = bytes.saturating_mul(2).max(FEWEST_ENTRIES * ENTRY_BYTES);
        if bytes.checked_add(larger).is_none_or(|both| both > allowed) {
            return bytes / ENTRY_BYTES / 4 * 3;
        }
        bytes = larger;
    }
}

#[derive(Clone)]
pub struct Overflow<B> {
    /// No entries, or a power of two of them, and at most three quarters in use.
    pub array: B,
    /// The entries in use. An unverified view has not counted them, and takes them all to be.
    used: u64,
}

impl<B: AsRef<[u8]>> Overflow<B> {
    /// `None` if the table is too full to have been written by us.
    pub fn restore(array: B) -> Option<Self> {
        let mut overflow = Self::unread(array);
        overflow.used = overflow.entries().count() as u64;
        (overflow.used <= overflow.len() as u64 / 4 * 3).then_some(overflow)
    }

    /// A table that can only be asked. Nothing is read, so it may even have no free entry.
    pub fn unread(array: B) -> Self {
        let used = array.as_ref().len() as u64 / ENTRY_BYTES;
        Self { array, used }
    }

    pub fn can_have(bytes: u64) -> bool {
        bytes == 0 || (bytes.is_power_of_two() && bytes >= FEWEST_ENTRIES * ENTRY_BYTES)
    }

    #[inline]
    pub fn bytes(&self) -> u64 {
        self.array.as_ref().len() as u64
    }

    #[inline]
    pub fn may_have_keys(&self) -> bool {
        self.used > 0
    }

    fn len(&self) -> usize {
        self.array.as_ref().len() / ENTRY_BYTES as usize
    }

    /// A digest and its count, which is 0 if the entry is free.
    fn get(&self, at: usize) -> (u64, u64) {
        let entry = u128::from_le_bytes(self.array.as_ref().as_chunks().0[at]);
        (entry as u64, (entry >> 64) as u64)
    }

    pub fn entries(&self) -> impl Iterator<Item = (u64, u64)> {
        (0..self.len()).map(|at| self.get(at)).filter(|&(_, count)| count > 0)
    }

    fn home(&self, digest: u64) -> usize {
        scale(remix(digest, 4), self.len() as u64) as usize
    }

    fn after(&self, at: usize) -> usize {
        (at + 1) & (self.len() - 1)
    }

    /// The digest's entry, or the free one where it would go, and the count that is there.
    fn find(&self, digest: u64) -> (usize, u64) {
        let mut at = self.home(digest);
        for _ in 0..self.len() {
            let (other, count) = self.get(at);
            if count == 0 || other == digest {
                return (at, count);
            }
            at = self.after(at);
        }
        // Only a table with no entries, or a damaged one in an unverified view, has none free.
        (at, 0)
    }

    #[inline]
    pub fn count(&self, digest: u64) -> u64 {
        if self.may_have_keys() { self.find(digest).1 } else { 0 }
    }
}

impl Overflow<AlignedBytes> {
    pub fn zeroed(bytes: u64) -> Result<Self, Error> {
        Ok(Self { array: AlignedBytes::zeroed(bytes)?, used: 0 })
    }

    fn set(&mut self, at: usize, (digest, count): (u64, u64)) {
        self.array.as_mut().as_chunks_mut().0[at] =
            (u128::from(count) << 64 | u128::from(digest)).to_le_bytes();
    }

    /// The size that it must grow to before it can take another digest, if it must.
    pub fn larger_size(&self) -> Option<u64> {
        let len = self.len() as u64;
        (self.used >= len / 4 * 3).then_some(FEWEST_ENTRIES.max(2 * len) * ENTRY_BYTES)
    }

    /// The least size that would be no more than half in use, if that is smaller than it is now.
    pub fn smaller_size(&self) -> Option<u64> {
        let entries = match self.used {
            0 => 0,
            used => (2 * used).next_power_of_two().max(FEWEST_ENTRIES),
        };
        Some(entries * ENTRY_BYTES).filter(|&bytes| bytes < self.bytes())
    }

    pub fn resize(&mut self, bytes: u64) -> Result<(), Error> {
        let mut resized = Self::zeroed(bytes)?;
        for (digest, count) in self.entries() {
            resized.add(digest, count);
        }
        *self = resized;
        Ok(())
    }

    pub fn clear(&mut self) {
        match Self::zeroed(0) {
            Ok(none) => *self = none,
            Err(_) => self.array.as_mut().fill(0),
        }
        self.used = 0;
    }

    /// There must be room, unless the digest is there already.
    pub fn add(&mut self, digest: u64, more: u64) {
        let (at, count) = self.find(digest);
        self.used += u64::from(count == 0);
        self.set(at, (digest, count.saturating_add(more)));
    }

    /// Returns whether the digest was there.
    pub fn take_one(&mut self, digest: u64) -> bool {
        let (at, count) = self.find(digest);
        match count {
            0 => return false,
            1 => self.free(at),
            _ => self.set(at, (digest, count - 1)),
        }
        true
    }

    /// Later entries move back into the hole, unless that would put them before their home.
    fn free(&mut self, mut hole: usize) {
        let mask = self.len() - 1;
        let distance = |from: usize, to: usize| to.wrapping_sub(from) & mask;
        let mut at = self.after(hole);
        while let entry @ (digest, 1..) = self.get(at) {
            if distance(self.home(digest), at) >= distance(hole, at) {
                self.set(hole, entry);
                hole = at;
            }
            at = self.after(at);
        }
        self.set(hole, (0, 0));
        self.used -= 1;
    }
}
