//! Bytes that stay where their owner has them: in a buffer of the caller's, or in a mapped file.

#![allow(unsafe_code)]

use alloc::sync::Arc;
use core::fmt;
use core::ptr::NonNull;

/// Some of an owner's bytes. The owner lives for as long as any part does.
#[derive(Clone)]
pub struct SharedBytes {
    bytes: NonNull<[u8]>,
    owner: Arc<dyn Send + Sync>,
}

// SAFETY: this is a `&[u8]` together with an owner that is `Send` and `Sync`.
unsafe impl Send for SharedBytes {}
// SAFETY: as above.
unsafe impl Sync for SharedBytes {}

impl SharedBytes {
    /// Asks `owner` for its bytes only once, since a second answer might differ.
    pub fn new(owner: impl AsRef<[u8]> + Send + Sync + 'static) -> Self {
        // The bytes may be inside the owner, so it must first reach its final address.
        let owner = Arc::new(owner);
        Self { bytes: NonNull::from(AsRef::<[u8]>::as_ref(&*owner)), owner }
    }

    /// `None` where the file must be read instead: a pipe, a file system that cannot map, or
    /// Windows, where a mapping would keep others from replacing the file.
    #[cfg(feature = "mmap")]
    pub fn map(file: &std::fs::File) -> Option<Self> {
        if cfg!(windows) || !file.metadata().ok()?.is_file() {
            return None;
        }
        // SAFETY: sound while nobody changes the file in place. maybeset never does: it renames a
        // new file over the old, which leaves this mapping as it was.
        unsafe { memmap2::Mmap::map(file) }.ok().map(Self::new)
    }

    /// # Panics
    /// If `part` is not a slice of these bytes.
    #[inline]
    pub fn share(&self, part: &[u8]) -> Self {
        let start = part.as_ptr().addr().wrapping_sub(self.bytes.addr().get());
        let bytes = NonNull::from(&self.as_ref()[start..][..part.len()]);
        Self { bytes, owner: Arc::clone(&self.owner) }
    }
}

impl AsRef<[u8]> for SharedBytes {
    #[inline(always)]
    fn as_ref(&self) -> &[u8] {
        // SAFETY: the bytes were borrowed from the owner, which `self` keeps alive, and which is
        // never moved or borrowed mutably until it is dropped. So that borrow is still good.
        unsafe { self.bytes.as_ref() }
    }
}

impl fmt::Debug for SharedBytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} shared bytes", self.bytes.len())
    }
}
