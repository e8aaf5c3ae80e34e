//! Where a batch gets its digests.

#![allow(missing_docs, missing_debug_implementations, clippy::missing_errors_doc)]

use alloc::vec::Vec;

use super::{EncodedKey, Key, KeyHasher, Keys, Value};
use crate::cpu::Kernel;
use crate::error::{Error, out_of_memory};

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
    consume: impl FnMut(Digests<'_>),
) {
    in_chunks(
        keys,
        #[inline(always)]
        |key| hasher.hash(key),
        consume,
    );
}

/// [`hash_in_chunks`], with the caller's own way to hash.
#[inline(always)]
pub fn in_chunks<K>(
    keys: impl IntoIterator<Item = K>,
    hash: impl Fn(K) -> u64,
    mut consume: impl FnMut(Digests<'_>),
) {
    let mut chunk = [0; 1024];
    let mut len = 0;
    for key in keys {
        chunk[len] = hash(key);
        len += 1;
        if len == chunk.len() {
            consume(Digests::Ready(&chunk));
            len = 0;
        }
    }
    consume(Digests::Ready(&chunk[..len]));
}

/// Stands for a key that is gone, by a hasher and the digest that it gave. Only a filter with that
/// hasher may be given one.
pub struct Known(pub KeyHasher, pub u64);

impl Key for Known {
    #[inline(always)]
    fn encode<R>(&self, then: impl FnOnce(EncodedKey<'_>) -> R) -> R {
        then(EncodedKey { value: Value::Unsigned(self.1), known_hash: Some(&(self.0, self.1)) })
    }
}

/// Grows by a quarter at a time, since these lists can be most of the memory in use.
#[inline(always)]
pub fn try_push<T>(list: &mut Vec<T>, item: T) -> Result<(), Error> {
    if list.len() == list.capacity() {
        let more = list.len() / 4 + 64;
        let bytes = (list.len() + more) as u64 * size_of::<T>() as u64;
        list.try_reserve_exact(more).map_err(|_| out_of_memory(bytes))?;
    }
    list.push(item);
    Ok(())
}
