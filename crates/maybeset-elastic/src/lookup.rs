//! Asking for keys.

use maybeset_core::engine::{Digests, Hints, for_each_chosen, unlikely};
use maybeset_core::{EncodedKey, KeyHasher, Keys, Lookup, Stats};

use crate::kernels::miss_mask;
use crate::segment::{Segment, route};
use crate::stats::{self, Survey};
use crate::table::{ElasticTable, Setup};

/// The keys of a batch that are hashed at once.
pub const GROUP: usize = 512;
/// The keys between a prefetch and its use: enough to cover a read from main memory.
pub const AHEAD: usize = 32;

impl<B: AsRef<[u8]>> Segment<B> {
    /// Whether a slot matches, and whether the key may be in the overflow instead.
    #[inline(always)]
    fn ask_bucket(&self, setup: &Setup, key: u64) -> (bool, bool) {
        let (at, slot) = self.locate(setup.width, key);
        let bucket = &self.buckets()[at];
        let missed = miss_mask(setup.kernel, &setup.width, bucket, slot);
        (missed == 0, missed & setup.width.last_slot_of(bucket) != 0)
    }

    #[inline(always)]
    pub fn contains(&self, setup: &Setup, key: u64) -> bool {
        let (matches, is_undecided) = self.ask_bucket(setup, key);
        if is_undecided {
            unlikely();
            return self.overflow.contains(key);
        }
        matches
    }
}

impl<B: AsRef<[u8]>> ElasticTable<B> {
    #[inline(always)]
    fn overflow_contains(&self, digest: u64) -> bool {
        let (index, key) = route(digest);
        self.segments[index].overflow.contains(key)
    }

    #[inline(always)]
    pub(crate) fn prefetch_bucket(&self, digest: u64) {
        let (index, key) = route(digest);
        self.segments[index].prefetch(self.setup.width, key);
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
            let (index, key) = route(digest);
            (found[at], undecided[at]) = self.segments[index].ask_bucket(&self.setup, key);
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
        let (index, key) = route(self.setup.hasher.hash(key));
        self.segments[index].contains(&self.setup, key)
    }

    fn contains_keys(&self, keys: Keys<'_>, found: &mut [bool]) {
        let digests = Digests::Lazy(keys, &self.setup.hasher, self.setup.kernel);
        let mut group = [0; GROUP];
        for start in (0..digests.count()).step_by(GROUP) {
            let count = digests.fill(start, &mut group);
            self.setup.kernel.run(
                #[inline(always)]
                || self.contains_group(&group[..count], &mut found[start..start + count]),
            );
        }
    }

    fn stats(&self) -> Stats {
        let surveys = self.segments.each_ref().map(|segment| Survey::of(segment, &self.setup));
        stats::from_surveys(&self.setup, &surveys)
    }

    fn key_label(&self) -> Option<&str> {
        self.setup.label.get()
    }

    fn is_empty(&self) -> bool {
        self.segments.iter().all(|segment| segment.used == 0)
    }

    #[inline(always)]
    fn hints(&self) -> Hints {
        let segments = &self.segments;
        Hints::ours(segments[0].array.as_ref().len().saturating_mul(segments.len()), true)
    }

    fn hasher_of_known_digests(&self) -> Option<KeyHasher> {
        Some(self.setup.hasher)
    }
}
