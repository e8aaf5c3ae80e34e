//! The keys that found no slot: a hash table of whole digests and their counts, with linear probing.
//! Its bytes are also its stored form, so a view can ask it in place.

use maybeset_core::Error;
use maybeset_core::engine::{AlignedBytes, packed::scale, remix};

pub const ENTRY_BYTES: u64 = 16;
const FEWEST_ENTRIES: u64 = 8;

#[derive(Clone, PartialEq)]
pub struct Overflow<B> {
    /// No entries, or a power of two of them, and at most three quarters in use.
    pub array: B,
    pub used: u64,
}

impl<B: AsRef<[u8]>> Overflow<B> {
    /// `None` if the table is too full to have been written by us.
    pub fn restore(array: B) -> Option<Self> {
        let mut overflow = Self { array, used: 0 };
        overflow.used = overflow.entries().count() as u64;
        (overflow.used <= overflow.len() as u64 / 4 * 3).then_some(overflow)
    }

    pub fn can_have(bytes: u64) -> bool {
        bytes == 0 || (bytes.is_power_of_two() && bytes >= FEWEST_ENTRIES * ENTRY_BYTES)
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

    /// The digest's entry, or the free one where it would go.
    fn find(&self, digest: u64) -> usize {
        let mut at = self.home(digest);
        while matches!(self.get(at), (other, 1..) if other != digest) {
            at = (at + 1) & (self.len() - 1);
        }
        at
    }

    #[inline]
    pub fn count(&self, digest: u64) -> u64 {
        if self.used == 0 { 0 } else { self.get(self.find(digest)).1 }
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
    pub fn needs(&self) -> Option<u64> {
        let len = self.len() as u64;
        (self.used >= len / 4 * 3).then_some(FEWEST_ENTRIES.max(2 * len) * ENTRY_BYTES)
    }

    pub fn grow(&mut self, bytes: u64) -> Result<(), Error> {
        let mut larger = Self::zeroed(bytes)?;
        self.entries().for_each(|(digest, count)| larger.add(digest, count));
        *self = larger;
        Ok(())
    }

    /// There must be room, unless the digest is there already.
    pub fn add(&mut self, digest: u64, more: u64) {
        let at = self.find(digest);
        let count = self.get(at).1;
        self.used += u64::from(count == 0);
        self.set(at, (digest, count.saturating_add(more)));
    }

    /// The digest must be there.
    pub fn take_one(&mut self, digest: u64) {
        let (mut hole, mask) = (self.find(digest), self.len() - 1);
        if let (_, count @ 2..) = self.get(hole) {
            return self.set(hole, (digest, count - 1));
        }
        // Later entries move back into the hole, unless that would put them before their home.
        let mut at = (hole + 1) & mask;
        while let entry @ (digest, 1..) = self.get(at) {
            if at.wrapping_sub(self.home(digest)) & mask >= at.wrapping_sub(hole) & mask {
                self.set(hole, entry);
                hole = at;
            }
            at = (at + 1) & mask;
        }
        self.set(hole, (0, 0));
        self.used -= 1;
    }
}
