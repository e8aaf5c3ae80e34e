//! The classic Bloom filter.
//!
//! The `maybeset` crate has this variant and every other. This crate can also be used alone:
//!
//! ```
//! use maybeset_classic::prelude::*;
//!
//! let mut seen = ClassicFilter::new(1_000, 0.01)?;
//! seen.insert("apple");
//! assert!(ClassicFilter::from_bytes(&seen.to_bytes())?.contains("apple"));
//! # Ok::<(), maybeset_classic::Error>(())
//! ```

#![no_std]

extern crate alloc;

use alloc::string::String;

use maybeset_core::engine::{Layout, Probe, Shape, Shareable, Table, sizing};
#[doc(no_inline)]
pub use maybeset_core::{Builder, Config, EncodedKey, Error, Key, KeyHasher, Sizing, Stats};

/// This crate's filter, and the traits that give it its methods.
pub mod prelude {
    #[doc(no_inline)]
    pub use maybeset_core::{
        Build, Config, Filter, FilterExt, KeyHasher, Lookup, Merge, Persist, Remove,
    };

    pub use crate::ClassicFilter;
}

/// A Bloom filter that sets `k` bits anywhere in one array: the smallest variant.
///
/// ```
/// use maybeset::prelude::*;
///
/// let mut seen = ClassicFilter::new(1_000, 0.01)?;
/// assert!(seen.insert("apple"));
/// assert!(seen.contains("apple"));
/// # Ok::<(), maybeset::Error>(())
/// ```
///
#[doc = maybeset_core::everyday_methods!(answers, builds, fills, merges, stores)]
#[derive(Clone, Debug, PartialEq)]
pub struct ClassicFilter(Table<Classic>);

maybeset_core::forward_to_table!(ClassicFilter, Classic);

impl ClassicFilter {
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

    /// Makes the filter about as small as its keys allow at its target rate. No key is lost.
    ///
    /// Call it last: the filter is then full, and no longer merges with those of its old size.
    /// `BlockedFilter::shrink_to_fit` has an example and the details.
    ///
    /// # Errors
    /// [`Error::Unsupported`] if it has no target rate, or [`Error::OutOfMemory`]. It is unchanged.
    pub fn shrink_to_fit(&mut self) -> Result<(), Error> {
        self.0.shrink_to_fit()
    }

    /// The bits that `key` sets, one per hash. They may repeat.
    pub fn positions<K: Key>(&self, key: K) -> impl Iterator<Item = u64> + use<K> {
        self.0.probes().of(self.0.hasher().hash(key)).map(|probe| probe.cell)
    }

    /// The array as `0`s and `1`s, position 0 first. It takes a byte per bit, so it is for small
    /// filters.
    pub fn bit_string(&self) -> String {
        let bytes = self.0.bytes();
        let is_set = |bit: u64| bytes[(bit / 8) as usize] >> (bit % 8) & 1 == 1;
        (0..self.0.shape().bits).map(|bit| if is_set(bit) { '1' } else { '0' }).collect()
    }
}

#[doc(hidden)]
impl Shareable for ClassicFilter {
    const CELL_BITS: u64 = 1;

    #[inline(always)]
    fn masks(probe: Probe) -> impl IntoIterator<Item = u64> {
        [1 << (probe.cell % 64)]
    }
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Classic;

impl Layout for Classic {
    const NAME: &'static str = "classic";

    fn fp_rate(shape: Shape, keys: u64) -> f64 {
        let fill = sizing::hit_chance(shape.bits, f64::from(shape.hashes) * keys as f64);
        (0..shape.hashes).map(|earlier| sizing::pass_chance(fill, earlier, shape.bits)).product()
    }
}
