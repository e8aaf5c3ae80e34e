//! How one probe reads and writes the array.

use super::{Grid, Pipeline, Probe, Probes};
use crate::cpu::fits_cache;
use crate::key::Digests;

/// Rounds in loops of a fixed length, which compile to straight code with constant multipliers.
const UNROLLED: u32 = 8;

/// A kind of cell, or one CPU's way of handling it.
pub trait Cells: Copy {
    /// The width of a cell.
    const BITS: u64;

    /// Whether the probe finds its mark.
    fn test(self, bytes: &[u8], probe: Probe) -> bool;

    /// Leaves the probe's mark, and returns whether `test` would have failed.
    fn mark(self, bytes: &mut [u8], probe: Probe) -> bool;

    /// Whether all of one key's probes find their marks.
    #[inline(always)]
    fn test_key(self, bytes: &[u8], probes: Probes, digest: u64) -> bool {
        let test = |round| self.test(bytes, probes.at(digest, round));
        if fits_cache(bytes.len()) {
            // Each probe of an absent key is a coin toss, and a mispredicted branch costs more
            // than reading on.
            let mut all = true;
            for round in 0..UNROLLED {
                all &= test(round);
                if round + 1 == probes.rounds {
                    return all;
                }
            }
            return all && (UNROLLED..probes.rounds).all(test);
        }
        // Out of cache, the time goes with the lines read.
        test(0) && probes.after_first(digest).all(|probe| self.test(bytes, probe))
    }

    /// Leaves all of one key's marks, and returns whether `test_key` would have failed.
    #[inline(always)]
    fn mark_key(self, bytes: &mut [u8], probes: Probes, digest: u64) -> bool {
        let mut changed = false;
        for round in 0..UNROLLED {
            changed |= self.mark(bytes, probes.at(digest, round));
            if round + 1 == probes.rounds {
                return changed;
            }
        }
        for round in UNROLLED..probes.rounds {
            changed |= self.mark(bytes, probes.at(digest, round));
        }
        changed
    }

    #[inline(always)]
    fn test_batch(self, bytes: &[u8], probes: Probes, digests: Digests<'_>, found: &mut [bool]) {
        Pipeline::over(bytes, probes, Self::BITS).contains(
            digests,
            found,
            #[inline(always)]
            move |probe| self.test(bytes, probe),
            #[inline(always)]
            move |digest| self.test_key(bytes, probes, digest),
        );
    }

    #[inline(always)]
    fn mark_batch(
        self,
        bytes: &mut [u8],
        probes: Probes,
        digests: Digests<'_>,
        new: Option<&mut [bool]>,
    ) {
        Pipeline::over(bytes, probes, Self::BITS).insert(
            bytes,
            digests,
            new,
            #[inline(always)]
            move |bytes, probe| self.mark(bytes, probe),
            #[inline(always)]
            move |bytes, digest| self.mark_key(bytes, probes, digest),
        );
    }
}

/// Cells of one bit. Bit `i` is bit `i % 8` of byte `i / 8`.
#[derive(Clone, Copy)]
pub struct Bits;

impl Cells for Bits {
    const BITS: u64 = 1;

    /// Reads a byte, since a word of an unaligned view can straddle two cache lines.
    #[inline(always)]
    fn test(self, bytes: &[u8], probe: Probe) -> bool {
        u32::from(bytes[(probe.cell / 8) as usize]) >> (probe.cell % 8) & 1 == 1
    }

    #[inline(always)]
    fn mark(self, bytes: &mut [u8], probe: Probe) -> bool {
        let word = &mut bytes.as_chunks_mut().0[(probe.cell / 64) as usize];
        let before = u64::from_le_bytes(*word);
        let after = before | 1 << (probe.cell % 64);
        *word = after.to_le_bytes();
        after != before
    }
}

#[inline(never)]
pub fn test_bits(grid: Grid, bytes: &[u8], digests: Digests<'_>, found: &mut [bool]) {
    grid.kernel.run(
        #[inline(always)]
        || Bits.test_batch(bytes, grid.probes, digests, found),
    );
}

#[inline(never)]
pub fn mark_bits(grid: Grid, bytes: &mut [u8], digests: Digests<'_>, new: Option<&mut [bool]>) {
    grid.kernel.run(
        #[inline(always)]
        || Bits.mark_batch(bytes, grid.probes, digests, new),
    );
}
