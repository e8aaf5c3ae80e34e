//! The elastic filter: a table of fingerprints that doubles.
//!
//! The `maybeset` crate has this variant and every other. This crate can also be used alone:
//!
//! ```
//! use maybeset_elastic::prelude::*;
//!
//! let mut seen = ElasticFilter::new(1_000, 0.01)?;
//! seen.insert("apple");
//! assert!(ElasticFilter::from_bytes(&seen.to_bytes())?.contains("apple"));
//! # Ok::<(), maybeset_elastic::Error>(())
//! ```

#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod bucket;
#[cfg(feature = "std")]
mod concurrent;
mod insert;
mod kernels;
mod lookup;
mod overflow;
mod room;
mod segment;
mod sizing;
mod stats;
mod stored;
mod successor;
mod table;

#[cfg(feature = "std")]
pub use concurrent::ConcurrentElasticFilter;
use maybeset_core::Build;
#[doc(no_inline)]
pub use maybeset_core::{Config, EncodedKey, Error, Key, KeyHasher, Stats};
#[doc(hidden)]
pub use table::ElasticTable;

use crate::segment::Segment;
use crate::successor::Successor;

/// This crate's filters, and the traits that give them their methods.
pub mod prelude {
    #[doc(no_inline)]
    pub use maybeset_core::{Build, Config, Filter, FilterExt, KeyHasher, Lookup, Persist};

    #[cfg(feature = "std")]
    pub use crate::ConcurrentElasticFilter;
    pub use crate::ElasticFilter;
}

/// A filter that grows as keys arrive, and reads one cache line at any size.
///
/// ```
/// use maybeset::prelude::*;
///
/// let mut seen = ElasticFilter::new(100, 0.01)?; // the capacity is only the size to start from
/// seen.extend(0..100_000);
/// assert!(seen.contains(99_999));
/// assert!(seen.stats().current_fp_rate < 0.01);
/// # Ok::<(), maybeset::Error>(())
/// ```
///
/// It is a table of fingerprints in eight segments, which double at different times, so its memory
/// follows the keys closely. A doubling takes one bit from each fingerprint, and so raises the rate
/// by a small step. A slot has 16, 21, 32 or 64 bits: the fewest that keep the rate up to 2^32 keys,
/// or a thousand times the starting capacity if that is more. Past that, the stats tell whether the
/// rate still holds. A key that already tests present adds nothing. It neither removes nor merges.
///
/// The insert that makes a segment double waits for that. With no cap, a large segment asks for its
/// next array a little early, to shorten the wait; the stats count the array once it is in use.
///
/// If it cannot grow, `insert` still keeps the key; the rate then rises steeply, and the stats say
/// so. [`try_insert`](Self::try_insert) refuses the key instead. Under a cap, the stats'
/// [`room`](Stats::room) says beforehand how many more keys it takes.
///
#[doc = maybeset_core::everyday_methods!(answers, builds, fills, stores)]
#[derive(Clone, Debug, PartialEq)]
pub struct ElasticFilter(ElasticTable);

maybeset_core::forward!(
    ElasticFilter: Lookup, Filter, Extend, Build<ElasticTable>, Persist<ElasticTable>
);

impl ElasticFilter {
    /// A filter that holds `keys` and is sized for exactly that many, repeats included.
    /// An iterator that does not know its length is first hashed, into 8 bytes a key.
    ///
    /// # Errors
    /// As [`new`](maybeset_core::Build::new). An empty collection is no error.
    pub fn from_keys<I: IntoIterator<Item: Key>>(keys: I, fp_rate: f64) -> Result<Self, Error> {
        maybeset_core::engine::from_keys(keys.into_iter(), fp_rate)
    }

    /// Adds `key` if the filter can grow as it needs to, and returns whether it was certainly new.
    ///
    /// # Errors
    /// [`Error::MemoryLimit`], [`Error::OutOfMemory`], or [`Error::BelowCollisionFloor`] if no filter
    /// could keep the rate with one more key. The key is not added.
    pub fn try_insert(&mut self, key: impl Key) -> Result<bool, Error> {
        self.0.try_insert_digest(self.0.setup.hasher.hash(key))
    }

    /// Whether every insert has had the memory that it needed. Ask after a batch, which cannot
    /// refuse a key as [`try_insert`](Self::try_insert) does. Reaching the cap is no error here.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if the allocator has refused since the filter was made, loaded or
    /// cleared. No key was lost, but the rate may have risen.
    pub fn check_memory(&self) -> Result<(), Error> {
        self.0.segments.iter().try_for_each(Segment::check_memory)
    }

    /// Makes `check_memory` pass until the allocator next refuses.
    #[doc(hidden)]
    pub fn forget_refusal(&mut self) {
        for segment in self.0.segments.iter_mut() {
            segment.refused_bytes = None;
        }
    }

    /// Sets or lifts the cap on growth. Memory that is already in use is kept.
    pub fn set_max_memory(&mut self, bytes: Option<u64>) {
        self.0.setup.max_memory = bytes;
        // A cap does not count the arrays that wait for a doubling.
        if bytes.is_some() {
            for segment in self.0.segments.iter_mut() {
                segment.successor = Successor::default();
            }
        }
    }
}

/// A rate of 1%, and room for 1,000 keys before it first grows.
impl Default for ElasticFilter {
    fn default() -> Self {
        Self::new(1_000, 0.01).expect("six kilobytes can be had")
    }
}

/// Grows from the [default](Self::default).
impl<K: Key> FromIterator<K> for ElasticFilter {
    fn from_iter<I: IntoIterator<Item = K>>(keys: I) -> Self {
        let mut filter = Self::default();
        filter.extend(keys);
        filter
    }
}
