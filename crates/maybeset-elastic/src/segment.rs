//! An eighth of a filter: its buckets and their overflow. It doubles by itself.

use core::hint::select_unpredictable;

use maybeset_core::engine::{AlignedBytes, fits_cache, out_of_memory, prefetch, remix};
use maybeset_core::{Error, Kernel};

use crate::bucket::{BUCKET_BYTES, Bucket, Width};
use crate::kernels;
use crate::lookup::AHEAD;
use crate::overflow::Overflow;
use crate::successor::Successor;

pub const SEGMENTS: usize = 8;

/// A digest's segment, and the rest of its bits, which are its *key* within that segment.
///
/// The digest is mixed again, so that keys which were routed to this filter by their hash spread.
#[inline(always)]
pub fn route(digest: u64) -> (usize, u64) {
    let hash = remix(digest ^ digest >> 32, 1);
    ((hash >> 61) as usize, hash << 3)
}

/// The fields that an insert needs come first, to share a cache line with a shared filter's lock.
#[derive(Clone)]
#[repr(C)]
pub struct Segment<B> {
    /// The slots and entries in use. It may have been forged, so it only times the doubling.
    pub used: u64,
    /// The value of `used` from which a new key makes it double.
    pub doubles_at: u64,
    /// One bucket or more.
    pub array: B,
    pub overflow: Overflow<B>,
    pub doublings: u32,
    /// The size of an array that the allocator has refused since it was made, loaded or cleared.
    pub refused_bytes: Option<u64>,
    pub successor: Successor,
}

pub type OwnedSegment = Segment<AlignedBytes>;

impl<B: AsRef<[u8]>> Segment<B> {
    pub fn new(width: Width, array: B, overflow: Overflow<B>, used: u64, doublings: u32) -> Self {
        let doubles_at = (array.as_ref().len() / BUCKET_BYTES) as u64 * width.keys_per_bucket();
        let successor = Successor::default();
        Self { array, overflow, used, doubles_at, doublings, refused_bytes: None, successor }
    }

    #[inline(always)]
    pub fn buckets(&self) -> &[Bucket] {
        self.array.as_ref().as_chunks().0
    }

    pub fn bucket_count(&self) -> u64 {
        self.buckets().len() as u64
    }

    pub fn starting_buckets(&self) -> u64 {
        self.bucket_count() >> self.doublings
    }

    pub fn memory_bytes(&self) -> u64 {
        (self.array.as_ref().len() + self.overflow.bytes().len()) as u64
    }

    /// The key's bucket and its own slot. With twice the buckets the product is shifted left, so the
    /// fingerprint's top bit becomes the bucket's lowest.
    #[inline(always)]
    pub fn locate(&self, width: Width, key: u64) -> (usize, u64) {
        let product = u128::from(key) * self.buckets().len() as u128;
        ((product >> 64) as usize, width.slot_of(product as u64))
    }

    #[inline(always)]
    pub fn prefetch(&self, width: Width, key: u64) {
        let start = self.buckets().as_ptr().wrapping_add(self.locate(width, key).0).cast::<u8>();
        prefetch(start);
        // In a view over unaligned bytes, a bucket straddles two lines.
        if !start.addr().is_multiple_of(BUCKET_BYTES) {
            prefetch(start.wrapping_add(BUCKET_BYTES - 1));
        }
    }
}

impl OwnedSegment {
    /// Whether [`prefetch_overflow`](Self::prefetch_overflow) saves a batch more than it costs.
    /// Wide slots fill more of their buckets, and a small overflow is in the cache.
    #[inline(always)]
    pub fn often_waits_for_overflow(&self, width: Width) -> bool {
        width.bits >= 32 && !fits_cache(self.array.as_ref().len() / 4)
    }

