//! The counting Bloom filter. Applications use it through the `maybeset` crate.

#![no_std]

mod counters;

use counters::{Counters, with_counters};
use maybeset_classic::{Classic, ClassicFilter};
use maybeset_core::engine::{Layout, Settings, Shape, Table, Tabular, Task};
use maybeset_core::{EncodedKey, Error, Kernel, Key, Remove, Stats};

/// A Bloom filter of small counters, which can remove keys and count them.
///
/// Counters are 4 bits wide, or 8 with [`Config::counter_bits`](maybeset_core::Config::counter_bits).
/// One that reaches its limit sticks there, so overflow never loses a key. Every insert counts,
/// even of a key already present, and a union adds the counts.
///
/// **Remove only keys that were inserted.** Removing a false positive can lose other keys.
///
/// ```
/// use maybeset_core::{Build, FilterExt};
/// use maybeset_counting::CountingFilter;
///
/// let mut live = CountingFilter::new(1_000, 0.01)?;
/// live.insert("a");
/// assert!(live.remove("a"));
/// assert!(!live.contains("a"));
/// # Ok::<(), maybeset_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct CountingFilter(Table<Counting>);

maybeset_core::forward_to_table!(CountingFilter, Counting);

impl CountingFilter {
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
        Ok(ClassicFilter::from_table(classic))
    }
}

impl Remove for CountingFilter {
    #[inline]
    fn remove_encoded(&mut self, key: EncodedKey<'_>) -> bool {
        let digest = self.0.hasher().hash(key);
        let present = self.0.contains_digest(digest);
        if present {
            with_counters!(self.0.shape(), |counters| {
                for probe in self.0.probes().of(digest) {
                    counters.decrement(self.0.bytes_mut(), probe.cell);
                }
            });
        }
        present
    }
}

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Counting;

impl Layout for Counting {
    const NAME: &'static str = "counting";
    const COUNTER_BITS: &'static [u8] = &[4, 8];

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
    fn with_cells<T: Task>(shape: Shape, _kernel: Kernel, task: T) -> T::Output {
        with_counters!(shape, |counters| task.run(counters))
    }

    #[inline(always)]
    fn measure(shape: Shape, words: impl Iterator<Item = u64>) -> Stats {
        let (in_use, stuck) = with_counters!(shape, |counters| counters.census(words));
        let mut stats = Stats::from_fill(Self::NAME, shape.bits, shape.hashes, in_use);
        stats.counter_bits = Some(shape.counter_bits);
        stats.stuck_counters = Some(stuck);
        stats
    }

    fn union(shape: Shape, ours: &mut [u8], theirs: &[u8]) {
        with_counters!(shape, |counters| counters.combine(ours, theirs, u8::saturating_add));
    }

    fn intersect(shape: Shape, ours: &mut [u8], theirs: &[u8]) {
        with_counters!(shape, |counters| counters.combine(ours, theirs, u8::min));
    }
}
