//! What a variant must say for itself.

use super::{Bits, Cells, Probes, cells};
use crate::cpu::Kernel;
use crate::error::Error;
use crate::filter::{Settings, Stats};
use crate::key::{Digests, Inlined, KeyHasher};

/// The dimensions of one array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    /// Positions: bits, or counters.
    pub bits: u64,
    pub hashes: u32,
    /// The width of a position: 1 unless it is a counter.
    pub counter_bits: u8,
}

impl Shape {
    /// The size of the array, in whole 64-bit words.
    pub fn bytes(self) -> u64 {
        (self.bits * u64::from(self.counter_bits)).div_ceil(64) * 8
    }
}

/// What a filter was sized for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Target {
    pub capacity: u64,
    pub fp_rate: f64,
}

/// All that it takes to find a digest's cells in an array.
#[derive(Clone, Copy)]
pub struct Grid {
    pub probes: Probes,
    pub counter_bits: u8,
    pub kernel: Kernel,
    /// The kernel again if a key has one probe, so that a single test can choose the short way.
    pub if_one_probe: Option<Kernel>,
}

/// Where a variant puts a key's bits, and what rate follows. The defaults are the classic ones.
pub trait Layout: Copy + PartialEq + Send + Sync + 'static {
    /// The variant's name, and its id in the stored format: never changed or reused.
    const NAME: &'static str;
    /// The bits that one probe sets; `hashes` is a multiple of it.
    const HASHES_PER_PROBE: u32 = 1;
    /// Whether each round has a slice of the array to itself.
    const SLICED: bool = false;
    /// The widths that a position may have.
    const COUNTER_BITS: &'static [u8] = &[1];
    /// Whether a builder keeps every repeat of a key, as it must if each removal undoes one insert.
    const KEEPS_REPEATS: bool = false;
    /// The hasher of a filter whose `Config` names none.
    const DEFAULT_HASHER: KeyHasher = KeyHasher::seeded(0);
    /// The hashers that a call for one key has in line.
    const INLINED: Inlined = Inlined::only(Self::DEFAULT_HASHER);
    /// At this rate and above a key has one probe, even if more would save memory.
    const ONE_PROBE_FROM: f64 = 1.0;

    /// `bits` is a multiple of this, and a probe chooses among `bits / bit_step` cells.
    fn bit_step(_hashes: u32) -> u64 {
        1
    }

    /// The most hashes worth trying, for a rate at which a classic filter would take `ideal`.
    fn most_hashes(ideal: u32) -> u32 {
        ideal + 1
    }

    fn counter_bits(_settings: &Settings) -> Result<u8, Error> {
        Ok(1)
    }

    /// The expected false positive rate with `keys` keys and ideal hashing, or a bound above it.
    fn fp_rate(shape: Shape, keys: u64) -> f64;

    /// Whether all of a key's marks are there. It is inlined into the caller.
    #[inline(always)]
    fn test_key(grid: Grid, bytes: &[u8], digest: u64) -> bool {
        Bits.test_key(bytes, grid.probes, digest)
    }

    /// Leaves a key's marks, and returns whether `test_key` would have failed.
    #[inline(always)]
    fn mark_key(grid: Grid, bytes: &mut [u8], digest: u64) -> bool {
        Bits.mark_key(bytes, grid.probes, digest)
    }

    /// Picks the code for the CPU, once. The batch calls are not generic, so each is compiled once.
    fn test_batch(grid: Grid, bytes: &[u8], digests: Digests<'_>, found: &mut [bool]) {
        cells::test_bits(grid, bytes, digests, found);
    }

    fn mark_batch(grid: Grid, bytes: &mut [u8], digests: Digests<'_>, new: Option<&mut [bool]>) {
        cells::mark_bits(grid, bytes, digests, new);
    }

    /// The stats that follow from the array's contents.
    #[inline(always)]
    fn measure(shape: Shape, words: impl Iterator<Item = u64>) -> Stats {
        let bits_set = words.map(|word| u64::from(word.count_ones())).sum();
        Stats::from_fill(Self::NAME, shape.bits, shape.hashes, bits_set)
    }

    /// Whether no key can pass, given the word at each index. An intersection can leave bits that
    /// make up no whole key.
    #[inline]
    fn is_empty(shape: Shape, word_at: impl Fn(usize) -> u64) -> bool {
        (0..(shape.bytes() / 8) as usize).all(|index| word_at(index) == 0)
    }

    /// A bit for each position of a word that is not zero.
    #[inline(always)]
    fn in_use(_shape: Shape, word: u64) -> u64 {
        word
    }

    fn union(_shape: Shape, ours: &mut [u8], theirs: &[u8]) {
        ours.iter_mut().zip(theirs).for_each(|(ours, theirs)| *ours |= theirs);
    }

    fn intersect(_shape: Shape, ours: &mut [u8], theirs: &[u8]) {
        ours.iter_mut().zip(theirs).for_each(|(ours, theirs)| *ours &= theirs);
    }
}

/// An array's little-endian words.
#[inline(always)]
pub fn words(bytes: &[u8]) -> impl Iterator<Item = u64> + Clone {
    bytes.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word))
}
