//! Fast Bloom filters behind one trait.
//!
//! A Bloom filter is a compact set that may wrongly say "present", at a rate that you choose, and
//! never wrongly says "absent".
//!
//! ```
//! use maybeset::prelude::*;
//!
//! let mut seen = BlockedFilter::new(1_000_000, 0.01)?;
//! seen.insert("apple");
//! assert!(seen.contains("apple"));
//! # Ok::<(), maybeset::Error>(())
//! ```
//!
//! | Variant | Choose it for |
//! |---|---|
//! | [`BlockedFilter`] | speed; the usual choice |
//! | [`RegisterFilter`] | integer keys, one at a time, at a rate of about 1% |
//! | [`ElasticFilter`] | an unknown number of keys |
//! | [`ScalableFilter`] | an unknown number of keys, under a cap on memory |
//! | [`WindowFilter`] | only the recent keys of an endless stream |
//! | [`CuckooFilter`] | removing keys |
//! | [`StaticFilter`], [`StaticMap`] | keys that never change, in the least memory |
//! | [`ClassicFilter`], [`PartitionedFilter`] | a little less memory than blocked |
//! | [`CountingFilter`] | removing keys, in a filter that also merges |
//! | [`AtomicRegisterFilter`], [`AtomicBlockedFilter`], [`AtomicClassicFilter`] | inserting from many threads |
//! | `ConcurrentElasticFilter` | inserting an unknown number of keys from many threads |
//! | [`AnyFilter`] | a choice made at run time, by [`Kind`] |
//! | [`StoredFilter`] | loading whatever a file holds |
//! | [`FilterView`], [`SharedView`] | looking up in stored bytes without copying them |
//!
//! The methods come from traits, which the [`prelude`] brings in: [`Build`] to make a filter,
//! [`FilterExt`] to insert and look up [`Key`]s, [`Lookup`] for stats, [`Merge`] to combine, and
//! [`Persist`] to store and send. Filters also implement serde's traits; for a message that another
//! language reads, use `as_bytes`. [`KeyHashes`] carries only the keys that are new.

#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

mod any;
mod kind;
#[cfg(feature = "mmap")]
mod mapped;
mod read_only;
#[cfg(target_has_atomic = "ptr")]
mod shared_view;
mod stored;
#[cfg(feature = "std")]
mod update;
mod variants;
mod view;

pub use any::AnyFilter;
pub use kind::Kind;
#[cfg(feature = "mmap")]
pub use mapped::MappedFilter;
pub use maybeset_blocked::BlockedFilter;
pub use maybeset_classic::ClassicFilter;
#[cfg(target_has_atomic = "64")]
pub use maybeset_core::Atomic;
pub use maybeset_core::{
    Build, Builder, Config, Digest, EncodedKey, Error, Filter, FilterExt, HashKey, Kernel, Key,
    KeyHasher, KeyHashes, Keys, Lookup, Merge, Persist, Plan, Prehashed, Remove, Sizing, Stats,
    Variant, textbook,
};
#[cfg(feature = "serde")]
pub use maybeset_core::{SerdeKey, as_bytes};
pub use maybeset_counting::CountingFilter;
pub use maybeset_cuckoo::CuckooFilter;
#[cfg(feature = "std")]
pub use maybeset_elastic::ConcurrentElasticFilter;
pub use maybeset_elastic::ElasticFilter;
#[cfg(feature = "interop")]
#[doc(inline)]
pub use maybeset_interop as interop;
pub use maybeset_partitioned::PartitionedFilter;
pub use maybeset_register::RegisterFilter;
pub use maybeset_scalable::ScalableFilter;
pub use maybeset_static::{StaticFilter, StaticMap};
pub use maybeset_window::WindowFilter;
#[cfg(target_has_atomic = "ptr")]
pub use shared_view::SharedView;
pub use stored::StoredFilter;
pub use view::FilterView;

/// A [`BlockedFilter`] that threads share without a lock. See [`Atomic`].
///
/// ```
/// use maybeset::AtomicBlockedFilter;
/// use maybeset::prelude::*;
///
/// let seen = AtomicBlockedFilter::new(1_000, 0.01)?;
/// std::thread::scope(|threads| {
///     threads.spawn(|| seen.insert("apple"));
///     threads.spawn(|| seen.insert_batch(&["pear", "plum"]));
/// });
/// let plain: BlockedFilter = seen.into_inner();
/// assert!(plain.contains("apple") && plain.contains("plum"));
/// # Ok::<(), maybeset::Error>(())
/// ```
#[cfg(target_has_atomic = "64")]
pub type AtomicBlockedFilter = Atomic<BlockedFilter>;

/// A [`ClassicFilter`] that threads share without a lock. See [`Atomic`].
///
/// ```
/// use maybeset::prelude::*;
///
/// let seen = AtomicClassicFilter::new(1_000, 0.01)?;
/// assert!(seen.insert("apple") && seen.contains("apple")); // no `mut`
/// # Ok::<(), maybeset::Error>(())
/// ```
#[cfg(target_has_atomic = "64")]
pub type AtomicClassicFilter = Atomic<ClassicFilter>;

/// A [`RegisterFilter`] that threads share without a lock: the fastest to insert into. See
/// [`Atomic`].
///
/// At a rate of 1% or above a key is one word, set by one atomic instruction. **A key is then new to
/// at most one of the threads that race for it.**
///
/// ```
/// use maybeset::prelude::*;
///
/// let seen = AtomicRegisterFilter::new(1_000, 0.01)?;
/// let (first, second) = std::thread::scope(|threads| {
///     let other = threads.spawn(|| seen.insert(42));
///     (seen.insert(42), other.join().unwrap())
/// });
/// assert!(first != second);
/// # Ok::<(), maybeset::Error>(())
/// ```
#[cfg(target_has_atomic = "64")]
pub type AtomicRegisterFilter = Atomic<RegisterFilter>;

/// The filters, and the traits that give them their methods.
pub mod prelude {
    #[cfg(feature = "std")]
    pub use crate::ConcurrentElasticFilter;
    pub use crate::{
        AnyFilter, BlockedFilter, Build, ClassicFilter, Config, CountingFilter, CuckooFilter,
        ElasticFilter, Filter, FilterExt, FilterView, KeyHasher, KeyHashes, Kind, Lookup, Merge,
        PartitionedFilter, Persist, RegisterFilter, Remove, ScalableFilter, StaticFilter,
        StaticMap, WindowFilter,
    };
    #[cfg(target_has_atomic = "64")]
    pub use crate::{AtomicBlockedFilter, AtomicClassicFilter, AtomicRegisterFilter};
}
