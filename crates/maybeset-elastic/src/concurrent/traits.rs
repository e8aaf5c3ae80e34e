//! The traits that the shared filter has, as the plain one does.

use core::fmt;

#[cfg(feature = "serde")]
use maybeset_core::engine::serde::{Deserialize, Deserializer, Serialize, Serializer, ser};
use maybeset_core::engine::{Hints, hash_in_chunks};
use maybeset_core::{
    Build, Config, EncodedKey, Error, Filter, Key, KeyHasher, Keys, Lookup, Plan, Stats,
};

use super::{ConcurrentElasticFilter, plain};
use crate::ElasticFilter;
use crate::stats::{self, Survey};
use crate::table::ElasticTable;

/// A shorter batch has too few keys in each segment to pay for sorting them.
const LOOP_BELOW: usize = 24;

impl Lookup for ConcurrentElasticFilter {
    #[inline]
    fn contains_encoded(&self, key: EncodedKey<'_>) -> bool {
        self.contains_digest(self.setup.hasher.hash(key))
    }

    fn contains_keys(&self, keys: Keys<'_>, found: &mut [bool]) {
        self.contains_digests(self.digests(keys), found);
    }

    /// Keeps inserts waiting for one eighth of the filter at a time.
    fn stats(&self) -> Stats {
        let surveys =
            self.segments.each_ref().map(|locked| Survey::of(&locked.read(), &self.setup));
        stats::from_surveys(&self.setup, &surveys)
    }

    fn key_label(&self) -> Option<&str> {
        self.setup.label.get()
    }

    fn is_empty(&self) -> bool {
        self.segments.iter().all(|locked| locked.read().used == 0)
    }

    #[inline(always)]
    fn hints(&self) -> Hints {
        Hints { loop_below: LOOP_BELOW, is_a_set: true }
    }

    fn hasher_of_known_digests(&self) -> Option<KeyHasher> {
        Some(self.setup.hasher)
    }
}

impl Filter for ConcurrentElasticFilter {
    #[inline]
    fn insert_encoded(&mut self, key: EncodedKey<'_>) -> bool {
        Self::insert(self, key)
    }

    fn insert_keys(&mut self, keys: Keys<'_>, new: Option<&mut [bool]>) {
        self.insert_digests(self.digests(keys), new);
    }

    fn clear(&mut self) {
        self.clear_shared();
    }
}

impl Build for ConcurrentElasticFilter {
    fn with_config(config: Config) -> Result<Self, Error> {
        ElasticFilter::with_config(config).map(Self::from)
    }

    fn plan(config: Config) -> Result<Plan, Error> {
        ElasticFilter::plan(config)
    }

    fn empty_like(&self) -> Result<Self, Error> {
        let buckets = self.segments.each_ref().map(|locked| locked.read().starting_buckets());
        Ok(ElasticFilter(ElasticTable::zeroed(self.setup, buckets)?).into())
    }
}

impl<K: Key> Extend<K> for ConcurrentElasticFilter {
    fn extend<I: IntoIterator<Item = K>>(&mut self, keys: I) {
        hash_in_chunks(self.setup.hasher, keys, |digests| self.insert_digests(digests, None));
    }
}

/// As [`ElasticFilter::default`].
impl Default for ConcurrentElasticFilter {
    fn default() -> Self {
        ElasticFilter::default().into()
    }
}

/// Grows from the [default](Self::default).
impl<K: Key> FromIterator<K> for ConcurrentElasticFilter {
    fn from_iter<I: IntoIterator<Item = K>>(keys: I) -> Self {
        ElasticFilter::from_iter(keys).into()
    }
}

impl Clone for ConcurrentElasticFilter {
    fn clone(&self) -> Self {
        let copies = self.segments.iter().map(|locked| locked.read().clone());
        plain(self.setup, copies.collect()).into()
    }
}

impl PartialEq for ConcurrentElasticFilter {
    fn eq(&self, other: &Self) -> bool {
        // Locks are taken in the order of their addresses, and never twice. Otherwise `a == b`
        // beside `b == a` could wait for ever behind two inserts.
        let (first, second) = match self.segments.as_ptr().cmp(&other.segments.as_ptr()) {
            core::cmp::Ordering::Equal => return true,
            core::cmp::Ordering::Less => (self, other),
            core::cmp::Ordering::Greater => (other, self),
        };
        let mut pairs = first.segments.iter().zip(second.segments.iter());
        self.setup == other.setup && pairs.all(|(first, second)| *first.read() == *second.read())
    }
}

impl fmt::Debug for ConcurrentElasticFilter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let doublings = self.segments.each_ref().map(|locked| locked.read().doublings);
        f.debug_struct("ConcurrentElasticFilter")
            .field("width", &self.setup.width.bits)
            .field("doublings", &doublings)
            .field("target", &self.setup.target)
            .field("hasher", &self.setup.hasher)
            .finish()
    }
}

/// Writes a [snapshot](Self::snapshot), in the form of an [`ElasticFilter`].
#[cfg(feature = "serde")]
impl Serialize for ConcurrentElasticFilter {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.snapshot().map_err(ser::Error::custom)?.serialize(serializer)
    }
}

#[cfg(feature = "serde")]
impl<'de> Deserialize<'de> for ConcurrentElasticFilter {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        ElasticFilter::deserialize(deserializer).map(Self::from)
    }
}
