//! Adding keys, and the memory that they need.

use maybeset_core::engine::{Digests, Target, hash_in_chunks, require_within, sizing};
use maybeset_core::{EncodedKey, Error, Filter, Key, Keys};

use crate::kernels::any_matches;
use crate::lookup::{AHEAD, GROUP};
use crate::segment::route;
use crate::table::ElasticTable;

impl ElasticTable {
    /// The cap covers the moment when a segment and its successor both exist.
    fn double_if_due(&mut self, index: usize) -> Result<(), Error> {
        let segment = &self.segments[index];
        if segment.used >= segment.doubles_at {
            require_within(self.max_memory, self.memory_bytes() + 2 * segment.memory_bytes())?;
            self.segments[index] = segment.doubled(self.width, self.kernel)?;
        }
        Ok(())
    }

    fn store(&mut self, index: usize, key: u64) -> Result<(), Error> {
        let cap = self.max_memory;
        let in_use = cap.map_or(0, |_| self.memory_bytes());
        self.segments[index].store(self.width, key, |more| require_within(cap, in_use + more))
    }

    pub(crate) fn try_insert_digest(&mut self, digest: u64) -> Result<bool, Error> {
        if self.contains_digest(digest) {
            return Ok(false);
        }
        if let Some(target) = self.target {
            let keys = self.segments.iter().map(|segment| segment.used);
            sizing::check_target(Target { capacity: keys.fold(1, u64::saturating_add), ..target })?;
        }
        let (index, key) = route(digest);
        self.double_if_due(index)?;
        self.store(index, key)?;
        Ok(true)
    }

    /// For a key that matched no slot, when its bucket is full or its segment is due to double.
    /// Whatever memory is refused, the key is kept.
    #[cold]
    #[inline(never)]
    fn insert_where_crowded(&mut self, digest: u64) -> bool {
        if self.contains_digest(digest) {
            return false;
        }
        let (index, key) = route(digest);
        if let Err(Error::OutOfMemory { bytes, .. }) = self.double_if_due(index) {
            self.refused_bytes = Some(bytes);
            // A refusal is slow, so the next try waits for one more key a bucket.
            let segment = &mut self.segments[index];
            segment.doubles_at = segment.used.saturating_add(segment.bucket_count());
        }
        if let Err(error) = self.store(index, key) {
            if let Error::OutOfMemory { bytes, .. } = error {
                self.refused_bytes = Some(bytes);
            }
            self.segments[index].store_as_void(self.width, key);
        }
        true
    }

    #[inline(always)]
    fn insert_digest(&mut self, digest: u64) -> bool {
        let (index, key) = route(digest);
        let (width, segment) = (self.width, &mut self.segments[index]);
        let is_due = segment.used >= segment.doubles_at;
        let (at, slot) = segment.locate(width, key);
        let bucket = &mut segment.buckets_mut()[at];
        if any_matches(self.kernel, width, bucket, slot) {
            return false;
        }
        if is_due || width.is_full(bucket) {
            return self.insert_where_crowded(digest);
        }
        width.push(bucket, slot);
        segment.used += 1;
        true
    }

    #[inline(always)]
    fn insert_group(&mut self, digests: &[u64], new: &mut [bool]) {
        digests.iter().take(AHEAD).for_each(|&digest| self.prefetch_bucket(digest));
        for (at, &digest) in digests.iter().enumerate() {
            if let Some(&coming) = digests.get(at + AHEAD) {
                self.prefetch_bucket(coming);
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
            self.kernel.run(
                #[inline(always)]
                || self.insert_group(&group[..count], new),
            );
        }
    }
}

impl Filter for ElasticTable {
    #[inline]
    fn insert_encoded(&mut self, key: EncodedKey<'_>) -> bool {
        self.insert_digest(self.hasher.hash(key))
    }

    fn insert_keys(&mut self, keys: Keys<'_>, new: Option<&mut [bool]>) {
        let hasher = self.hasher;
        self.insert_digests(Digests::Lazy(keys, &hasher, self.kernel), new);
    }

    fn clear(&mut self) {
        self.segments.iter_mut().for_each(|segment| segment.clear(self.width));
        self.refused_bytes = None;
    }
}

impl<K: Key> Extend<K> for ElasticTable {
    fn extend<I: IntoIterator<Item = K>>(&mut self, keys: I) {
        hash_in_chunks(self.hasher, keys, |digests| self.insert_digests(digests, None));
    }
}