    /// For a key whose bucket has been prefetched. If that is full, the overflow will be read.
    #[inline(always)]
    pub fn prefetch_overflow(&self, width: Width, key: u64) {
        let is_full = width.is_full(&self.buckets()[self.locate(width, key).0]);
        // The place of key 0 stays in the cache, so this needs no branch.
        self.overflow.prefetch(select_unpredictable(is_full, key, 0));
    }

    pub fn zeroed(width: Width, buckets: u64) -> Result<Self, Error> {
        let array = AlignedBytes::zeroed(buckets * BUCKET_BYTES as u64)?;
        Ok(Self::new(width, array, Overflow::zeroed(0)?, 0, 0))
    }

    #[cfg(feature = "std")]
    pub fn try_clone(&self) -> Result<Self, Error> {
        let array = AlignedBytes::copy_of(self.array.as_ref())?;
        let overflow = self.overflow.try_clone()?;
        Ok(Self { array, overflow, successor: Successor::default(), ..*self })
    }

    pub fn check_memory(&self) -> Result<(), Error> {
        self.refused_bytes.map_or(Ok(()), |bytes| Err(out_of_memory(bytes)))
    }

    /// Goes back to its first size, unless even that much memory is refused.
    pub fn clear(&mut self, width: Width) {
        self.successor = Successor::default();
        match Self::zeroed(width, self.starting_buckets()) {
            Ok(fresh) => *self = fresh,
            Err(_) => {
                self.array.as_mut().fill(0);
                self.overflow.clear();
                self.used = 0;
                self.refused_bytes = None;
            }
        }
    }

    #[inline(always)]
    pub fn buckets_mut(&mut self) -> &mut [Bucket] {
        self.array.as_mut().as_chunks_mut().0
    }

    /// Puts the key in its bucket, or else in the overflow, which asks `allow` before it grows.
    #[inline]
    pub fn store(
        &mut self,
        width: Width,
        key: u64,
        allow: impl FnOnce(u64) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (at, slot) = self.locate(width, key);
        if width.is_full(&self.buckets()[at]) {
            self.overflow.insert(key, allow)?;
        } else {
            width.push(&mut self.buckets_mut()[at], slot);
        }
        self.used = self.used.saturating_add(1);
        Ok(())
    }

    /// Keeps a key without memory, by making its bucket match every key.
    pub fn store_as_void(&mut self, width: Width, key: u64) {
        let (at, _) = self.locate(width, key);
        width.make_void(&mut self.buckets_mut()[at]);
    }

    /// Does a little of the next doubling's work, if that is near.
    #[inline]
    pub fn prepare_to_double(&mut self) {
        let bytes = 2 * self.array.as_ref().len() as u64;
        self.successor.prepare(bytes, self.doubles_at.saturating_sub(self.used));
    }

    /// The same keys in twice the buckets. It needs at most twice this one's memory.
    pub fn doubled(&mut self, width: Width, kernel: Kernel) -> Result<Self, Error> {
        let array = self.successor.take(2 * self.array.as_ref().len() as u64)?;
        let mut doubled = Self::new(width, array, Overflow::zeroed(0)?, 0, self.doublings + 1);
        doubled.refused_bytes = self.refused_bytes;
        let (parents, children) = (self.buckets(), doubled.buckets_mut().as_chunks_mut().0);
        doubled.used = kernels::split(kernel, width, parents, children);
        // The overflow's keys are in no order, so each misses the cache. These reads overlap.
        let mut coming = self.overflow.keys();
        coming.by_ref().take(AHEAD).for_each(|key| doubled.prefetch(width, key));
        for key in self.overflow.keys() {
            if let Some(coming) = coming.next() {
                doubled.prefetch(width, coming);
            }
            doubled.store(width, key, |_| Ok(()))?;
        }
        Ok(doubled)
    }
}

impl<B: PartialEq> PartialEq for Segment<B> {
    fn eq(&self, other: &Self) -> bool {
        (self.used, self.doublings) == (other.used, other.doublings)
            && (&self.array, &self.overflow) == (&other.array, &other.overflow)
    }
}
