//! An elastic filter that threads share: the same eight segments, each behind a lock.
//!
//! Keys are hashed before any lock is taken, so a caller's code never runs under one. A thread
//! holds one segment's lock at a time, and may take the ledger's after it.

mod batch;
mod ledger;
mod locked;
mod traits;

use alloc::{boxed::Box, vec::Vec};

use maybeset_core::engine::Digests;
use maybeset_core::{Error, FilterExt, Key, Keys, Lookup};

use self::ledger::Ledger;
use self::locked::LockedSegment;
use crate::ElasticFilter;
use crate::insert::Allow;
use crate::segment::{OwnedSegment, SEGMENTS, route};
use crate::table::{ElasticTable, Setup, boxed};

/// An [`ElasticFilter`] that many threads fill and read at once, through `&self`.
///
/// ```
/// use maybeset_elastic::prelude::*;
///
/// let seen = ConcurrentElasticFilter::new(1_000, 1e-6)?; // the capacity is only the size to start from
/// let visit = || ["/a", "/b"].into_iter().filter(|url| seen.insert(url)).count();
/// let fetched = std::thread::scope(|threads| {
///     let other = threads.spawn(visit);
///     visit() + other.join().unwrap()
/// });
/// assert_eq!(fetched, 2);
///
/// let bytes = seen.snapshot()?.to_bytes(); // or `save`, while the threads go on
/// let resumed = ConcurrentElasticFilter::from(ElasticFilter::from_bytes(&bytes)?);
/// assert!(resumed.contains("/a"));
/// # Ok::<(), maybeset_elastic::Error>(())
/// ```
///
/// **Of the threads that insert one key, at most one is told that it is new.** Once an insert has
/// returned, the key is present for every thread.
///
/// Each eighth of the filter has a lock, which lookups share. A batch takes each lock once for
/// about a thousand keys, and so is several times faster than a loop. While an eighth doubles, the
/// calls that need it wait. A cap on memory holds for all the threads together.
///
/// The ways to change it through `&self` are below. It [looks up](FilterExt::contains), is
/// [measured](Lookup::stats) and is [made](maybeset_core::Build::new) as the plain filter is. To store
/// it, store a [`snapshot`](Self::snapshot), as its serde form does. It needs the feature `std`.
pub struct ConcurrentElasticFilter {
    setup: Setup,
    segments: Box<[LockedSegment; SEGMENTS]>,
    ledger: Ledger,
}

impl ConcurrentElasticFilter {
    /// A filter that holds `keys` and is sized for exactly that many, repeats included.
    ///
    /// # Errors
    /// As [`new`](maybeset_core::Build::new). An empty collection is no error.
    pub fn from_keys<I: IntoIterator<Item: Key>>(keys: I, fp_rate: f64) -> Result<Self, Error> {
        ElasticFilter::from_keys(keys, fp_rate).map(Self::from)
    }

    /// Adds `key`. Returns `true` if it was certainly new, and `false` if it already tested present.
    #[inline]
    pub fn insert(&self, key: impl Key) -> bool {
        self.insert_digest(self.setup.hasher.hash(key))
    }

    /// Adds `key` if the filter can grow as it needs to, and returns whether it was certainly new.
    ///
    /// # Errors
    /// As [`ElasticFilter::try_insert`]. The key is not added.
    pub fn try_insert(&self, key: impl Key) -> Result<bool, Error> {
        self.try_insert_digest(self.setup.hasher.hash(key))
    }

    /// Adds all of `keys`, faster than a loop. Other threads may see some of them before the rest.
    pub fn insert_batch<K: Key>(&self, keys: &[K]) {
        if keys.len() >= self.hints().loop_below {
            return self.insert_digests(self.digests(Keys::new(&keys)), None);
        }
        for key in keys {
            self.insert(key);
        }
    }

    /// Adds all of `keys`, and sets `new[i]` to whether `keys[i]` was certainly new. Of a key
    /// repeated within the batch, only the first can be.
    ///
    /// # Panics
    /// If the slices differ in length.
    #[track_caller]
    pub fn insert_batch_report<K: Key>(&self, keys: &[K], new: &mut [bool]) {
        assert_eq!(keys.len(), new.len(), "a batch needs exactly one answer slot per key");
        if keys.len() >= self.hints().loop_below {
            return self.insert_digests(self.digests(Keys::new(&keys)), Some(new));
        }
        for (new, key) in new.iter_mut().zip(keys) {
            *new = self.insert(key);
        }
    }

