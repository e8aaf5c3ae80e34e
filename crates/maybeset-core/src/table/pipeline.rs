//! The batch loops. Each asks for memory well before it needs it, so that many reads overlap.
//!
//! Everything here is inlined into [`Kernel::run`](crate::Kernel::run), where the compiler may
//! use that kernel's instructions.

use core::mem::swap;

use super::{Probe, Probes};
use crate::cpu::{fits_cache, prefetch};
use crate::key::Digests;

/// Probes between a prefetch and its use: enough to cover a read from main memory.
const AHEAD: usize = 128;
/// Keys hashed at once when nothing is prefetched: few enough to stay in the first-level cache.
const CHUNK: usize = 256;
/// Keys that go through the rounds together. A lookup's pipeline refills each round, so it is long.
const GROUP: usize = 1024;

/// A batch of up to this many keys is not worth the larger buffers, which must be zeroed.
const FEW: usize = 64;

/// An array of cells `cell_bits` wide, and how keys map onto it.
#[derive(Clone, Copy)]
pub struct Pipeline {
    probes: Probes,
    /// Only ever prefetched, never read.
    array: *const u8,
    cell_bits: u64,
    cached: bool,
}

impl Pipeline {
    #[inline(always)]
    pub fn over<T>(array: &[T], probes: Probes, cell_bits: u64) -> Self {
        let cached = fits_cache(size_of_val(array));
        Self { probes, array: array.as_ptr().cast(), cell_bits, cached }
    }

    #[inline(always)]
    fn prefetch(self, cell: u64) {
        let offset = match self.cell_bits {
            ..8 => cell / (8 / self.cell_bits),
            _ => cell * (self.cell_bits / 8),
        };
        let start = self.array.wrapping_add(offset as usize);
        prefetch(start);
        // In a view over unaligned bytes, a cell of whole words can straddle two lines.
        if self.cell_bits > 8 && !self.array.addr().is_multiple_of(64) {
            prefetch(start.wrapping_add(self.cell_bits as usize / 8 - 1));
        }
    }

    #[inline(always)]
    pub fn contains(
        self,
        digests: Digests<'_>,
        found: &mut [bool],
        test: impl Fn(Probe) -> bool,
        test_key: impl Fn(u64) -> bool,
    ) {
        if digests.count() <= FEW {
            return self.few(
                digests,
                4,
                #[inline(always)]
                |at, digest| found[at] = test_key(digest),
            );
        }
        match (self.probes.rounds, self.cached) {
            (1, true) => self.sweep_cached(digests, Some(found), test),
            (1, false) => self.sweep(digests, Some(found), test),
            (_, true) => self.sieve::<true>(digests, found, test),
            (_, false) => self.sieve::<false>(digests, found, test),
        }
    }

    #[inline(always)]
    pub fn insert<A>(
        self,
        array: &mut A,
        digests: Digests<'_>,
        new: Option<&mut [bool]>,
        mark: impl Fn(&mut A, Probe) -> bool,
        mark_key: impl Fn(&mut A, u64) -> bool,
    ) where
        A: ?Sized,
    {
        match (new, digests.count()) {
            (None, ..=FEW) => self.few(
                digests,
                16,
                #[inline(always)]
                |_, digest| _ = mark_key(array, digest),
            ),
            (Some(new), ..=FEW) => self.few(
                digests,
                16,
                #[inline(always)]
                |at, digest| new[at] = mark_key(array, digest),
            ),
            // Whether a key is new depends on all before it, so each is finished before the next.
            (Some(new), _) if self.probes.rounds > 1 => {
                self.each_key(
                    digests,
                    #[inline(always)]
                    |at, digest| new[at] = mark_key(array, digest),
                );
            }
            (new, _) if self.cached => self.sweep_cached(
                digests,
                new,
                #[inline(always)]
                |probe| mark(array, probe),
            ),
            // Apart, so that a plain insert's loop does not work out answers that nobody wants.
            (None, _) => self.sweep(
                digests,
                None,
                #[inline(always)]
                |probe| mark(array, probe),
            ),
            (new, _) => self.sweep(
                digests,
                new,
                #[inline(always)]
                |probe| mark(array, probe),
            ),
        }
    }

    /// Prefetches up to `rounds` probes of every key, and then visits the keys.
    #[inline(always)]
    fn few(self, digests: Digests<'_>, rounds: u32, mut visit: impl FnMut(usize, u64)) {
        let mut buffer = [0; FEW];
        let count = digests.fill(0, &mut buffer).min(FEW);
        if !self.cached {
            for round in 0..self.probes.rounds.min(rounds) {
                for &digest in &buffer[..count] {
                    self.prefetch(self.probes.at(digest, round).cell);
                }
            }
        }
        for (at, &digest) in buffer[..count].iter().enumerate() {
            visit(at, digest);
        }
    }

