//! A file's bytes, mapped where they can be.

#![allow(unsafe_code)]

use alloc::sync::Arc;
use core::fmt;
use core::ops::Range;
use core::ptr::NonNull;
use std::fs::File;

use memmap2::Mmap;

use super::AlignedBytes;

/// Part of a mapped file, which stays mapped for as long as any part lives.
#[derive(Clone)]
pub struct Mapped {
    bytes: NonNull<[u8]>,
    _owner: Arc<dyn Send + Sync>,
}

// SAFETY: the bytes are only ever read, and their owner is `Send` and `Sync`.
unsafe impl Send for Mapped {}
// SAFETY: as above.
unsafe impl Sync for Mapped {}

impl Mapped {
    /// `None` where the file must be read instead: a pipe, a file system that cannot map, or
    /// Windows, where a mapping would keep others from replacing the file.
    pub fn whole(file: &File) -> Option<Self> {
        if cfg!(windows) || !file.metadata().ok()?.is_file() {
            return None;
        }
        // SAFETY: sound while nobody changes the file in place. maybeset never does: it renames a
        // new file over the old, which leaves this mapping as it was.
        let map = unsafe { Mmap::map(file) }.ok()?;
        Some(Self { bytes: NonNull::from(&map[..]), _owner: Arc::new(map) })
    }

    /// Stands in for a mapping that could not be had.
    pub fn copied(array: AlignedBytes) -> Self {
        Self { bytes: NonNull::from(array.as_ref()), _owner: Arc::new(array) }
    }

    /// # Panics
    /// If `range` is not within this part.
    pub fn part(&self, range: Range<usize>) -> Self {
        Self { bytes: NonNull::from(&self.as_ref()[range]), ..self.clone() }
    }
}

impl AsRef<[u8]> for Mapped {
    #[inline(always)]
    fn as_ref(&self) -> &[u8] {
        // SAFETY: the bytes never move, and `self` keeps their owner alive.
        unsafe { self.bytes.as_ref() }
    }
}

impl fmt::Debug for Mapped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} mapped bytes", self.bytes.len())
    }
}
