//! The counting Bloom filter.
//!
//! The `maybeset` crate has this variant and every other. This crate can also be used alone:
//!
//! ```
//! use maybeset_counting::prelude::*;
//!
//! let mut seen = CountingFilter::new(1_000, 0.01)?;
//! seen.insert("apple");
//! assert!(CountingFilter::from_bytes(&seen.to_bytes())?.contains("apple"));
//! # Ok::<(), maybeset_counting::Error>(())
//! ```

#![no_std]

mod counters;

use counters::{Counters, with_counters};
use maybeset_classic::{Classic, ClassicFilter};
use maybeset_core::engine::{
    Cells, Digests, Grid, Layout, Pipeline, Positions, Settings, Shape, Table, Tabular,
};
#[doc(no_inline)]
pub use maybeset_core::{Builder, Config, EncodedKey, Error, Key, KeyHasher, Sizing, Stats};
use maybeset_core::{Keys, Remove};

/// This crate's filter, and the traits that give it its methods.
pub mod prelude {
    #[doc(no_inline)]
    pub use maybeset_core::{
        Build, Config, Filter, FilterExt, KeyHasher, Lookup, Merge, Persist, Remove,
    };

    pub use crate::CountingFilter;
}

/// A Bloom filter of small counters, which can remove keys and count them.
///
/// ```
/// use maybeset::prelude::*;
///
/// let mut live = CountingFilter::new(1_000, 0.01)?;
/// live.insert("a");
/// assert!(live.remove("a"));
/// assert!(!live.contains("a"));
/// # Ok::<(), maybeset::Error>(())
/// ```
///
/// Counters are 4 bits wide, or 8 with [`Config::counter_bits`].
/// One that reaches its limit sticks there, so overflow never loses a key. Every insert counts,
/// even of a key already present, and a union adds the counts.
///
/// **Remove only keys that were inserted.** Removing a false positive can lose other keys. So never
/// guard an insert with a lookup: see [`remove`](maybeset_core::FilterExt::remove).
///
#[doc = maybeset_core::everyday_methods!(answers, builds, fills, removes, merges, stores)]
#[derive(Clone, Debug, PartialEq)]
pub struct CountingFilter(Table<Counting>);

maybeset_core::forward_to_table!(CountingFilter, Counting);

impl CountingFilter {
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

    /// How many times `key` is present: never too few, up to the counters' limit of 15 or 255.
    pub fn count(&self, key: impl Key) -> u32 {
        let probes = self.0.probes().of(self.0.hasher().hash(key));
        let least = with_counters!(self.0.shape(), |counters| {
            probes.map(|probe| counters.get(self.0.bytes(), probe.cell)).min()
        });
        least.map_or(0, u32::from)
    }

    /// The classic filter with the same answers: a quarter of the size, or an eighth.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`].
    pub fn to_classic(&self) -> Result<ClassicFilter, Error> {
        let shape = Shape { counter_bits: 1, ..self.0.shape() };
        let mut classic = Table::zeroed(shape, self.0.target(), *self.0.hasher(), self.0.kernel())?;
        let bits = classic.bytes_mut();
        with_counters!(self.0.shape(), |counters| {
            for cell in 0..shape.bits {
                let in_use = counters.get(self.0.bytes(), cell) != 0;
                bits[(cell / 8) as usize] |= u8::from(in_use) << (cell % 8);
            }
        });
        Ok(ClassicFilter::from_table(classic.labelled(self.0.label())))
    }
}

impl Remove for CountingFilter {
    #[inline]
    fn remove_encoded(&mut self, key: EncodedKey<'_>) -> bool {
        let (grid, digest) = (self.0.grid(), self.0.hasher().hash(key));
        with_counters!(grid, |counters| counters.remove_key(
            self.0.bytes_mut(),
            grid.probes,
            digest
        ))
    }

    fn remove_keys(&mut self, keys: Keys<'_>) -> usize {
        let (grid, hasher, mut removed) = (self.0.grid(), *self.0.hasher(), 0);
        let (digests, bytes) = (Digests::Lazy(keys, &hasher, grid.kernel), self.0.bytes_mut());
        with_counters!(grid, |counters| {
            Pipeline::over(bytes, grid.probes, grid.counter_bits.into()).each_key(
                digests,
                |_, digest| {
                    removed += usize::from(counters.remove_key(bytes, grid.probes, digest));
                },
            );
        });
        removed
    }
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Counting;

impl Layout for Counting {
    const NAME: &'static str = "counting";
    const COUNTER_BITS: &'static [u8] = &[4, 8];
    const KEEPS_REPEATS: bool = true;

    fn counter_bits(settings: &Settings) -> Result<u8, Error> {
        match settings.counter_bits {
            width if Self::COUNTER_BITS.contains(&width) => Ok(width),
            width => Err(Error::invalid_parameter("counter_bits", width, "4 or 8")),
        }
    }

    fn fp_rate(shape: Shape, keys: u64) -> f64 {
        Classic::fp_rate(shape, keys)
    }

    #[inline(always)]
    fn test_key(grid: Grid, bytes: &[u8], digest: u64) -> bool {
        with_counters!(grid, |counters| counters.test_key(bytes, grid.probes, digest))
    }

    #[inline(always)]
    fn mark_key(grid: Grid, bytes: &mut [u8], digest: u64) -> bool {
        with_counters!(grid, |counters| counters.mark_key(bytes, grid.probes, digest))
    }

    #[inline(never)]
    fn test_batch(grid: Grid, bytes: &[u8], digests: Digests<'_>, found: &mut [bool]) {
        with_counters!(grid, |counters| grid.kernel.run(
            #[inline(always)]
            || counters.test_batch(bytes, grid.probes, digests, found)
        ));
    }

    #[inline(never)]
    fn mark_batch(grid: Grid, bytes: &mut [u8], digests: Digests<'_>, new: Option<&mut [bool]>) {
        with_counters!(grid, |counters| grid.kernel.run(
            #[inline(always)]
            || counters.mark_batch(bytes, grid.probes, digests, new)
        ));
    }

    #[inline(always)]
    fn measure(shape: Shape, words: impl Iterator<Item = u64>) -> Stats {
        let (in_use, stuck) = with_counters!(shape, |counters| counters.census(words));
        let mut stats = Stats::from_fill(Self::NAME, shape.bits, shape.hashes, in_use);
        stats.positions = Positions::Counters;
        stats.counter_bits = Some(shape.counter_bits);
        stats.stuck_counters = Some(stuck);
        stats
    }

    #[inline(always)]
    fn in_use(shape: Shape, word: u64) -> u64 {
        with_counters!(shape, |counters| counters.in_use(word))
    }

    fn union(shape: Shape, ours: &mut [u8], theirs: &[u8]) {
        with_counters!(shape, |counters| counters.combine(ours, theirs, u8::saturating_add));
    }

    fn intersect(shape: Shape, ours: &mut [u8], theirs: &[u8]) {
        with_counters!(shape, |counters| counters.combine(ours, theirs, u8::min));
    }
}