    /// Visits the keys in order, each some time after all its probes were prefetched.
    #[inline(always)]
    pub fn each_key(self, digests: Digests<'_>, mut visit: impl FnMut(usize, u64)) {
        let mut group = [0; GROUP];
        let ahead = AHEAD.div_ceil(self.probes.rounds as usize);
        for start in (0..digests.count()).step_by(GROUP) {
            let count = digests.fill(start, &mut group);
            for at in 0..count + ahead {
                if at < count && !self.cached {
                    for probe in self.probes.of(group[at]) {
                        self.prefetch(probe.cell);
                    }
                }
                if let Some(due) = at.checked_sub(ahead) {
                    visit(start + due, group[due]);
                }
            }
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
        let mut buffers = [[0; AHEAD]; 4];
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
                for at in 0..count.min(AHEAD) {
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

    /// [`sweep`](Self::sweep) with nothing to prefetch.
    #[inline(always)]
    fn sweep_cached(
        self,
        digests: Digests<'_>,
        mut answers: Option<&mut [bool]>,
        mut visit: impl FnMut(Probe) -> bool,
    ) {
        let (mut chunk, mut cells) = ([0; CHUNK], [0; CHUNK]);
        for start in (0..digests.count()).step_by(CHUNK) {
            let count = digests.fill(start, &mut chunk).min(CHUNK);
            for round in 0..self.probes.rounds {
                self.probes.locate(&chunk[..count], round, &mut cells);
                let probe = |at: usize| Probe { cell: cells[at], digest: chunk[at], round };
                if let Some(answers) = &mut answers {
                    let answers = &mut answers[start..start + count];
                    for (at, answer) in answers.iter_mut().enumerate() {
                        *answer = visit(probe(at));
                    }
                } else {
                    four_at_a_time(
                        count,
                        #[inline(always)]
                        |at| _ = visit(probe(at)),
                    );
                }
            }
        }
    }

    /// Tests round by round, and keeps only the keys that pass. Absent keys drop out early
    /// without a branch to mispredict.
    #[inline(always)]
    fn sieve<const CACHED: bool>(
        self,
        digests: Digests<'_>,
        found: &mut [bool],
        test: impl Fn(Probe) -> bool,
    ) {
        let mut survivors = [0; GROUP];
        let mut indices = [0u16; GROUP];
        let mut cells = [0; GROUP + AHEAD];
        for (group, found) in found.chunks_mut(GROUP).enumerate() {
            let mut count = digests.fill(group * GROUP, &mut survivors).min(GROUP);
            indices[..count].iter_mut().zip(0..).for_each(|(slot, index)| *slot = index);
            let mut passed = [true; GROUP];
            for round in 0..self.probes.rounds {
                self.probes.locate(&survivors[..count], round, &mut cells);
                if !CACHED {
                    cells[..count.min(AHEAD)].iter().for_each(|&cell| self.prefetch(cell));
                }
                // In cache, a one-bit probe is cheaper than dropping the keys that failed it.
                let drops = !CACHED || self.cell_bits > 8 || round % 8 == 1;
                if drops {
                    let mut kept = 0;
                    for at in 0..count.min(GROUP) {
                        if !CACHED {
                            self.prefetch(cells[at + AHEAD]);
                        }
                        let digest = survivors[at];
                        let passes = test(Probe { cell: cells[at], digest, round });
                        (survivors[kept % GROUP], indices[kept % GROUP]) = (digest, indices[at]);
                        kept += usize::from(passes & (!CACHED || passed[at]));
                    }
                    count = kept;
                    passed[..count].fill(true);
                } else {
                    four_at_a_time(
                        count.min(GROUP),
                        #[inline(always)]
                        |at| {
                            passed[at] &=
                                test(Probe { cell: cells[at], digest: survivors[at], round })
                        },
                    );
                }
            }
            found.fill(false);
            for (&index, &passed) in indices[..count].iter().zip(&passed) {
                found[usize::from(index)] = passed;
            }
        }
    }
}

/// The compiler does not unroll a loop that has a bounds check in it.
#[inline(always)]
pub fn four_at_a_time(count: usize, mut step: impl FnMut(usize)) {
    for four in 0..count / 4 {
        for at in 0..4 {
            step(4 * four + at);
        }
    }
    for at in count / 4 * 4..count {
        step(at);
    }
}
