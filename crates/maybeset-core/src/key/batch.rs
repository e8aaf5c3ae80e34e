//! Slices of keys with their type erased.

use core::fmt;
use core::ops::Range;

use super::{EncodedKey, Key, KeyHasher, Known};
use crate::cpu::{Kernel, prefetch};

/// A slice of keys with its type erased, as the batch methods of [`Filter`](crate::Filter)
/// receive it.
#[derive(Clone, Copy)]
pub struct Keys<'a> {
    slice: &'a dyn KeySlice,
    len: usize,
}

/// One virtual call hashes a whole chunk, so trait objects cost a batch nothing.
trait KeySlice {
    fn visit(&self, range: Range<usize>, visit: &mut dyn FnMut(usize, EncodedKey<'_>));
    fn hash_into(&self, start: usize, hasher: &KeyHasher, kernel: Kernel, digests: &mut [u64]);
}

impl<K: Key> KeySlice for &[K] {
    fn visit(&self, range: Range<usize>, visit: &mut dyn FnMut(usize, EncodedKey<'_>)) {
        for index in range {
            self[index].encode(|key| visit(index, key));
        }
    }

    fn hash_into(&self, start: usize, hasher: &KeyHasher, kernel: Kernel, digests: &mut [u64]) {
        prefetch_chunk_after_next(self, start, digests.len());
        hasher.hash_all(&self[start..start + digests.len()], kernel, digests);
    }
}

/// A slice of [`Known`] keys. Only a filter with that hasher may be given one.
pub(crate) struct KnownSlice<'a> {
    pub hasher: KeyHasher,
    pub digests: &'a [u64],
}

impl KeySlice for KnownSlice<'_> {
    fn visit(&self, range: Range<usize>, visit: &mut dyn FnMut(usize, EncodedKey<'_>)) {
        for index in range {
            Known(self.hasher, self.digests[index]).encode(|key| visit(index, key));
        }
    }

    fn hash_into(&self, start: usize, hasher: &KeyHasher, _: Kernel, digests: &mut [u64]) {
        debug_assert_eq!(*hasher, self.hasher);
        prefetch_chunk_after_next(self.digests, start, digests.len());
        digests.copy_from_slice(&self.digests[start..start + digests.len()]);
    }
}

/// The keys themselves may be out of cache, and their reads would queue behind the filter's.
#[inline(always)]
fn prefetch_chunk_after_next<K>(keys: &[K], start: usize, chunk_len: usize) {
    let coming = keys.get(start + 2 * chunk_len..).unwrap_or_default();
    let coming = &coming[..coming.len().min(chunk_len)];
    for offset in (0..size_of_val(coming)).step_by(64) {
        prefetch(coming.as_ptr().cast::<u8>().wrapping_add(offset));
    }
}

impl<'a> Keys<'a> {
    pub(crate) fn known(keys: &'a KnownSlice<'a>) -> Self {
        Self { slice: keys, len: keys.digests.len() }
    }

    #[doc(hidden)]
    pub fn new<K: Key>(keys: &'a &'a [K]) -> Self {
        Self { slice: keys, len: keys.len() }
    }

    /// The number of keys.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no keys.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Calls `visit` with the index and encoding of each key in `range`, in order.
    ///
    /// # Panics
    /// If `range` reaches past the last key.
    pub fn for_each(&self, range: Range<usize>, mut visit: impl FnMut(usize, EncodedKey<'_>)) {
        self.slice.visit(range, &mut visit);
    }

    #[inline]
    pub(crate) fn hash_into(
        &self,
        start: usize,
        hasher: &KeyHasher,
        kernel: Kernel,
        digests: &mut [u64],
    ) {
        self.slice.hash_into(start, hasher, kernel, digests);
    }
}

impl fmt::Debug for Keys<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Keys").field("len", &self.len).finish_non_exhaustive()
    }
}
