//! The scalable Bloom filter.
//!
//! The `maybeset` crate has this variant and every other. This crate can also be used alone:
//!
//! ```
//! use maybeset_scalable::prelude::*;
//!
//! let mut seen = ScalableFilter::new(1_000, 0.01)?;
//! seen.insert("apple");
//! assert!(ScalableFilter::from_bytes(&seen.to_bytes())?.contains("apple"));
//! # Ok::<(), maybeset_scalable::Error>(())
//! ```

#![no_std]

extern crate alloc;

mod insert;
mod schedule;
mod stack;
mod stored;

use maybeset_core::Build;
use maybeset_core::engine::out_of_memory;
#[doc(no_inline)]
pub use maybeset_core::{Builder, Config, EncodedKey, Error, Key, KeyHasher, Sizing, Stats};
#[doc(hidden)]
pub use stack::Stack;

/// This crate's filter, and the traits that give it its methods.
pub mod prelude {
    #[doc(no_inline)]
    pub use maybeset_core::{
        Build, Config, Filter, FilterExt, KeyHasher, Lookup, Merge, Persist, Remove,
    };

    pub use crate::ScalableFilter;
}

/// A Bloom filter that grows as keys arrive, and keeps its false positive rate at every size.
///
/// ```
/// use maybeset::prelude::*;
///
/// let mut seen = ScalableFilter::new(100, 0.01)?;
/// seen.extend(0..10_000);
/// assert!(seen.contains(9_999));
/// assert!(seen.stats().current_fp_rate < 0.01);
/// # Ok::<(), maybeset::Error>(())
/// ```
///
/// It is a stack of blocked filters. When one is full, a larger one with a lower rate is added, so
/// that the rates sum to less than the target. A key that already tests present adds nothing.
/// [`Config`] sets the growth, the tightening and a cap on memory.
///
/// If it cannot grow, `insert` still keeps the key, in the newest layer; the rate then rises, and
/// the stats say so. [`try_insert`](Self::try_insert) refuses the key instead.
///
#[doc = maybeset_core::everyday_methods!(answers, builds, fills, stores)]
#[derive(Clone, Debug, PartialEq)]
pub struct ScalableFilter(Stack);

maybeset_core::forward!(ScalableFilter: Lookup, Filter, Extend, Build<Stack>, Persist<Stack>);

impl ScalableFilter {
    /// A filter that holds `keys` and is sized for exactly that many, repeats included.
    /// An iterator that does not know its length is first hashed, into 8 bytes a key.
    ///
    /// # Errors
    /// As [`new`](maybeset_core::Build::new). An empty collection is no error.
    pub fn from_keys<I: IntoIterator<Item: Key>>(keys: I, fp_rate: f64) -> Result<Self, Error> {
        maybeset_core::engine::from_keys(keys.into_iter(), fp_rate)
    }

    /// Adds `key` if that keeps the rate, and returns whether it was certainly new.
    ///
    /// # Errors
    /// A new layer is needed and cannot be had: [`Error::MemoryLimit`], [`Error::OutOfMemory`] or
    /// [`Error::BelowCollisionFloor`]. The filter is unchanged.
    pub fn try_insert(&mut self, key: impl Key) -> Result<bool, Error> {
        self.0.try_insert_digest(self.0.hasher().hash(key))
    }

    /// Whether every insert has had the memory that it needed. Ask after a batch, which cannot
    /// refuse a key as [`try_insert`](Self::try_insert) does. Reaching the cap is no error here.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if keys have overfilled a layer because the allocator refused the
    /// next one, since the filter was made, loaded or cleared.
    pub fn check_memory(&self) -> Result<(), Error> {
        self.0.refused_bytes.map_or(Ok(()), |bytes| Err(out_of_memory(bytes)))
    }

    /// Makes `check_memory` pass until the allocator next refuses.
    #[doc(hidden)]
    pub fn forget_refusal(&mut self) {
        self.0.refused_bytes = None;
    }

    /// Sets or lifts the cap on growth. Layers that already exist are kept.
    pub fn set_max_memory(&mut self, bytes: Option<u64>) {
        self.0.schedule.max_memory = bytes;
    }
}

/// A rate of 1%, and room for 1,000 keys before it first grows.
impl Default for ScalableFilter {
    fn default() -> Self {
        Self::new(1_000, 0.01).expect("two kilobytes can be had")
    }
}

/// Grows from the [default](Self::default).
impl<K: Key> FromIterator<K> for ScalableFilter {
    fn from_iter<I: IntoIterator<Item = K>>(keys: I) -> Self {
        let mut filter = Self::default();
        filter.extend(keys);
        filter
    }
}
