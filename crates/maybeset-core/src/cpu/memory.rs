//! Zeroed, aligned memory that is allocated fallibly.

#![allow(unsafe_code)]

use alloc::alloc::{Layout, alloc_zeroed, dealloc, handle_alloc_error};
use core::ptr::NonNull;

use crate::error::Error;

const CACHE_LINE: usize = 64;
const HUGE_PAGE: usize = 2 << 20;
/// Smaller arrays fit the TLB anyway, and would waste too much of their allocation on alignment.
const HUGE_PAGES_FROM: usize = 2 * HUGE_PAGE;
const HAS_HUGE_PAGES: bool = cfg!(all(feature = "std", target_os = "linux"));

/// Asks for huge pages under the `len` bytes at `start`, if they are many. It helps only those that
/// have not been touched yet.
pub fn prefer_huge_pages<T>(start: *const T, len: usize) {
    #[cfg(all(feature = "std", target_os = "linux"))]
    if len >= HUGE_PAGES_FROM {
        let padding = start.addr().wrapping_neg() % HUGE_PAGE;
        let (start, len) = (start.wrapping_byte_add(padding), len - padding);
        // SAFETY: the advice changes no contents, whatever the range. A refusal only costs speed.
        unsafe {
            libc::madvise(start.cast_mut().cast(), len - len % HUGE_PAGE, libc::MADV_HUGEPAGE)
        };
    }
    let _ = (start, len);
}

/// A fixed-size byte array that starts on a cache line, or on a huge page if it is large.
///
/// Filters keep their words little-endian in memory, so these bytes are also the stored form.
pub struct AlignedBytes {
    start: NonNull<u8>,
    len: usize,
    allocation: NonNull<u8>,
    layout: Layout,
}

// SAFETY: the memory is owned like that of a `Box<[u8]>`, and written only through `&mut self`
// or as atomic words.
unsafe impl Send for AlignedBytes {}
// SAFETY: as above.
unsafe impl Sync for AlignedBytes {}

impl AlignedBytes {
    pub fn zeroed(bytes: u64) -> Result<Self, Error> {
        usize::try_from(bytes).ok().and_then(Self::allocate).ok_or(Error::OutOfMemory { bytes })
    }

    pub fn copy_of(bytes: &[u8]) -> Result<Self, Error> {
        let mut copy = Self::zeroed(bytes.len() as u64)?;
        copy.as_mut().copy_from_slice(bytes);
        Ok(copy)
    }

    /// `Clone` cannot report failure, so this does what `Vec` does.
    pub(super) fn zeroed_for_clone(&self) -> Self {
        Self::allocate(self.len).unwrap_or_else(|| handle_alloc_error(self.layout))
    }

    #[cfg(target_has_atomic = "64")]
    #[inline(always)]
    pub(super) fn as_raw(&self) -> NonNull<[u8]> {
        NonNull::slice_from_raw_parts(self.start, self.len)
    }

    fn allocate(len: usize) -> Option<Self> {
        let huge = HAS_HUGE_PAGES && len >= HUGE_PAGES_FROM;
        let align = if huge { HUGE_PAGE } else { CACHE_LINE };
        // Aligned by hand: asked for a large alignment, the allocator writes the zeros itself,
        // which commits every page before huge ones can be requested.
        let layout = Layout::array::<u8>(len.checked_add(align)?).ok()?;
        // SAFETY: the layout's size is at least `align`, so not zero.
        let allocation = NonNull::new(unsafe { alloc_zeroed(layout) })?;
        let padding = allocation.addr().get().wrapping_neg() % align;
        // SAFETY: `padding < align`, so `start + len` is still inside the allocation.
        let start = unsafe { allocation.add(padding) };
        prefer_huge_pages(start.as_ptr(), len);
        Some(Self { start, len, allocation, layout })
    }
}

impl AsRef<[u8]> for AlignedBytes {
    #[inline(always)]
    fn as_ref(&self) -> &[u8] {
        // SAFETY: `len` initialised bytes follow `start` for as long as `self` lives.
        unsafe { core::slice::from_raw_parts(self.start.as_ptr(), self.len) }
    }
}

impl AsMut<[u8]> for AlignedBytes {
    #[inline(always)]
    fn as_mut(&mut self) -> &mut [u8] {
        // SAFETY: as in `as_ref`, and `&mut self` makes the access exclusive.
        unsafe { core::slice::from_raw_parts_mut(self.start.as_ptr(), self.len) }
    }
}

impl Drop for AlignedBytes {
    fn drop(&mut self) {
        // SAFETY: this is the pointer and layout that `alloc_zeroed` was used with.
        unsafe { dealloc(self.allocation.as_ptr(), self.layout) }
    }
}

impl Clone for AlignedBytes {
    fn clone(&self) -> Self {
        let mut copy = self.zeroed_for_clone();
        copy.as_mut().copy_from_slice(self.as_ref());
        copy
    }
}

impl PartialEq for AlignedBytes {
    fn eq(&self, other: &Self) -> bool {
        self.as_ref() == other.as_ref()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arrays_are_zeroed_aligned_and_exactly_sized() {
        for len in [0, 1, 63, 64, 4097, HUGE_PAGES_FROM + 8] {
            let array = AlignedBytes::zeroed(len as u64).unwrap();
            assert_eq!(array.as_ref().len(), len);
            assert_eq!(array.as_ref().as_ptr().addr() % CACHE_LINE, 0);
            assert!(array.as_ref().iter().all(|&byte| byte == 0));
        }
    }

    #[test]
    fn impossible_sizes_are_errors() {
        for bytes in [1 << 60, u64::MAX] {
            assert!(matches!(AlignedBytes::zeroed(bytes), Err(Error::OutOfMemory { .. })));
        }
    }
}
