//! The cuckoo filter of Fan and others (2014).
//!
//! The `maybeset` crate has this variant and every other. This crate can also be used alone:
//!
//! ```
//! use maybeset_cuckoo::prelude::*;
//!
//! let mut seen = CuckooFilter::new(1_000, 0.01)?;
//! seen.insert("apple");
//! assert!(CuckooFilter::from_bytes(&seen.to_bytes())?.contains("apple"));
//! # Ok::<(), maybeset_cuckoo::Error>(())
//! ```

#![no_std]

extern crate alloc;

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
mod buckets;
mod census;
mod insert_remove;
mod overflow;
mod relocate;
mod room;
mod sizing;
mod stored;
mod table;

use alloc::vec::Vec;

use maybeset_core::engine::{FromDigests, filled, out_of_memory};
use maybeset_core::{Build, Keys, Plan, Remove};
#[doc(no_inline)]
pub use maybeset_core::{Builder, Config, EncodedKey, Error, Key, KeyHasher, Sizing, Stats};
#[doc(hidden)]
pub use table::CuckooTable;

/// This crate's filter, and the traits that give it its methods.
pub mod prelude {
    #[doc(no_inline)]
    pub use maybeset_core::{
        Build, Config, Filter, FilterExt, KeyHasher, Lookup, Merge, Persist, Remove,
    };

    pub use crate::CuckooFilter;
}

/// A filter that can remove keys, in little more than a quarter of a counting filter's memory.
///
/// ```
/// use maybeset::prelude::*;
///
/// let mut live = CuckooFilter::new(1_000, 0.01)?;
/// live.insert("a");
/// assert!(live.remove("a"));
/// assert!(!live.contains("a"));
/// # Ok::<(), maybeset::Error>(())
/// ```
///
/// Every insert counts, and takes one of `capacity` slots, even for a key that is already present.
/// It never loses a key: one that finds no slot goes to an exact overflow, so the rate holds. That
/// takes 21 to 64 bytes for each distinct key in it, and shrinks as they leave. If it cannot grow
/// within [`max_memory`](maybeset_core::Config::max_memory), the rate rises instead, and stays
/// there until the filter is cleared. The stats show both. Cuckoo filters cannot be merged.
///
/// A cap of the [planned](maybeset_core::Build::plan) size holds `capacity` **distinct** keys. Copies
/// of a key compete for the same two buckets, so where keys repeat, add 24 bytes to the cap for each
/// repeat that is present at one time. With less, the rate can go on rising as keys come and go.
///
/// **Remove only keys that were inserted.** Removing a false positive loses another key. So never
/// guard an insert with a lookup: see [`remove`](maybeset_core::FilterExt::remove).
///
#[doc = maybeset_core::everyday_methods!(answers, builds, fills, removes, stores)]
#[derive(Clone, Debug, PartialEq)]
pub struct CuckooFilter(CuckooTable);

maybeset_core::forward!(CuckooFilter: Lookup, Filter, Extend, Build<CuckooTable>, Persist<CuckooTable>);

#[doc(hidden)]
impl FromDigests for CuckooFilter {
    const HASHER: KeyHasher = <Self as Build>::DEFAULT_HASHER;
    const KEEPS_REPEATS: bool = true;

    /// The buckets alone, since the room that a plan leaves for the overflow is not stored.
    fn plan_for(keys: u64, sizing: Sizing) -> Result<Plan, Error> {
        let plan = sizing.with_config_for(keys, Self::plan, Self::plan)?;
        Self::plan(Config::with_shape(plan.bits, plan.hashes))
    }

    fn of_digests(digests: Vec<u64>, hasher: KeyHasher, sizing: Sizing) -> Result<Self, Error> {
        filled(digests, hasher, sizing)
    }
}

impl CuckooFilter {
    /// A filter that holds `keys` and is sized for exactly that many, repeats included.
    /// An iterator that does not know its length is first hashed, into 8 bytes a key.
    ///
    /// # Errors
    /// As [`new`](maybeset_core::Build::new). An empty collection is no error.
    pub fn from_keys<I: IntoIterator<Item: Key>>(keys: I, fp_rate: f64) -> Result<Self, Error> {
        maybeset_core::engine::from_keys(keys.into_iter(), fp_rate)
    }

    /// Starts a filter whose keys come one at a time, in a number that is not known yet.
    pub fn builder() -> Builder<Self> {
        Builder::default()
    }

    /// As [`builder`](Self::builder), with another hasher.
    pub fn builder_with_hasher(hasher: KeyHasher) -> Builder<Self> {
        Builder::with_hasher(hasher)
    }

    /// How many times `key` is present: never too few, up to `u32::MAX`.
    pub fn count(&self, key: impl Key) -> u32 {
        self.0.count(self.0.hasher.hash(key)).try_into().unwrap_or(u32::MAX)
    }

    /// Whether the overflow has had the memory that it needed. Reaching the cap is no error here.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if not. No key was lost, but the rate has risen.
    pub fn check_memory(&self) -> Result<(), Error> {
        self.0.refused_bytes.map_or(Ok(()), |bytes| Err(out_of_memory(bytes)))
    }

    /// Makes `check_memory` pass until the allocator next refuses.
    #[doc(hidden)]
    pub fn forget_refusal(&mut self) {
        self.0.refused_bytes = None;
    }
}

impl Remove for CuckooFilter {
    #[inline]
    fn remove_encoded(&mut self, key: EncodedKey<'_>) -> bool {
        self.0.remove_spot(self.0.layout.spot(self.0.hasher.hash(key)))
    }

    fn remove_keys(&mut self, keys: Keys<'_>) -> usize {
        self.0.remove_keys(keys)
    }
}
