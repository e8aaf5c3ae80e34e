//! Buckets of four packed fingerprints. A slot of zeros is empty, and a bucket of ones is *stuck*:
//! it matches every key for good.

use core::hint::select_unpredictable;

use maybeset_core::engine::packed::{self, ones, read, scale};
use maybeset_core::engine::{Digests, each_prefetched, prefetch, remix};

pub const SLOTS: u64 = 4;
/// Up to this width, one load has the whole bucket.
pub const NARROW: u32 = 16;

#[derive(Clone, Copy, PartialEq)]
pub struct Buckets {
    pub count: u64,
    pub width: u32,
    /// The highest value of a slot; and, if they are narrow, the lowest and highest bit of each.
    full: u64,
    lowest: u64,
    highest: u64,
}

/// Where a key may be.
#[derive(Clone, Copy, Default)]
pub struct Spot {
    pub digest: u64,
    pub fingerprint: u64,
    pub buckets: [u64; 2],
}

impl Buckets {
    pub fn new(count: u64, width: u32) -> Self {
        let lowest = if width <= NARROW { ones(4 * width) / ones(width) } else { 0 };
        Self { count, width, full: ones(width), lowest, highest: lowest << (width - 1) }
    }

    pub fn slots(self) -> u64 {
        self.count * SLOTS
    }

    pub fn bytes(self) -> u64 {
        packed::bytes(self.count.saturating_mul(SLOTS), self.width)
    }

    /// The values that a fingerprint can have: neither all zeros nor all ones.
    pub fn fingerprints(self) -> u64 {
        self.full - 1
    }

    #[inline(always)]
    pub fn spot(self, digest: u64) -> Spot {
        let (first, fingerprint) =
            (scale(digest, self.count), 1 + scale(remix(digest, 1), self.full - 1));
        Spot { digest, fingerprint, buckets: [first, self.other(first, fingerprint)] }
    }

    /// Each of a fingerprint's two buckets gives the other, in a table of any size.
    #[inline(always)]
    pub fn other(self, bucket: u64, fingerprint: u64) -> u64 {
        let mixed = remix(fingerprint, 2);
        let difference = scale(remix(mixed ^ mixed >> 32, 3), self.count).wrapping_sub(bucket);
        difference.min(difference.wrapping_add(self.count))
    }

    #[inline(always)]
    fn start(self, bucket: u64) -> u64 {
        bucket * SLOTS * u64::from(self.width)
    }

    #[inline(always)]
    pub fn get(self, array: &[u8], bucket: u64, slot: u64) -> u64 {
        read(array, self.start(bucket) + slot * u64::from(self.width)) & self.full
    }

    /// A bit for each slot that holds `value`.
    #[inline(always)]
    pub fn matches(self, array: &[u8], bucket: u64, value: u64) -> u64 {
        if self.width > NARROW {
            return (0..SLOTS).fold(0, |set, slot| {
                set | u64::from(self.get(array, bucket, slot) == value) << slot
            });
        }
        let (differences, below) =
            (read(array, self.start(bucket)) ^ (value * self.lowest), self.highest - self.lowest);
        !(((differences & below) + below) | differences) & self.highest
    }

    /// Changes the first of `matches`, which holds `old`, to `new`.
    #[inline(always)]
    pub fn replace(self, array: &mut [u8], bucket: u64, matches: u64, old: u64, new: u64) {
        let first = matches.trailing_zeros();
        let offset = if self.width > NARROW { first * self.width } else { first + 1 - self.width };
        packed::flip(array, self.start(bucket) + u64::from(offset), old ^ new);
    }

    /// Stores the fingerprint in its emptier bucket, which puts off the searches, unless both are full.
    /// The condition is tested last, so that a caller's loop can hoist what comes before.
    #[inline(always)]
    pub fn put_if(
        self,
        is_allowed: bool,
        array: &mut [u8],
        Spot { fingerprint, buckets: [first, second], .. }: Spot,
    ) -> bool {
        let free = [self.matches(array, first, 0), self.matches(array, second, 0)];
        let takes_second = free[1].count_ones() > free[0].count_ones();
        let free = select_unpredictable(takes_second, free[1], free[0]);
        if free == 0 || !is_allowed {
            return false;
        }
        let bucket = select_unpredictable(takes_second, second, first);
        self.replace(array, bucket, free, 0, fingerprint);
        true
    }

    pub fn empty_slot(self, array: &mut [u8], bucket: u64, slot: u64) {
        let fingerprint = self.get(array, bucket, slot);
        packed::flip(array, self.start(bucket) + slot * u64::from(self.width), fingerprint);
    }

    #[inline(always)]
    pub fn is_stuck(self, array: &[u8], bucket: u64) -> bool {
        self.get(array, bucket, 0) == self.full
    }

    pub fn stick(self, array: &mut [u8], bucket: u64) {
        for slot in 0..SLOTS {
            let clear = self.get(array, bucket, slot) ^ self.full;
            packed::flip(array, self.start(bucket) + slot * u64::from(self.width), clear);
        }
    }

    #[inline(always)]
    pub fn holds(
        self,
        array: &[u8],
        Spot { fingerprint, buckets: [first, second], .. }: Spot,
    ) -> bool {
        self.matches(array, first, fingerprint) | self.matches(array, second, fingerprint) != 0
    }

    #[inline(always)]
    pub fn prefetch(self, array: *const u8, bucket: u64) {
        prefetch(array.wrapping_add((self.start(bucket) / 8) as usize));
    }

    /// Visits each key's spot in order, some time after its buckets were prefetched.
    #[inline(always)]
    pub fn each_spot(
        self,
        array: *const [u8],
        digests: Digests<'_>,
        visit: impl FnMut(usize, Spot),
    ) {
        let fetch = |spot: Spot| {
            spot.buckets.into_iter().for_each(|bucket| self.prefetch(array.cast(), bucket))
        };
        each_prefetched(
            array.len(),
            digests,
            #[inline(always)]
            |digest| self.spot(digest),
            fetch,
            visit,
        );
    }
}
