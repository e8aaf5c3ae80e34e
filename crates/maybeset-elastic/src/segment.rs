//! An eighth of a filter: its buckets and their overflow. It doubles by itself.

use maybeset_core::engine::{AlignedBytes, out_of_memory, prefetch, remix};
use maybeset_core::{Error, Kernel};

use crate::bucket::{BUCKET_BYTES, Bucket, Width};
use crate::overflow::Overflow;

pub const SEGMENTS: usize = 8;

/// A digest's segment, and the rest of its bits, which are its *key* within that segment.
///
/// The digest is mixed again, so that keys which were routed to this filter by their hash spread.
#[inline(always)]
pub fn route(digest: u64) -> (usize, u64) {
    let hash = remix(digest ^ digest >> 32, 1);
    ((hash >> 61) as usize, hash << 3)
}

#[derive(Clone)]
pub struct Segment<B> {
    /// One bucket or more.
    pub array: B,
    pub overflow: Overflow<B>,
    /// The slots and entries in use. It may have been forged, so it only times the doubling.
    pub used: u64,
    /// The value of `used` from which a new key makes it double.
    pub doubles_at: u64,
    pub doublings: u32,
    /// The size of an array that the allocator has refused since it was made, loaded or cleared.
    pub refused_bytes: Option<u64>,
}

pub type OwnedSegment = Segment<AlignedBytes>;

impl<B: AsRef<[u8]>> Segment<B> {
    pub fn new(width: Width, array: B, overflow: Overflow<B>, used: u64, doublings: u32) -> Self {
        let doubles_at = (array.as_ref().len() / BUCKET_BYTES) as u64 * width.keys_per_bucket();
        Self { array, overflow, used, doubles_at, doublings, refused_bytes: None }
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
    pub fn zeroed(width: Width, buckets: u64) -> Result<Self, Error> {
        let array = AlignedBytes::zeroed(buckets * BUCKET_BYTES as u64)?;
        Ok(Self::new(width, array, Overflow::zeroed(0)?, 0, 0))
    }

    #[cfg(feature = "std")]
    pub fn try_clone(&self) -> Result<Self, Error> {
        let array = AlignedBytes::copy_of(self.array.as_ref())?;
        Ok(Self { array, overflow: self.overflow.try_clone()?, ..*self })
    }

    pub fn check_memory(&self) -> Result<(), Error> {
        self.refused_bytes.map_or(Ok(()), |bytes| Err(out_of_memory(bytes)))
    }

    /// Goes back to its first size, unless even that much memory is refused.
    pub fn clear(&mut self, width: Width) {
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

    /// The same keys in twice the buckets. It needs at most twice this one's memory.
    pub fn doubled(&self, width: Width, kernel: Kernel) -> Result<Self, Error> {
        let mut doubled = Self::zeroed(width, 2 * self.bucket_count())?;
        doubled.doublings = self.doublings + 1;
        doubled.refused_bytes = self.refused_bytes;
        let (parents, children) = (self.buckets(), doubled.buckets_mut().as_chunks_mut().0);
        doubled.used = kernel.run(
            #[inline(always)]
            || width.split(parents, children),
        );
        for key in self.overflow.keys() {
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
