//! The partitioned Bloom filter.
//!
//! The `maybeset` crate has this variant and every other. This crate can also be used alone:
//!
//! ```
//! use maybeset_partitioned::prelude::*;
//!
//! let mut seen = PartitionedFilter::new(1_000, 0.01)?;
//! seen.insert("apple");
//! assert!(PartitionedFilter::from_bytes(&seen.to_bytes())?.contains("apple"));
//! # Ok::<(), maybeset_partitioned::Error>(())
//! ```

#![no_std]

use maybeset_core::engine::{Layout, Shape, Table, sizing};
#[doc(no_inline)]
pub use maybeset_core::{Builder, Config, EncodedKey, Error, Key, KeyHasher, Sizing, Stats};

/// This crate's filter, and the traits that give it its methods.
pub mod prelude {
    #[doc(no_inline)]
    pub use maybeset_core::{
        Build, Config, Filter, FilterExt, KeyHasher, Lookup, Merge, Persist, Remove,
    };

    pub use crate::PartitionedFilter;
}

/// A Bloom filter that sets one bit in each of `k` equal slices.
///
/// ```
/// use maybeset::prelude::*;
///
/// let mut seen = PartitionedFilter::new(1_000, 0.01)?;
/// assert!(seen.insert("apple"));
/// assert!(seen.contains("apple"));
/// # Ok::<(), maybeset::Error>(())
/// ```
///
/// It is the size and speed of a classic filter. A key's bits never coincide, so no key is more
/// likely than another to be a false positive, and the rate is known exactly at any size.
///
#[doc = maybeset_core::everyday_methods!(answers, builds, fills, merges, stores)]
#[derive(Clone, Debug, PartialEq)]
pub struct PartitionedFilter(Table<Partitioned>);

maybeset_core::forward_to_table!(PartitionedFilter, Partitioned);

impl PartitionedFilter {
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
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Partitioned;

impl Layout for Partitioned {
    const NAME: &'static str = "partitioned";
    const SLICED: bool = true;

    fn bit_step(hashes: u32) -> u64 {
        hashes.into()
    }

    fn fp_rate(shape: Shape, keys: u64) -> f64 {
        libm::pow(sizing::hit_chance(slice_bits(shape), keys as f64), shape.hashes.into())
    }

    /// A key needs a bit in every slice.
    fn is_empty(shape: Shape, word_at: impl Fn(usize) -> u64) -> bool {
        let is_clear = |slice: u64| {
            let (first, last) = (slice * slice_bits(shape), (slice + 1) * slice_bits(shape) - 1);
            (first / 64..=last / 64).all(|index| {
                let from_first =
                    if index == first / 64 { u64::MAX << (first % 64) } else { u64::MAX };
                let to_last =
                    if index == last / 64 { u64::MAX >> (63 - last % 64) } else { u64::MAX };
                word_at(index as usize) & from_first & to_last == 0
            })
        };
        (0..shape.hashes.into()).any(is_clear)
    }

    #[inline(always)]
    fn measure(shape: Shape, mut words: impl Iterator<Item = u64>) -> Stats {
        let (mut bits_set, mut fp_rate) = (0, 1.0);
        // Slices end in the middle of words; `unread` holds the rest of the word in hand.
        let (mut unread, mut unread_bits) = (0u64, 0);
        for _ in 0..shape.hashes {
            let (mut wanted, mut set) = (slice_bits(shape), 0);
            while wanted >= unread_bits {
                set += u64::from(unread.count_ones());
                wanted -= unread_bits;
                (unread, unread_bits) = (words.next().unwrap_or(0), 64);
            }
            set += u64::from((unread & ((1 << wanted) - 1)).count_ones());
            (unread, unread_bits) = (unread >> wanted, unread_bits - wanted);

            bits_set += set;
            fp_rate *= set as f64 / slice_bits(shape) as f64;
        }
        let mut stats = Stats::from_fill(Self::NAME, shape.bits, shape.hashes, bits_set);
        stats.current_fp_rate = fp_rate;
        stats
    }
}

fn slice_bits(shape: Shape) -> u64 {
    shape.bits / u64::from(shape.hashes)
}
