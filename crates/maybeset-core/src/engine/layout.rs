//! What a variant must say for itself.

use super::{Bits, Settings, Task};
use crate::{Error, Kernel, Stats};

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

/// What a filter was sized for. It is stored as it stands.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Target {
    pub capacity: u64,
    #[serde(with = "super::format::readable::float")]
    pub fp_rate: f64,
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

    /// `bits` is a multiple of this, and a probe chooses among `bits / bit_step` cells.
    fn bit_step(_hashes: u32) -> u64 {
        1
    }

    fn counter_bits(_settings: &Settings) -> Result<u8, Error> {
        Ok(1)
    }

    /// The expected false positive rate with `keys` keys and ideal hashing, or a bound above it.
    fn fp_rate(shape: Shape, keys: u64) -> f64;

    /// Runs `task` with the cells that suit the shape and the CPU.
    #[inline(always)]
    fn with_cells<T: Task>(_shape: Shape, _kernel: Kernel, task: T) -> T::Output {
        task.run(Bits)
    }

    /// [`with_cells`](Self::with_cells) for a single key, where a function call would show.
    #[inline(always)]
    fn with_cells_for_one<T: Task>(shape: Shape, kernel: Kernel, task: T) -> T::Output {
        Self::with_cells(shape, kernel, task)
    }

    /// The stats that follow from the array's contents.
    #[inline(always)]
    fn measure(shape: Shape, words: impl Iterator<Item = u64>) -> Stats {
        let bits_set = words.map(|word| u64::from(word.count_ones())).sum();
        Stats::from_fill(Self::NAME, shape.bits, shape.hashes, bits_set)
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
pub fn words(bytes: &[u8]) -> impl Iterator<Item = u64> {
    bytes.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word))
}
