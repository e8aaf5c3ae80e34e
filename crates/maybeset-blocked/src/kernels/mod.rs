//! Testing and setting one bit in each word of a line, once for each instruction set.
//!
//! A *pattern* holds the eight bit numbers in its top 48 bits, six bits each, word 0 lowest.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub mod avx2;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2_inline;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub mod avx512;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx512_inline;
pub mod first_line;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
pub mod neon;
pub mod portable;

use maybeset_core::Kernel;
use maybeset_core::engine::{Cells, Digests, Grid, MAX_HASHES, Probe, Probes, fits_cache, remix};

use crate::{LINE_BITS, LINE_WORDS};

/// Eight little-endian words, at any alignment.
pub type Line = [u8; 64];

/// Where each word's bit number starts in a pattern.
const SHIFTS: [u64; LINE_WORDS] = [16, 22, 28, 34, 40, 46, 52, 58];

/// One instruction set's operations. Holding a value proves that the CPU has them.
pub trait LineKernel: Copy {
    /// Whether a line keeps the vector units so busy that scalar code should find the next.
    const IS_BUSY: bool = false;

    /// Whether all eight bits of `pattern` are set.
    fn test(self, line: &Line, pattern: u64) -> bool;

    /// Sets them, and returns whether any was clear.
    fn mark(self, line: &mut Line, pattern: u64) -> bool;
}

#[inline(always)]
pub fn pattern(digest: u64, round: u32) -> u64 {
    // The first eight multipliers choose lines, and the next eight the bits within them.
    remix(digest, round + MAX_HASHES / LINE_WORDS as u32)
}

/// The bit that a probe sets in each word of its line.
#[inline(always)]
pub fn masks(probe: Probe) -> [u64; LINE_WORDS] {
    portable::masks(pattern(probe.digest, probe.round))
}

/// A kernel, as the cells that the batch loops work on.
#[derive(Clone, Copy)]
pub struct Lines<K>(pub K);

impl<K: LineKernel> Cells for Lines<K> {
    const BITS: u64 = LINE_BITS;

    #[inline(always)]
    fn test(self, bytes: &[u8], probe: Probe) -> bool {
        self.0.test(&bytes.as_chunks().0[probe.cell as usize], pattern(probe.digest, probe.round))
    }

    #[inline(always)]
    fn mark(self, bytes: &mut [u8], probe: Probe) -> bool {
        let line = &mut bytes.as_chunks_mut().0[probe.cell as usize];
        self.0.mark(line, pattern(probe.digest, probe.round))
    }

    /// An absent key nearly always fails at its first line. A lone answer is returned as it is,
    /// with no branch to mispredict.
    #[inline(always)]
    fn test_key(self, bytes: &[u8], probes: Probes, digest: u64) -> bool {
        let first = self.test(bytes, probes.at(digest, 0));
        if probes.rounds == 1 {
            return first;
        }
        let mut round = 1;
        while first && round < probes.rounds && self.test(bytes, probes.at(digest, round)) {
            round += 1;
        }
        round == probes.rounds
    }

    #[inline(always)]
    fn mark_key(self, bytes: &mut [u8], probes: Probes, digest: u64) -> bool {
        let mut changed = self.mark(bytes, probes.at(digest, 0));
        for round in 1..probes.rounds {
            changed |= self.mark(bytes, probes.at(digest, round));
        }
        changed
    }
}

