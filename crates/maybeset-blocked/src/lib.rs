//! The cache-line blocked Bloom filter.
//!
//! The `maybeset` crate has this variant and every other. This crate can also be used alone:
//!
//! ```
//! use maybeset_blocked::prelude::*;
//!
//! let mut seen = BlockedFilter::new(1_000, 0.01)?;
//! seen.insert("apple");
//! assert!(BlockedFilter::from_bytes(&seen.to_bytes())?.contains("apple"));
//! # Ok::<(), maybeset_blocked::Error>(())
//! ```

#![no_std]

#[cfg(test)]
extern crate std;

#[doc(hidden)]
pub mod growth;
mod kernels;
#[doc(hidden)]
pub mod layer_stats;
#[doc(hidden)]
pub mod layers;
mod model;
mod pending;

use maybeset_core::engine::{Digests, Grid, Inlined, Layout, Probe, Shape, Shareable, Table};
#[doc(no_inline)]
pub use maybeset_core::{Builder, Config, EncodedKey, Error, Key, KeyHasher, Sizing, Stats};

/// This crate's filter, and the traits that give it its methods.
pub mod prelude {
    #[doc(no_inline)]
    pub use maybeset_core::{
        Build, Config, Filter, FilterExt, KeyHasher, Lookup, Merge, Persist, Remove,
    };

    pub use crate::BlockedFilter;
}

/// The 64-bit words of a cache line. A probe sets one bit in each.
const LINE_WORDS: usize = 8;
const LINE_BITS: u64 = 512;

/// A Bloom filter that works on whole cache lines with vector instructions: the fastest variant.
///
/// ```
/// use maybeset::prelude::*;
///
/// let mut seen = BlockedFilter::new(1_000, 0.01)?;
/// seen.insert_batch(&[10, 20, 30]);
/// let mut found = [false; 2];
/// seen.contains_batch(&[20, 25], &mut found);
/// assert_eq!(found, [true, false]);
/// # Ok::<(), maybeset::Error>(())
/// ```
///
/// A key touches one line at a rate of 1%, and up to four at 1e-9. At those rates the filter is
/// 5% to 10% larger than a classic one.
///
#[doc = maybeset_core::everyday_methods!(answers, builds, fills, merges, stores)]
#[derive(Clone, Debug, PartialEq)]
pub struct BlockedFilter(Table<Blocked>);

maybeset_core::forward_to_table!(BlockedFilter, Blocked);

impl BlockedFilter {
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
    /// ```
    /// use maybeset::prelude::*;
    ///
    /// let mut seen = BlockedFilter::new(1_000_000, 0.01)?; // an upper bound
    /// seen.extend(0..1_000);
    /// seen.shrink_to_fit()?;
    /// assert!(seen.contains(7) && seen.to_bytes().len() < 2_000);
    /// # Ok::<(), maybeset::Error>(())
    /// ```
    ///
    /// Call it last: the filter is then full, and no longer merges with those of its old size. One
    /// that is over about half full stays as it is. The capacity becomes what the new size holds, and
    /// `estimated_len` reads high, by up to the ratio of the new size to the old.
    ///
    /// # Errors
    /// [`Error::Unsupported`] if it has no target rate, or [`Error::OutOfMemory`]. It is unchanged.
    pub fn shrink_to_fit(&mut self) -> Result<(), Error> {
        self.0.shrink_to_fit()
    }
}

#[doc(hidden)]
impl Shareable for BlockedFilter {
    const CELL_BITS: u64 = LINE_BITS;

    #[inline(always)]
    fn masks(probe: Probe) -> impl IntoIterator<Item = u64> {
        kernels::masks(probe)
    }
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Blocked;

impl Layout for Blocked {
    const NAME: &'static str = "blocked";
    const HASHES_PER_PROBE: u32 = LINE_WORDS as u32;
    const INLINED: Inlined = Inlined::Both;

    fn bit_step(_hashes: u32) -> u64 {
        LINE_BITS
    }

    fn fp_rate(shape: Shape, keys: u64) -> f64 {
        model::fp_rate(shape.bits / LINE_BITS, shape.hashes / Self::HASHES_PER_PROBE, keys)
    }

    #[inline(always)]
    fn test_key(grid: Grid, bytes: &[u8], digest: u64) -> bool {
        kernels::test_key(grid, bytes, digest)
    }

    #[inline(always)]
    fn mark_key(grid: Grid, bytes: &mut [u8], digest: u64) -> bool {
        kernels::mark_key(grid, bytes, digest)
    }

    fn test_batch(grid: Grid, bytes: &[u8], digests: Digests<'_>, found: &mut [bool]) {
        kernels::test_batch(grid, bytes, digests, found);
    }

    fn mark_batch(grid: Grid, bytes: &mut [u8], digests: Digests<'_>, new: Option<&mut [bool]>) {
        kernels::mark_batch(grid, bytes, digests, new);
    }

    /// A probe needs a bit in every word of its line.
    fn is_empty(shape: Shape, word_at: impl Fn(usize) -> u64) -> bool {
        let lacks_a_word =
            |line| (0..LINE_WORDS).any(|word| word_at(line * LINE_WORDS + word) == 0);
        (0..(shape.bits / LINE_BITS) as usize).all(lacks_a_word)
    }

    #[inline(always)]
    fn measure(shape: Shape, mut words: impl Iterator<Item = u64>) -> Stats {
        let lines = shape.bits / LINE_BITS;
        let (mut bits_set, mut passing_patterns) = (0, 0u128);
        for _ in 0..lines {
            let mut in_line = 1;
            for _ in 0..LINE_WORDS {
                let set = u64::from(words.next().unwrap_or(0).count_ones());
                bits_set += set;
                in_line *= set;
            }
            passing_patterns += u128::from(in_line);
        }
        let one_probe = passing_patterns as f64 / (lines as f64 * 64u64.pow(8) as f64);
        let mut stats = Stats::from_fill(Self::NAME, shape.bits, shape.hashes, bits_set);
        stats.current_fp_rate =
            libm::pow(one_probe, (shape.hashes / Self::HASHES_PER_PROBE).into());
        stats
    }
}
