//! Adding keys, and the memory that they need.

use maybeset_core::engine::{Digests, Target, hash_in_chunks, require_within, sizing};
use maybeset_core::{EncodedKey, Error, Filter, Key, Keys};

use crate::kernels::miss_mask;
use crate::lookup::{AHEAD, GROUP};
use crate::segment::{OwnedSegment, Segment, route};
use crate::table::{ElasticTable, Setup};

/// Says whether a segment may take this many bytes in all, beside what the other segments have.
pub type Allow<'a> = &'a mut dyn FnMut(u64) -> Result<(), Error>;

impl OwnedSegment {
    /// Whether the key was new, or `None` if it is left for
    /// [`insert_where_crowded`](Self::insert_where_crowded).
    #[inline(always)]
    pub fn insert_in_bucket(&mut self, setup: &Setup, key: u64) -> Option<bool> {
        let width = setup.width;
        let is_due = self.used >= self.doubles_at;
        let (at, slot) = self.locate(width, key);
        let bucket = &mut self.buckets_mut()[at];
        if miss_mask(setup.kernel, &setup.width, bucket, slot) == 0 {
            return Some(false);
        }
        if is_due || width.is_full(bucket) {
            return None;
        }
        width.push(bucket, slot);
        self.used += 1;
        Some(true)
    }

    /// For a key that matched no slot, when its bucket is full or the segment is due to double.
    /// Whatever memory is refused, the key is kept.
    pub fn insert_where_crowded(&mut self, setup: &Setup, key: u64, allow: Allow<'_>) -> bool {
        if self.contains(setup, key) {
            return false;
        }
        if let Err(Error::OutOfMemory { bytes, .. }) = self.double_if_due(setup, allow) {
            self.refused_bytes = Some(bytes);
            // A refusal is slow, so the next try waits for one more key a bucket.
            self.doubles_at = self.used.saturating_add(self.bucket_count());
        }
        if let Err(error) = self.store_if_allowed(setup, key, allow) {
            if let Error::OutOfMemory { bytes, .. } = error {
                self.refused_bytes = Some(bytes);
            }
            self.store_as_void(setup.width, key);
        }
        true
    }

    /// Adds an absent key, unless the memory for it is refused.
    pub fn try_add(&mut self, setup: &Setup, key: u64, allow: Allow<'_>) -> Result<(), Error> {
        self.double_if_due(setup, allow)?;
        self.store_if_allowed(setup, key, allow)
    }

    /// The cap covers the moment when the segment and its successor both exist.
    fn double_if_due(&mut self, setup: &Setup, allow: Allow<'_>) -> Result<(), Error> {
        if self.used >= self.doubles_at {
            allow(3 * self.memory_bytes())?;
            *self = self.doubled(setup.width, setup.kernel)?;
        } else if setup.max_memory.is_none() {
            self.prepare_to_double();
        }
        Ok(())
    }

    fn store_if_allowed(&mut self, setup: &Setup, key: u64, allow: Allow<'_>) -> Result<(), Error> {
        let in_use = self.memory_bytes();
        self.store(setup.width, key, |more| allow(in_use + more))
    }
}

impl Setup {
    /// Whether any filter could keep the rate with this many keys.
    pub fn check_collision_floor(&self, keys: u64) -> Result<(), Error> {
        let Some(target) = self.target else { return Ok(()) };
        sizing::check_target(Target { capacity: keys, ..target })
    }
}

impl ElasticTable {
    /// The [`Allow`] of one segment.
    fn allowance(&self, index: usize) -> impl FnMut(u64) -> Result<(), Error> + use<> {
        let cap = self.setup.max_memory;
        let mut others = 0;
        if cap.is_some() {
            others = self.segments.iter().map(Segment::memory_bytes).sum();
            others -= self.segments[index].memory_bytes();
        }
        move |bytes| require_within(cap, others + bytes)
    }

    pub(crate) fn try_insert_digest(&mut self, digest: u64) -> Result<bool, Error> {
        let (index, key) = route(digest);
        if self.segments[index].contains(&self.setup, key) {
            return Ok(false);
        }
        let keys = self.segments.iter().map(|segment| segment.used);
        self.setup.check_collision_floor(keys.fold(1, u64::saturating_add))?;
        let mut allow = self.allowance(index);
        self.segments[index].try_add(&self.setup, key, &mut allow)?;
        Ok(true)
    }

    #[cold]
    #[inline(never)]
    fn insert_where_crowded(&mut self, index: usize, key: u64) -> bool {
        let mut allow = self.allowance(index);
        self.segments[index].insert_where_crowded(&self.setup, key, &mut allow)
    }

    #[inline(always)]
    fn insert_digest(&mut self, digest: u64) -> bool {
        let (index, key) = route(digest);
        match self.segments[index].insert_in_bucket(&self.setup, key) {
            Some(is_new) => is_new,
            None => self.insert_where_crowded(index, key),
        }
    }

    #[inline(always)]
    fn insert_group(&mut self, digests: &[u64], new: &mut [bool]) {
        let with_overflow = self.segments[0].often_waits_for_overflow(self.setup.width);
        digests.iter().take(AHEAD).for_each(|&digest| self.prefetch_bucket(digest));
        for (at, &digest) in digests.iter().enumerate() {
            if let Some(&coming) = digests.get(at + AHEAD) {
                self.prefetch_bucket(coming);
            }
            if with_overflow && let Some(&soon) = digests.get(at + AHEAD / 2) {
                let (index, key) = route(soon);
                self.segments[index].prefetch_overflow(self.setup.width, key);
            }
            new[at] = self.insert_digest(digest);
        }
    }

    fn insert_digests(&mut self, digests: Digests<'_>, mut new: Option<&mut [bool]>) {
        let (mut group, mut unwanted) = ([0; GROUP], [false; GROUP]);
        for start in (0..digests.count()).step_by(GROUP) {
            let count = digests.fill(start, &mut group);
            let new = match &mut new {
                Some(new) => &mut new[start..start + count],
                None => &mut unwanted[..count],
            };
            self.setup.kernel.run(
                #[inline(always)]
                || self.insert_group(&group[..count], new),
            );
        }
    }
}

impl Filter for ElasticTable {
    #[inline]
    fn insert_encoded(&mut self, key: EncodedKey<'_>) -> bool {
        self.insert_digest(self.setup.hasher.hash(key))
    }

    fn insert_keys(&mut self, keys: Keys<'_>, new: Option<&mut [bool]>) {
        let hasher = self.setup.hasher;
        self.insert_digests(Digests::Lazy(keys, &hasher, self.setup.kernel), new);
    }

    fn clear(&mut self) {
        self.segments.iter_mut().for_each(|segment| segment.clear(self.setup.width));
    }
}

impl<K: Key> Extend<K> for ElasticTable {
    fn extend<I: IntoIterator<Item = K>>(&mut self, keys: I) {
        hash_in_chunks(self.setup.hasher, keys, |digests| self.insert_digests(digests, None));
    }
}
