//! A segment behind its lock.

use core::sync::atomic::Ordering::Relaxed;
use core::sync::atomic::{AtomicPtr, AtomicUsize};
use std::sync::{PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use maybeset_core::engine::{packed::scale, prefetch};

use crate::bucket::Bucket;
use crate::segment::OwnedSegment;

/// Keeps a value off its neighbours' cache lines, which CPUs fetch in pairs.
#[repr(align(128))]
struct OwnLines<T>(T);

/// No caller's code runs under the lock, so poison could only follow a panic of our own. It is
/// ignored: any contents of a segment are safe to use.
pub struct LockedSegment {
    segment: OwnLines<RwLock<OwnedSegment>>,
    /// Where the buckets are, for a thread that has no lock yet. It may be out of date, so it is
    /// only ever prefetched.
    first_bucket: AtomicPtr<Bucket>,
    bucket_count: AtomicUsize,
}

impl LockedSegment {
    pub fn new(segment: OwnedSegment) -> Self {
        Self {
            first_bucket: AtomicPtr::new(segment.buckets().as_ptr().cast_mut()),
            bucket_count: AtomicUsize::new(segment.buckets().len()),
            segment: OwnLines(RwLock::new(segment)),
        }
    }

    pub fn into_inner(self) -> OwnedSegment {
        self.segment.0.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    #[inline(always)]
    pub fn read(&self) -> RwLockReadGuard<'_, OwnedSegment> {
        self.segment.0.read().unwrap_or_else(PoisonError::into_inner)
    }

    #[inline(always)]
    pub fn write(&self) -> RwLockWriteGuard<'_, OwnedSegment> {
        self.segment.0.write().unwrap_or_else(PoisonError::into_inner)
    }

    /// `None` if it would have to wait.
    pub fn try_read(&self) -> Option<RwLockReadGuard<'_, OwnedSegment>> {
        self.segment.0.try_read().ok()
    }

    /// `None` if it would have to wait.
    pub fn try_write(&self) -> Option<RwLockWriteGuard<'_, OwnedSegment>> {
        self.segment.0.try_write().ok()
    }

    /// Starts to load the key's bucket, so that this wait overlaps the one for the lock.
    #[inline(always)]
    pub fn prefetch(&self, key: u64) {
        let at = scale(key, self.bucket_count.load(Relaxed) as u64) as usize;
        prefetch(self.first_bucket.load(Relaxed).wrapping_add(at).cast());
    }

    /// Tells [`prefetch`](Self::prefetch) where the buckets of the locked `segment` are now.
    pub fn publish_place(&self, segment: &OwnedSegment) {
        let first_bucket = segment.buckets().as_ptr().cast_mut();
        // A needless write would take the cache line from every other thread.
        if self.first_bucket.load(Relaxed) != first_bucket {
            self.first_bucket.store(first_bucket, Relaxed);
            self.bucket_count.store(segment.buckets().len(), Relaxed);
        }
    }
}
