//! An array that many threads may change at once.

#![allow(unsafe_code)]

use core::sync::atomic::AtomicU64;
use core::sync::atomic::Ordering::Relaxed;

use super::AlignedBytes;

/// An array that can be reached only as atomic words, which hold little-endian values.
pub struct SharedWords(AlignedBytes);

impl SharedWords {
    pub fn new(array: AlignedBytes) -> Self {
        Self(array)
    }

    pub fn into_inner(self) -> AlignedBytes {
        self.0
    }

    #[inline(always)]
    pub fn words(&self) -> &[AtomicU64] {
        let bytes = self.0.as_raw();
        // SAFETY: the memory is initialised, aligned to 64 bytes and lives as long as `self`. The
        // pointer allows writes, and no `&[u8]` to it can exist while `self` owns the array.
        unsafe { core::slice::from_raw_parts(bytes.cast().as_ptr(), bytes.len() / 8) }
    }

    pub fn copy_to(&self, copy: &mut AlignedBytes) {
        Self::copy(self.words(), copy.as_mut());
    }

    pub fn copy(words: &[AtomicU64], to: &mut [u8]) {
        for (bytes, word) in to.as_chunks_mut().0.iter_mut().zip(words) {
            *bytes = word.load(Relaxed).to_ne_bytes();
        }
    }
}

impl Clone for SharedWords {
    fn clone(&self) -> Self {
        let mut copy = self.0.zeroed_for_clone();
        self.copy_to(&mut copy);
        Self(copy)
    }
}

impl PartialEq for SharedWords {
    fn eq(&self, other: &Self) -> bool {
        let load = |word: &AtomicU64| word.load(Relaxed);
        self.words().iter().map(load).eq(other.words().iter().map(load))
    }
}
