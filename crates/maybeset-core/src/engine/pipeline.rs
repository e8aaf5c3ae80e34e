//! The batch loops. Each asks for memory well before it needs it, so that many reads overlap.
//!
//! Everything here is inlined into [`Kernel::run`](crate::Kernel::run), where the compiler may
//! use that kernel's instructions.

use core::mem::swap;

use super::{Digests, Probe, Probes, prefetch};

/// Probes between a prefetch and its use: enough to cover a read from main memory.
const CHUNK: usize = 64;
/// Keys that go through the rounds together. The pipeline refills at each round, so it is long.
const SIEVE: usize = 512;

/// An array of cells `cell_bits` wide, and how keys map onto it.
#[derive(Clone, Copy)]
pub struct Pipeline {
    pub probes: Probes,
    /// Only ever prefetched, never read.
    pub array: *const u8,
    pub cell_bits: u64,
}

impl Pipeline {
    #[inline(always)]
    fn prefetch(self, cell: u64) {
        let offset = match self.cell_bits {
            ..8 => cell / (8 / self.cell_bits),
            _ => cell * (self.cell_bits / 8),
        };
        prefetch(self.array.wrapping_add(offset as usize));
    }

    #[inline(always)]
    pub fn contains(self, digests: Digests<'_>, found: &mut [bool], test: impl Fn(Probe) -> bool) {
        if self.probes.rounds == 1 {
            self.sweep(digests, Some(found), test);
        } else {
            self.sieve(digests, found, test);
        }
    }

    #[inline(always)]
    pub fn insert(
        self,
        digests: Digests<'_>,
        new: Option<&mut [bool]>,
        mark: impl FnMut(Probe) -> bool,
    ) {
        match new {
            None => self.sweep(digests, None, mark),
            Some(new) if self.probes.rounds == 1 => self.sweep(digests, Some(new), mark),
            Some(new) => self.key_by_key(digests, new, mark),
        }
    }

    /// Visits every probe, a chunk of one round at a time, while prefetching the next such chunk.
    /// Marks commute, so the order does not matter; `answers` are right only with one round.
    #[inline(always)]
    fn sweep(
        self,
        digests: Digests<'_>,
        mut answers: Option<&mut [bool]>,
        mut visit: impl FnMut(Probe) -> bool,
    ) {
        let mut buffers = [[0; CHUNK]; 4];
        let [mut chunk, mut next_chunk, mut cells, mut next_cells] = buffers.each_mut();
        let mut count = digests.fill(0, chunk);
        self.probes.locate(chunk, 0, cells);
        cells[..count].iter().for_each(|&cell| self.prefetch(cell));

        let mut start = 0;
        while count > 0 {
            let next_count = digests.fill(start + count, next_chunk);
            for round in 0..self.probes.rounds {
                if round + 1 < self.probes.rounds {
                    self.probes.locate(chunk, round + 1, next_cells);
                } else {
                    self.probes.locate(next_chunk, 0, next_cells);
                }
                let mut answers = answers.as_mut().map(|all| &mut all[start..start + count]);
                for at in 0..count.min(CHUNK) {
                    self.prefetch(next_cells[at]);
                    let answer = visit(Probe { cell: cells[at], digest: chunk[at], round });
                    if let Some(answers) = &mut answers {
                        answers[at] = answer;
                    }
                }
                swap(&mut cells, &mut next_cells);
            }
            swap(&mut chunk, &mut next_chunk);
            (start, count) = (start + count, next_count);
        }
    }

    /// Tests round by round, and keeps only the keys that pass. Absent keys drop out early
    /// without a branch to mispredict.
    #[inline(always)]
    fn sieve(self, digests: Digests<'_>, found: &mut [bool], test: impl Fn(Probe) -> bool) {
        let mut survivors = [0; SIEVE];
        let mut indices = [0u16; SIEVE];
        let mut cells = [0; SIEVE + CHUNK];
        for (chunk, found) in found.chunks_mut(SIEVE).enumerate() {
            let mut count = digests.fill(chunk * SIEVE, &mut survivors);
            indices[..count].iter_mut().zip(0..).for_each(|(slot, index)| *slot = index);
            for round in 0..self.probes.rounds {
                self.probes.locate(&survivors[..count], round, &mut cells);
                cells[..count.min(CHUNK)].iter().for_each(|&cell| self.prefetch(cell));
                let mut kept = 0;
                for at in 0..count.min(SIEVE) {
                    self.prefetch(cells[at + CHUNK]);
                    let digest = survivors[at];
                    survivors[kept % SIEVE] = digest;
                    indices[kept % SIEVE] = indices[at];
                    kept += usize::from(test(Probe { cell: cells[at], digest, round }));
                }
                count = kept;
            }
            found.fill(false);
            indices[..count].iter().for_each(|&index| found[usize::from(index)] = true);
        }
    }

    /// Finishes each key before the next, since whether a key is new depends on all before it.
    #[inline(always)]
    fn key_by_key(
        self,
        digests: Digests<'_>,
        new: &mut [bool],
        mut mark: impl FnMut(Probe) -> bool,
    ) {
        let mut chunk = [0; SIEVE];
        let ahead = CHUNK.div_ceil(self.probes.rounds as usize);
        for (index, new) in new.chunks_mut(SIEVE).enumerate() {
            let count = digests.fill(index * SIEVE, &mut chunk);
            for at in 0..count + ahead {
                if at < count {
                    self.probes.of(chunk[at]).for_each(|probe| self.prefetch(probe.cell));
                }
                if let Some(due) = at.checked_sub(ahead) {
                    let mut changed = false;
                    for probe in self.probes.of(chunk[due]) {
                        changed |= mark(probe);
                    }
                    new[due] = changed;
                }
            }
        }
    }
}
