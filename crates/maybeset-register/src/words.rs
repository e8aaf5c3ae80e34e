//! Testing and setting a key's masks, alone or in batches. No CPU needs code of its own.

use maybeset_core::engine::{Cells, Digests, Grid, Probe, Probes, fits_cache, four_at_a_time};

use crate::{WORD_BITS, masks};

#[derive(Clone, Copy)]
struct Words;

impl Cells for Words {
    const BITS: u64 = WORD_BITS;

    #[inline(always)]
    fn test(self, bytes: &[u8], probe: Probe) -> bool {
        let mask = masks::of(probe.digest, probe.round);
        u64::from_le_bytes(bytes.as_chunks().0[probe.cell as usize]) & mask == mask
    }

    #[inline(always)]
    fn mark(self, bytes: &mut [u8], probe: Probe) -> bool {
        let word = &mut bytes.as_chunks_mut().0[probe.cell as usize];
        let before = u64::from_le_bytes(*word);
        let after = before | masks::of(probe.digest, probe.round);
        *word = after.to_le_bytes();
        after != before
    }

    #[inline(always)]
    fn test_key(self, bytes: &[u8], probes: Probes, digest: u64) -> bool {
        if probes.rounds == 1 {
            return self.test(bytes, only_probe(bytes, digest));
        }
        test_several(bytes, probes.range, probes.rounds, digest)
    }

    #[inline(always)]
    fn mark_key(self, bytes: &mut [u8], probes: Probes, digest: u64) -> bool {
        if probes.rounds == 1 {
            return self.mark(bytes, only_probe(bytes, digest));
        }
        mark_several(bytes, probes.range, probes.rounds, digest)
    }
}

/// The range is taken from the array, so that it shares a register with the bounds check.
#[inline(always)]
fn only_probe(bytes: &[u8], digest: u64) -> Probe {
    Probes { range: bytes.len() as u64 / 8, stride: 0, rounds: 1 }.at(digest, 0)
}

// These two are out of line, to keep the caller's loop short where a key has one word. They take
// their arguments in registers, which a `Probes` would not fit.
#[cold]
fn test_several(bytes: &[u8], range: u64, rounds: u32, digest: u64) -> bool {
    let probes = Probes { range, stride: range, rounds };
    Words.test(bytes, probes.at(digest, 0))
        && probes.after_first(digest).all(|probe| Words.test(bytes, probe))
}

#[cold]
fn mark_several(bytes: &mut [u8], range: u64, rounds: u32, digest: u64) -> bool {
    let mut changed = false;
    for probe in (Probes { range, stride: range, rounds }).of(digest) {
        changed |= Words.mark(bytes, probe);
    }
    changed
}

#[inline(always)]
pub fn test_key(grid: Grid, bytes: &[u8], digest: u64) -> bool {
    Words.test_key(bytes, grid.probes, digest)
}

#[inline(always)]
pub fn mark_key(grid: Grid, bytes: &mut [u8], digest: u64) -> bool {
    Words.mark_key(bytes, grid.probes, digest)
}

/// Digests that stay in the first-level cache between being made and used.
const CHUNK: usize = 256;

/// Whether there is one word a key and nothing to prefetch, so that a plain loop beats the pipeline.
#[inline(always)]
fn goes_straight(grid: Grid, bytes: &[u8], digests: Digests<'_>) -> bool {
    grid.probes.rounds == 1 && fits_cache(bytes.len()) && digests.count() > 64
}

/// In fours, since the compiler does not unroll a loop that has a bounds check in it.
#[inline(always)]
fn test_straight(bytes: &[u8], digests: &[u64], found: &mut [bool]) {
    let (fours, rest) = found.as_chunks_mut::<4>();
    for (found, digests) in fours.iter_mut().zip(digests.as_chunks::<4>().0) {
        for (found, &digest) in found.iter_mut().zip(digests) {
            *found = Words.test(bytes, only_probe(bytes, digest));
        }
    }
    for (found, &digest) in rest.iter_mut().zip(&digests[4 * fours.len()..]) {
        *found = Words.test(bytes, only_probe(bytes, digest));
    }
}

#[inline(never)]
pub fn test_batch(grid: Grid, bytes: &[u8], digests: Digests<'_>, found: &mut [bool]) {
    grid.kernel.run(
        #[inline(always)]
        move || {
            if !goes_straight(grid, bytes, digests) {
                return Words.test_batch(bytes, grid.probes, digests, found);
            }
            let mut chunk = [0; CHUNK];
            for (index, found) in found.chunks_mut(CHUNK).enumerate() {
                digests.fill(index * CHUNK, &mut chunk);
                test_straight(bytes, &chunk, found);
            }
        },
    );
}

#[inline(never)]
pub fn mark_batch(grid: Grid, bytes: &mut [u8], digests: Digests<'_>, new: Option<&mut [bool]>) {
    grid.kernel.run(
        #[inline(always)]
        move || {
            if new.is_some() || !goes_straight(grid, bytes, digests) {
                return Words.mark_batch(bytes, grid.probes, digests, new);
            }
            let mut chunk = [0; CHUNK];
            for start in (0..digests.count()).step_by(CHUNK) {
                four_at_a_time(
                    digests.fill(start, &mut chunk).min(CHUNK),
                    #[inline(always)]
                    |at| _ = Words.mark(bytes, only_probe(bytes, chunk[at])),
                );
            }
        },
    );
}