    /// As [`FilterExt::keep_new`], through `&self`.
    pub fn keep_new<I>(&self, keys: I) -> impl Iterator<Item = I::Item>
    where
        I: IntoIterator<Item: Key>,
    {
        self.keep_absent(keys).filter(|key| self.insert(key))
    }

    /// As [`Filter::clear`](maybeset_core::Filter::clear), through `&self`. A key that another
    /// thread inserts meanwhile may be forgotten too.
    pub fn clear_shared(&self) {
        for (index, locked) in self.segments.iter().enumerate() {
            self.resize(index, &mut locked.write(), |segment, _| segment.clear(self.setup.width));
        }
    }

    /// Whether every insert has had the memory that it needed.
    ///
    /// # Errors
    /// As [`ElasticFilter::check_memory`].
    pub fn check_memory(&self) -> Result<(), Error> {
        self.segments.iter().try_for_each(|locked| locked.read().check_memory())
    }

    /// A plain copy, taken while other threads go on. It holds every key whose insert returned
    /// before this call began, and keeps inserts waiting for one eighth of the filter at a time.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`]. The copy does not count towards the cap.
    pub fn snapshot(&self) -> Result<ElasticFilter, Error> {
        let copies = self.segments.iter().map(|locked| locked.read().try_clone());
        Ok(plain(self.setup, copies.collect::<Result<_, _>>()?))
    }

    /// The plain filter. No array is copied.
    pub fn into_inner(self) -> ElasticFilter {
        plain(self.setup, Vec::from((*self.segments).map(LockedSegment::into_inner)))
    }

    fn digests<'a>(&'a self, keys: Keys<'a>) -> Digests<'a> {
        Digests::Lazy(keys, &self.setup.hasher, self.setup.kernel)
    }

    fn contains_digest(&self, digest: u64) -> bool {
        let (index, key) = route(digest);
        self.segments[index].prefetch(key);
        self.segments[index].read().contains(&self.setup, key)
    }

    fn insert_digest(&self, digest: u64) -> bool {
        let (index, key) = route(digest);
        self.segments[index].prefetch(key);
        self.insert_locked(index, &mut self.segments[index].write(), key)
    }

    #[inline(always)]
    fn insert_locked(&self, index: usize, segment: &mut OwnedSegment, key: u64) -> bool {
        match segment.insert_in_bucket(&self.setup, key) {
            Some(is_new) => is_new,
            None => self.insert_where_crowded(index, segment, key),
        }
    }

    #[cold]
    #[inline(never)]
    fn insert_where_crowded(&self, index: usize, segment: &mut OwnedSegment, key: u64) -> bool {
        self.resize(index, segment, |segment, allow| {
            segment.insert_where_crowded(&self.setup, key, allow)
        })
    }

    fn try_insert_digest(&self, digest: u64) -> Result<bool, Error> {
        let (index, key) = route(digest);
        self.segments[index].prefetch(key);
        let mut segment = self.segments[index].write();
        if segment.contains(&self.setup, key) {
            return Ok(false);
        }
        // Each segment keeps to its share of the limit, so that no other lock is needed.
        let keys = segment.used.saturating_add(1).saturating_mul(SEGMENTS as u64);
        self.setup.check_collision_floor(keys)?;
        self.resize(index, &mut segment, |segment, allow| {
            segment.try_add(&self.setup, key, allow)
        })?;
        Ok(true)
    }

    /// Runs a change that may give a locked segment other arrays, and records them.
    fn resize<R>(
        &self,
        index: usize,
        segment: &mut OwnedSegment,
        change: impl FnOnce(&mut OwnedSegment, Allow<'_>) -> R,
    ) -> R {
        let bytes_before = segment.memory_bytes();
        let mut turn = self.ledger.turn_of(index);
        let outcome = change(segment, &mut |bytes| turn.allow(bytes));
        if segment.memory_bytes() != bytes_before {
            turn.record(segment.memory_bytes());
        }
        self.segments[index].publish_place(segment);
        outcome
    }
}

fn plain(setup: Setup, segments: Vec<OwnedSegment>) -> ElasticFilter {
    ElasticFilter(ElasticTable { setup, segments: boxed(segments) })
}

/// No array is copied.
impl From<ElasticFilter> for ConcurrentElasticFilter {
    fn from(filter: ElasticFilter) -> Self {
        let ElasticTable { setup, segments } = filter.0;
        let bytes = segments.each_ref().map(OwnedSegment::memory_bytes);
        Self {
            setup,
            segments: Box::new(segments.map(LockedSegment::new)),
            ledger: Ledger::new(setup.max_memory, bytes),
        }
    }
}
