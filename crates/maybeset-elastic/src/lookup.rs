//! Asking for keys.

use core::hint::black_box;

use maybeset_core::engine::{Digests, Hints, for_each_chosen, unlikely};
use maybeset_core::{EncodedKey, Keys, Lookup, Stats};

use crate::kernels::any_matches;
use crate::segment::route;
use crate::table::ElasticTable;

/// The keys of a batch that are hashed at once.
pub const GROUP: usize = 512;
/// The keys between a prefetch and its use: enough to cover a read from main memory.
pub const AHEAD: usize = 32;

impl<B: AsRef<[u8]>> ElasticTable<B> {
    /// Whether a slot matches, and whether the bucket is full, so that the key may have overflowed.
    #[inline(always)]
    fn ask_bucket(&self, digest: u64) -> (bool, bool) {
        let (index, key) = route(digest);
        let segment = &self.segments[index];
        let (at, slot) = segment.locate(self.width, key);
        let bucket = &segment.buckets()[at];
        (any_matches(self.kernel, self.width, bucket, slot), self.width.is_full(bucket))
    }

    #[inline(always)]
    pub(crate) fn overflow_contains(&self, digest: u64) -> bool {
        let (index, key) = route(digest);
        self.segments[index].overflow.contains(key)
    }

    #[inline(always)]
    pub(crate) fn contains_digest(&self, digest: u64) -> bool {
        let (matches, is_full) = self.ask_bucket(digest);
        // Otherwise the compiler branches on `matches` first, which no CPU can predict.
        if black_box(is_full & !matches) {
            unlikely();
            return self.overflow_contains(digest);
        }
        matches
    }

    #[inline(always)]
    pub(crate) fn prefetch_bucket(&self, digest: u64) {
        let (index, key) = route(digest);
        self.segments[index].prefetch(self.width, key);
    }

    /// The overflow is left for a second pass, so that its reads overlap too.
    #[inline(always)]
    fn contains_group(&self, digests: &[u64], found: &mut [bool]) {
        let undecided = &mut [false; GROUP][..digests.len()];
        digests.iter().take(AHEAD).for_each(|&digest| self.prefetch_bucket(digest));
        for (at, &digest) in digests.iter().enumerate() {
            if let Some(&coming) = digests.get(at + AHEAD) {
                self.prefetch_bucket(coming);
            }
            let (matches, is_full) = self.ask_bucket(digest);
            (found[at], undecided[at]) = (matches, is_full & !matches);
        }
        for_each_chosen(undecided, true, |at| {
            let (index, key) = route(digests[at]);
            self.segments[index].overflow.prefetch(key);
        });
        for_each_chosen(undecided, true, |at| found[at] = self.overflow_contains(digests[at]));
    }
}

impl<B: AsRef<[u8]> + Send + Sync> Lookup for ElasticTable<B> {
    #[inline(always)]
    fn contains_encoded(&self, key: EncodedKey<'_>) -> bool {
        self.contains_digest(self.hasher.hash(key))
    }

    fn contains_keys(&self, keys: Keys<'_>, found: &mut [bool]) {
        let digests = Digests::Lazy(keys, &self.hasher, self.kernel);
        let mut group = [0; GROUP];
        for start in (0..digests.count()).step_by(GROUP) {
            let count = digests.fill(start, &mut group);
            self.kernel.run(
                #[inline(always)]
                || self.contains_group(&group[..count], &mut found[start..start + count]),
            );
        }
    }

    fn stats(&self) -> Stats {
        self.measured_stats()
    }

    fn key_label(&self) -> Option<&str> {
        self.label.get()
    }

    fn is_empty(&self) -> bool {
        self.segments.iter().all(|segment| segment.used == 0)
    }

    #[inline(always)]
    fn hints(&self) -> Hints {
        let segments = &self.segments;
        Hints::ours(segments[0].array.as_ref().len().saturating_mul(segments.len()), true)
    }
}
