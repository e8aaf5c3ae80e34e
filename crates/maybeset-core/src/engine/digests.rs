//! Where a batch gets its digests.

use crate::{Kernel, Key, KeyHasher, Keys};

#[derive(Clone, Copy)]
pub enum Digests<'a> {
    Ready(&'a [u64]),
    /// Hashed a chunk at a time, while earlier chunks wait for memory.
    Lazy(Keys<'a>, &'a KeyHasher, Kernel),
}

impl Digests<'_> {
    #[inline(always)]
    pub fn count(&self) -> usize {
        match self {
            Self::Ready(digests) => digests.len(),
            Self::Lazy(keys, ..) => keys.len(),
        }
    }

    /// Writes the digests from `start` on into `buffer`, and returns how many there were room for.
    #[inline(always)]
    pub fn fill(&self, start: usize, buffer: &mut [u64]) -> usize {
        let count = buffer.len().min(self.count() - start);
        let buffer = &mut buffer[..count];
        match *self {
            Self::Ready(digests) => buffer.copy_from_slice(&digests[start..start + count]),
            Self::Lazy(keys, hasher, kernel) => keys.hash_into(start, hasher, kernel, buffer),
        }
        count
    }
}

/// Turns an iterator of keys into batches, without allocating or holding on to the keys.
pub fn hash_in_chunks<K: Key>(
    hasher: KeyHasher,
    keys: impl IntoIterator<Item = K>,
    mut consume: impl FnMut(Digests<'_>),
) {
    let mut chunk = [0; 1024];
    let mut len = 0;
    for key in keys {
        chunk[len] = hasher.hash(key);
        len += 1;
        if len == chunk.len() {
            consume(Digests::Ready(&chunk));
            len = 0;
        }
    }
    consume(Digests::Ready(&chunk[..len]));
}
