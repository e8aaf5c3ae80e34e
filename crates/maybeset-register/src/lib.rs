//! The register-blocked Bloom filter.
//!
//! The `maybeset` crate has this variant and every other. This crate can also be used alone:
//!
//! ```
//! use maybeset_register::prelude::*;
//!
//! let mut seen = RegisterFilter::new(1_000, 0.01)?;
//! seen.insert("apple");
//! assert!(RegisterFilter::from_bytes(&seen.to_bytes())?.contains("apple"));
//! # Ok::<(), maybeset_register::Error>(())
//! ```

#![no_std]

#[cfg(test)]
extern crate std;

mod masks;
mod model;
mod words;

use maybeset_core::engine::{Digests, Grid, Layout, Probe, Shape, Shareable, Table};
#[doc(no_inline)]
pub use maybeset_core::{Builder, Config, EncodedKey, Error, Key, KeyHasher, Sizing, Stats};

/// This crate's filter, and the traits that give it its methods.
pub mod prelude {
    #[doc(no_inline)]
    pub use maybeset_core::{
        Build, Config, Filter, FilterExt, KeyHasher, Lookup, Merge, Persist, Remove,
    };

    pub use crate::RegisterFilter;
}

const WORD_BITS: u64 = 64;

/// A Bloom filter that keeps a key in one 64-bit word: the fastest variant for single integers.
///
/// ```
/// use maybeset::prelude::*;
///
/// let mut join = RegisterFilter::new(1_000, 0.01)?;
/// assert!(join.insert(42));
/// assert!(join.contains(42) && !join.contains(43));
/// # Ok::<(), maybeset::Error>(())
/// ```
///
/// At a rate of 1% it takes 12.1 bits a key, where a blocked filter takes 10.1. Below 1% a key
/// takes several words, and a blocked filter is the better choice.
///
/// Its hasher is [`KeyHasher::quick`], unless the [`Config`] names a hasher
/// or a seed.
///
#[doc = maybeset_core::everyday_methods!(answers, builds, fills, merges, stores)]
#[derive(Clone, Debug, PartialEq)]
pub struct RegisterFilter(Table<Register>);

maybeset_core::forward_to_table!(RegisterFilter, Register);

impl RegisterFilter {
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
impl Shareable for RegisterFilter {
    const CELL_BITS: u64 = WORD_BITS;

    #[inline(always)]
    fn masks(probe: Probe) -> impl IntoIterator<Item = u64> {
        [masks::of(probe.digest, probe.round)]
    }
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Register;

impl Layout for Register {
    const NAME: &'static str = "register";
    const HASHES_PER_PROBE: u32 = masks::BITS;
    // A key's words then never coincide, which keeps the model exact for the smallest filters too.
    const SLICED: bool = true;
    const DEFAULT_HASHER: KeyHasher = KeyHasher::quick();
    // At 1% a second word would save 4% of the memory, and cost the speed that this filter is for.
    const ONE_PROBE_FROM: f64 = 0.01;

    fn bit_step(hashes: u32) -> u64 {
        WORD_BITS * u64::from(hashes / masks::BITS)
    }

    /// Keys that share a mask put a floor under each word's rate, so low rates need extra words.
    fn most_hashes(ideal: u32) -> u32 {
        ideal + ideal.div_ceil(2)
    }

    fn fp_rate(shape: Shape, keys: u64) -> f64 {
        libm::pow(model::slice_rate(slice_words(shape), keys), slices(shape).into())
    }

    #[inline(always)]
    fn test_key(grid: Grid, bytes: &[u8], digest: u64) -> bool {
        words::test_key(grid, bytes, digest)
    }

    #[inline(always)]
    fn mark_key(grid: Grid, bytes: &mut [u8], digest: u64) -> bool {
        words::mark_key(grid, bytes, digest)
    }

    fn test_batch(grid: Grid, bytes: &[u8], digests: Digests<'_>, found: &mut [bool]) {
        words::test_batch(grid, bytes, digests, found);
    }

    fn mark_batch(grid: Grid, bytes: &mut [u8], digests: Digests<'_>, new: Option<&mut [bool]>) {
        words::mark_batch(grid, bytes, digests, new);
    }

    /// A key needs a whole mask in every slice.
    fn is_empty(shape: Shape, word_at: impl Fn(usize) -> u64) -> bool {
        let words = slice_words(shape) as usize;
        let lacks_a_mask = |slice: usize| {
            (slice * words..(slice + 1) * words)
                .all(|index| word_at(index).count_ones() < masks::BITS)
        };
        (0..slices(shape) as usize).any(lacks_a_mask)
    }

    #[inline(always)]
    fn measure(shape: Shape, mut words: impl Iterator<Item = u64>) -> Stats {
        let (mut bits_set, mut fp_rate) = (0, 1.0);
        for _ in 0..slices(shape) {
            let mut words_by_fill = [0; WORD_BITS as usize + 1];
            for word in words.by_ref().take(slice_words(shape) as usize) {
                words_by_fill[word.count_ones() as usize] += 1;
                bits_set += u64::from(word.count_ones());
            }
            fp_rate *= model::measured_slice_rate(&words_by_fill);
        }
        let mut stats = Stats::from_fill(Self::NAME, shape.bits, shape.hashes, bits_set);
        stats.current_fp_rate = fp_rate;
        stats
    }
}

/// A key has one word in each slice.
fn slices(shape: Shape) -> u32 {
    shape.hashes / masks::BITS
}

fn slice_words(shape: Shape) -> u64 {
    shape.bits / Register::bit_step(shape.hashes)
}
