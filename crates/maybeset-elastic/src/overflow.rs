//! The keys whose bucket was full: an exact hash set, with linear probing. Its bytes are also its
//! stored form, so a view can ask it in place.

use core::iter::from_fn;

use maybeset_core::Error;
use maybeset_core::engine::{AlignedBytes, packed::scale, prefetch, remix};

pub const ENTRY_BYTES: usize = 8;
pub const FEWEST_ENTRIES: usize = 8;

/// Its keys are multiples of 8. An entry is a key plus one, or 0 if it is free.
#[derive(Clone, PartialEq)]
pub struct Overflow<B> {
    array: B,
    /// The entries in use. It is 0 in an unverified view, which never inserts.
    used: usize,
}

impl<B: AsRef<[u8]>> Overflow<B> {
    pub fn uncounted(array: B) -> Self {
        Self { array, used: 0 }
    }

    pub fn counted(array: B) -> Self {
        let uncounted = Self::uncounted(array);
        Self { used: uncounted.keys().count(), ..uncounted }
    }

    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        self.array.as_ref()
    }

    #[inline(always)]
    fn entries(&self) -> &[[u8; ENTRY_BYTES]] {
        self.bytes().as_chunks().0
    }

    pub fn keys(&self) -> impl Iterator<Item = u64> {
        self.entries().chunks(64).flat_map(|entries| {
            // A branch on each entry would often be mispredicted.
            let is_used = |entry: &[u8; ENTRY_BYTES]| u64::from(*entry != [0; ENTRY_BYTES]);
            let mut used = entries.iter().rev().fold(0, |mask, entry| mask << 1 | is_used(entry));
            from_fn(move || {
                let entry = entries.get(used.trailing_zeros() as usize)?;
                used &= used - 1; // without its lowest bit
                Some(u64::from_le_bytes(*entry) & !1)
            })
        })
    }

    #[inline(always)]
    fn home(&self, key: u64) -> usize {
        scale(remix(key | 1, 2), self.entries().len() as u64) as usize
    }

    #[inline(always)]
    pub fn prefetch(&self, key: u64) {
        prefetch(self.entries().as_ptr().wrapping_add(self.home(key)).cast());
    }

    /// The place of the key's entry, or of the free one where it would go. Only an empty array or
    /// a forged one has neither.
    #[inline(always)]
    fn find(&self, key: u64) -> Option<usize> {
        let (entries, home) = (self.entries(), self.home(key));
        let ends_search = |&entry: &[u8; ENTRY_BYTES]| {
            let entry = u64::from_le_bytes(entry);
            entry == 0 || entry == key | 1
        };
        match entries[home..].iter().position(ends_search) {
            Some(distance) => Some(home + distance),
            None => entries[..home].iter().position(ends_search),
        }
    }

    #[inline(never)]
    pub fn contains(&self, key: u64) -> bool {
        self.find(key).is_some_and(|at| self.entries()[at] != [0; ENTRY_BYTES])
    }
}

impl Overflow<AlignedBytes> {
    pub fn zeroed(bytes: u64) -> Result<Self, Error> {
        AlignedBytes::zeroed(bytes).map(Self::uncounted)
    }

    #[cfg(feature = "std")]
    pub fn try_clone(&self) -> Result<Self, Error> {
        Ok(Self { array: AlignedBytes::copy_of(self.bytes())?, used: self.used })
    }

    pub fn clear(&mut self) {
        self.array.as_mut().fill(0);
        self.used = 0;
    }

    /// It doubles when half full, which keeps searches short, if `allow` accepts that many more bytes.
    pub fn insert(
        &mut self,
        key: u64,
        allow: impl FnOnce(u64) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let entries = self.entries().len();
        if self.used >= entries / 2 {
            let bytes = FEWEST_ENTRIES.max(2 * entries) as u64 * ENTRY_BYTES as u64;
            allow(bytes)?;
            let mut larger = Self::zeroed(bytes)?;
            self.keys().for_each(|key| larger.put(key));
            *self = larger;
        }
        self.put(key);
        Ok(())
    }

    #[inline]
    fn put(&mut self, key: u64) {
        let at = self.find(key).expect("about half of the entries are free");
        let entry = &mut self.array.as_mut().as_chunks_mut().0[at];
        self.used += usize::from(*entry == [0; ENTRY_BYTES]);
        *entry = (key | 1).to_le_bytes();
    }
}