/// Evaluates the body with the [`Lines`] of a kernel, in one call that is compiled for its
/// instructions.
macro_rules! with_lines {
    ($kernel:expr, |$lines:ident| $body:expr) => {
        'chosen: {
            let kernel: maybeset_core::Kernel = $kernel;
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            with_lines!(@try 'chosen, avx512::Avx512, kernel, $lines, $body);
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            with_lines!(@try 'chosen, avx2::Avx2, kernel, $lines, $body);
            #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
            with_lines!(@try 'chosen, neon::Neon, kernel, $lines, $body);
            let (_, $lines) = (kernel, $crate::kernels::Lines($crate::kernels::portable::Portable));
            break 'chosen $lines.0.run(#[inline(always)] move || $body);
        }
    };
    (@try $chosen:lifetime, $module:ident::$type:ident, $kernel:ident, $lines:ident, $body:expr) => {
        if let Some(proof) = $crate::kernels::$module::$type::new($kernel) {
            let $lines = $crate::kernels::Lines(proof);
            break $chosen proof.run(#[inline(always)] move || $body);
        }
    };
}
pub(crate) use with_lines;

/// In line where a key has one probe, which takes a few instructions; else in one call.
#[inline(always)]
pub fn test_key(grid: Grid, bytes: &[u8], digest: u64) -> bool {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    if let Some(kernel) = grid.if_one_probe {
        if let Some(inline) = avx2_inline::Avx2Inline::new(kernel) {
            return inline.test(first_line::of(bytes, digest), pattern(digest, 0));
        } else if let Some(inline) = avx512_inline::Avx512Inline::new(kernel) {
            return inline.test(first_line::of(bytes, digest), pattern(digest, 0));
        }
    }
    test_key_in_a_call(grid.kernel, grid.probes.rounds, bytes, digest)
}

#[inline(always)]
pub fn mark_key(grid: Grid, bytes: &mut [u8], digest: u64) -> bool {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    if let Some(kernel) = grid.if_one_probe {
        if let Some(inline) = avx2_inline::Avx2Inline::new(kernel) {
            return inline.mark(first_line::of_mut(bytes, digest), pattern(digest, 0));
        } else if let Some(inline) = avx512_inline::Avx512Inline::new(kernel) {
            return inline.mark(first_line::of_mut(bytes, digest), pattern(digest, 0));
        }
    }
    mark_key_in_a_call(grid.kernel, grid.probes.rounds, bytes, digest)
}

#[inline(always)]
pub fn probes(bytes: &[u8], rounds: u32) -> Probes {
    Probes { range: bytes.len() as u64 / 64, stride: 0, rounds }
}

// These take their arguments in registers, which a `Grid` would not fit.
#[cold]
fn test_key_in_a_call(kernel: Kernel, rounds: u32, bytes: &[u8], digest: u64) -> bool {
    with_lines!(kernel, |lines| lines.test_key(bytes, probes(bytes, rounds), digest))
}

#[cold]
fn mark_key_in_a_call(kernel: Kernel, rounds: u32, bytes: &mut [u8], digest: u64) -> bool {
    with_lines!(kernel, |lines| lines.mark_key(bytes, probes(bytes, rounds), digest))
}

impl<K: LineKernel> Lines<K> {
    #[inline(always)]
    fn goes_straight(self, grid: Grid, bytes: &[u8], digests: Digests<'_>) -> bool {
        K::IS_BUSY && grid.probes.rounds == 1 && fits_cache(bytes.len()) && digests.count() > 64
    }
}

/// Digests that stay in the first-level cache between being made and used.
const CHUNK: usize = 256;

#[inline(never)]
pub fn test_batch(grid: Grid, bytes: &[u8], digests: Digests<'_>, found: &mut [bool]) {
    with_lines!(grid.kernel, |lines| {
        if !lines.goes_straight(grid, bytes, digests) {
            return lines.test_batch(bytes, grid.probes, digests, found);
        }
        let mut chunk = [0; CHUNK];
        for (index, found) in found.chunks_mut(CHUNK).enumerate() {
            digests.fill(index * CHUNK, &mut chunk);
            for (found, &digest) in found.iter_mut().zip(&chunk) {
                *found = lines.0.test(first_line::of(bytes, digest), pattern(digest, 0));
            }
        }
    });
}

#[inline(never)]
pub fn mark_batch(grid: Grid, bytes: &mut [u8], digests: Digests<'_>, new: Option<&mut [bool]>) {
    with_lines!(grid.kernel, |lines| {
        if new.is_some() || !lines.goes_straight(grid, bytes, digests) {
            return lines.mark_batch(bytes, grid.probes, digests, new);
        }
        let mut chunk = [0; CHUNK];
        for start in (0..digests.count()).step_by(CHUNK) {
            let count = digests.fill(start, &mut chunk);
            for &digest in &chunk[..count] {
                lines.0.mark(first_line::of_mut(bytes, digest), pattern(digest, 0));
            }
        }
    });
}

#[cfg(test)]
mod tests {
    use std::string::ToString;

    use super::*;

    /// Tests and marks random lines at every alignment, beside the portable kernel.
    fn assert_matches_portable(
        rounds: u32,
        test: impl Fn(&[u8], u64) -> bool,
        mark: impl Fn(&mut [u8], u64) -> bool,
    ) {
        let portable = Lines(portable::Portable);
        let mut random = fastrand::Rng::with_seed(1);
        let mut answers = [0; 2];
        for case in 0..20_000 {
            // Seven bits in eight are set, so that about a third of the probes pass.
            let mut ours: [u8; 192] =
                core::array::from_fn(|_| random.u8(..) | random.u8(..) | random.u8(..));
            let mut expected = ours;
            let (lines, digest) = (case % 64..case % 64 + 128, random.u64(..));
            let probes = probes(&ours[lines.clone()], rounds);

            let present = portable.test_key(&expected[lines.clone()], probes, digest);
            assert_eq!(test(&ours[lines.clone()], digest), present);
            assert_eq!(portable.mark_key(&mut expected[lines.clone()], probes, digest), !present);
            assert_eq!(mark(&mut ours[lines], digest), !present);
            assert_eq!(ours, expected);
            answers[usize::from(present)] += 1;
        }
        assert!(answers.iter().all(|&count| count > 1_000));
    }

    #[test]
    fn every_kernel_matches_the_portable_one() {
        for kernel in Kernel::supported() {
            for (rounds, if_one_probe) in [(1, Some(kernel)), (1, None), (2, None)] {
                let probes = probes(&[0; 128], rounds);
                let grid = Grid { probes, counter_bits: 1, kernel, if_one_probe };
                assert_matches_portable(
                    rounds,
                    |bytes, digest| test_key(grid, bytes, digest),
                    |bytes, digest| mark_key(grid, bytes, digest),
                );
            }
        }
    }

    #[test]
    fn forcing_a_kernel_selects_its_code() {
        for kernel in Kernel::supported() {
            let chosen = with_lines!(kernel, |lines| core::any::type_name_of_val(&lines));
            assert!(chosen.contains(&kernel.to_string()));
        }
    }
}
