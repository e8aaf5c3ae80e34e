//! Binary fuse filters (Graf and Lemire, 2022), and maps made the same way.
//!
//! The `maybeset` crate has this variant and every other. This crate can also be used alone:
//!
//! ```
//! use maybeset_static::prelude::*;
//!
//! let seen = StaticFilter::from_keys(["apple"], 0.01)?;
//! assert!(StaticFilter::from_bytes(&seen.to_bytes())?.contains("apple"));
//! # Ok::<(), maybeset_static::Error>(())
//! ```

#![no_std]

extern crate alloc;

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
mod build;
mod fuse;
mod geometry;
mod peel;
mod sort;
mod stored;

use alloc::vec::Vec;

#[doc(hidden)]
pub use fuse::{Fuse, FuseFilter, FuseMap};
#[doc(hidden)]
pub use geometry::plan;
use maybeset_core::Plan;
use maybeset_core::engine::{AlignedBytes, FromDigests, sizing, try_push};
#[doc(no_inline)]
pub use maybeset_core::{Builder, Config, EncodedKey, Error, Key, KeyHasher, Sizing, Stats};

/// This crate's filters, and the traits that give them their methods.
pub mod prelude {
    #[doc(no_inline)]
    pub use maybeset_core::{
        Build, Config, Filter, FilterExt, KeyHasher, Lookup, Merge, Persist, Remove,
    };

    pub use crate::{StaticFilter, StaticMap};
}

/// A filter for keys that never change, a fifth smaller than any Bloom filter.
///
/// ```
/// use maybeset::prelude::*;
///
/// let words = StaticFilter::from_keys(["apple", "pear"], 0.01)?;
/// assert!(words.contains("pear"));
/// # Ok::<(), maybeset::Error>(())
/// ```
///
/// It is made once, and cannot insert or merge. Its real rate is the power of two at or below the
/// one asked for. Below about 1,000 keys it is no smaller than a classic filter.
///
#[doc = maybeset_core::everyday_methods!(answers, stores)]
#[derive(Clone, Debug, PartialEq)]
pub struct StaticFilter(FuseFilter<AlignedBytes>);

maybeset_core::forward!(StaticFilter: Lookup, Persist<FuseFilter<AlignedBytes>>);

impl StaticFilter {
    /// A filter of `keys`, which may repeat. The same keys in any order give the same bytes.
    /// Building takes about 23 bytes a key.
    ///
    /// # Errors
    /// [`Error::InvalidParameter`] for a rate that is not above 0 and below 1, or for over 3.9
    /// billion keys; [`Error::BelowCollisionFloor`]; or [`Error::OutOfMemory`].
    pub fn from_keys(keys: impl IntoIterator<Item: Key>, fp_rate: f64) -> Result<Self, Error> {
        Self::from_keys_with_hasher(keys, fp_rate, KeyHasher::default())
    }

    /// As [`from_keys`](Self::from_keys), with a seed or a secret.
    ///
    /// # Errors
    /// As [`from_keys`](Self::from_keys).
    pub fn from_keys_with_hasher(
        keys: impl IntoIterator<Item: Key>,
        fp_rate: f64,
        hasher: KeyHasher,
    ) -> Result<Self, Error> {
        sizing::check_fp_rate(fp_rate)?;
        let mut builder = Self::builder_with_hasher(hasher);
        builder.extend(keys);
        builder.build(fp_rate)
    }

    /// Starts a filter whose keys come one at a time, in a number that is not known yet.
    pub fn builder() -> Builder<Self> {
        Builder::default()
    }

    /// As [`builder`](Self::builder), with another hasher.
    pub fn builder_with_hasher(hasher: KeyHasher) -> Builder<Self> {
        Builder::with_hasher(hasher)
    }
}

#[doc(hidden)]
impl FromDigests for StaticFilter {
    const HASHER: KeyHasher = KeyHasher::seeded(0);
    const KEEPS_REPEATS: bool = false;

    fn plan_for(keys: u64, sizing: Sizing) -> Result<Plan, Error> {
        plan(Config::new(keys.max(1), sizing.rate(keys, plan)?))
    }

    fn of_digests(digests: Vec<u64>, hasher: KeyHasher, sizing: Sizing) -> Result<Self, Error> {
        let fp_rate = sizing.rate(digests.len() as u64, plan)?;
        build::filter(digests, fp_rate, hasher).map(Self)
    }
}

/// A map from keys that never change to small numbers, which does not keep the keys: a Bloomier
/// filter.
///
/// ```
/// use maybeset::prelude::*;
///
/// let file_of = StaticMap::from_pairs([("ann", 3), ("bob", 0)], 0.001)?;
/// assert_eq!(file_of.get("ann"), Some(3));
/// assert_eq!(file_of.get("eve"), None);
/// # Ok::<(), maybeset::Error>(())
/// ```
///
/// A key that it was given always gets its own value. Any other gets `None`, or, at the rate, some
/// value. A key takes about 1.08 times the bits of the largest value and of a fingerprint.
///
#[doc = maybeset_core::everyday_methods!(answers, stores)]
#[derive(Clone, Debug, PartialEq)]
pub struct StaticMap(FuseMap<AlignedBytes>);

maybeset_core::forward!(StaticMap: Lookup, Persist<FuseMap<AlignedBytes>>);

impl StaticMap {
    /// A map of `pairs`, which may repeat. A rate of 1 leaves out the fingerprint, for when only
    /// keys that are in the map will be asked.
    ///
    /// # Errors
    /// [`Error::InvalidKey`] if a key has two values, or two keys with different values share a
    /// 64-bit digest; and those of [`StaticFilter::from_keys`].
    pub fn from_pairs<K: Key>(
        pairs: impl IntoIterator<Item = (K, u64)>,
        fp_rate: f64,
    ) -> Result<Self, Error> {
        Self::from_pairs_with_hasher(pairs, fp_rate, KeyHasher::default())
    }

    /// As [`from_pairs`](Self::from_pairs), with a seed or a secret.
    ///
    /// # Errors
    /// As [`from_pairs`](Self::from_pairs).
    pub fn from_pairs_with_hasher<K: Key>(
        pairs: impl IntoIterator<Item = (K, u64)>,
        fp_rate: f64,
        hasher: KeyHasher,
    ) -> Result<Self, Error> {
        geometry::map_target(1, fp_rate)?;
        let (pairs, mut hashed) = (pairs.into_iter(), Vec::new());
        // If it fails, growing will too, and says so.
        let _ = hashed.try_reserve_exact(pairs.size_hint().0);
        for (key, value) in pairs {
            try_push(&mut hashed, (hasher.hash(key), value))?;
        }
        Self::from_digests(hashed, fp_rate, hasher)
    }

    #[doc(hidden)]
    pub fn from_digests(
        pairs: Vec<(u64, u64)>,
        fp_rate: f64,
        hasher: KeyHasher,
    ) -> Result<Self, Error> {
        build::map(pairs, fp_rate, hasher).map(Self)
    }

    /// The value of `key`, or `None` if it is certainly not in the map.
    #[inline]
    pub fn get(&self, key: impl Key) -> Option<u64> {
        self.0.get(key)
    }

    /// Sets `values[i]` to the value of `keys[i]`, faster than a loop.
    ///
    /// # Panics
    /// If the slices differ in length.
    #[track_caller]
    pub fn get_batch<K: Key>(&self, keys: &[K], values: &mut [Option<u64>]) {
        self.0.get_batch(keys, values);
    }
}
