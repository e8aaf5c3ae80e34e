//! Testing and setting one bit in each word of a line, once for each instruction set.
//!
//! A *pattern* holds the eight bit numbers in its top 48 bits, six bits each, word 0 lowest.

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2_inline;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx512;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx512_inline;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
mod portable;

use maybeset_core::Kernel;
use maybeset_core::engine::{Cells, MAX_HASHES, Probe, Probes, Task, remix};

use crate::{LINE_BITS, LINE_WORDS};

/// Eight little-endian words, at any alignment.
type Line = [u8; 64];

/// Where each word's bit number starts in a pattern.
const SHIFTS: [u64; LINE_WORDS] = [16, 22, 28, 34, 40, 46, 52, 58];

/// One instruction set's operations. Holding a value proves that the CPU has them.
trait LineKernel: Copy {
    /// Whether all eight bits of `pattern` are set.
    fn test(self, line: &Line, pattern: u64) -> bool;

    /// Sets them, and returns whether any was clear.
    fn mark(self, line: &mut Line, pattern: u64) -> bool;
}

#[inline(always)]
fn pattern(probe: Probe) -> u64 {
    // The first eight multipliers choose lines, and the next eight the bits within them.
    remix(probe.digest, probe.round + MAX_HASHES / LINE_WORDS as u32)
}

/// The bit that a probe sets in each word of its line.
#[inline(always)]
pub fn masks(probe: Probe) -> [u64; LINE_WORDS] {
    portable::masks(pattern(probe))
}

/// `SINGLE` says at compile time that a key has one line, which spares it a test.
#[derive(Clone, Copy)]
struct Lines<K, const SINGLE: bool>(K);

impl<K: LineKernel, const SINGLE: bool> Cells for Lines<K, SINGLE> {
    const BITS: u64 = LINE_BITS;

    #[inline(always)]
    fn test(self, bytes: &[u8], probe: Probe) -> bool {
        self.0.test(&bytes.as_chunks().0[probe.cell as usize], pattern(probe))
    }

    #[inline(always)]
    fn mark(self, bytes: &mut [u8], probe: Probe) -> bool {
        self.0.mark(&mut bytes.as_chunks_mut().0[probe.cell as usize], pattern(probe))
    }

    /// An absent key nearly always fails at its first line. A lone answer is returned as it is,
    /// with no branch to mispredict.
    #[inline(always)]
    fn test_key(self, bytes: &[u8], probes: Probes, digest: u64) -> bool {
        let first = self.test(bytes, probes.at(digest, 0));
        if SINGLE || probes.rounds == 1 {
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
        for round in 1..if SINGLE { 1 } else { probes.rounds } {
            changed |= self.mark(bytes, probes.at(digest, round));
        }
        changed
    }
}

/// Runs a task for one key: in line if that can be done in a few instructions, else in one call.
#[inline(always)]
pub fn dispatch_one<T: Task>(kernel: Kernel, one_line: bool, task: T) -> T::Output {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    {
        if one_line && let Some(inline) = avx512_inline::Avx512Inline::new(kernel) {
            return task.run(Lines::<_, true>(inline));
        } else if one_line && let Some(inline) = avx2_inline::Avx2Inline::new(kernel) {
            return task.run(Lines::<_, true>(inline));
        }
        maybeset_core::engine::unlikely();
        dispatch(kernel, maybeset_core::engine::InKernel(kernel, task))
    }
    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
    {
        let _ = one_line;
        dispatch(kernel, task)
    }
}

#[inline(always)]
pub fn dispatch<T: Task>(kernel: Kernel, task: T) -> T::Output {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    if let Some(avx512) = avx512::Avx512::new(kernel) {
        return task.run(Lines::<_, false>(avx512));
    } else if let Some(avx2) = avx2::Avx2::new(kernel) {
        return task.run(Lines::<_, false>(avx2));
    }
    #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
    if let Some(neon) = neon::Neon::new(kernel) {
        return task.run(Lines::<_, false>(neon));
    }
    let _ = kernel;
    task.run(Lines::<_, false>(portable::Portable))
}

#[cfg(test)]
mod tests {
    use std::string::ToString;

    use super::*;

    /// Tests and marks random lines at every alignment, beside the portable kernel.
    struct MatchesPortable;

    impl Task for MatchesPortable {
        type Output = ();

        fn run<C: Cells>(self, cells: C) {
            let portable = Lines::<_, false>(portable::Portable);
            let mut random = fastrand::Rng::with_seed(1);
            let mut answers = [0; 2];
            for case in 0..20_000 {
                // Seven bits in eight are set, so that about a third of the probes pass.
                let mut ours: [u8; 192] =
                    core::array::from_fn(|_| random.u8(..) | random.u8(..) | random.u8(..));
                let mut expected = ours;
                let offset = case % 64;
                let probe =
                    Probe { cell: random.u64(..2), digest: random.u64(..), round: random.u32(..8) };

                let present = portable.test(&expected[offset..], probe);
                assert_eq!(cells.test(&ours[offset..], probe), present);
                assert_eq!(portable.mark(&mut expected[offset..], probe), !present);
                assert_eq!(cells.mark(&mut ours[offset..], probe), !present);
                assert_eq!(ours, expected);
                answers[usize::from(present)] += 1;
            }
            assert!(answers.iter().all(|&count| count > 1_000));
        }
    }

    struct TypeName;

    impl Task for TypeName {
        type Output = &'static str;

        fn run<C: Cells>(self, _: C) -> &'static str {
            core::any::type_name::<C>()
        }
    }

    #[test]
    fn every_kernel_matches_the_portable_one() {
        for kernel in Kernel::supported() {
            dispatch(kernel, MatchesPortable);
            dispatch_one(kernel, true, MatchesPortable);
        }
    }

    #[test]
    fn forcing_a_kernel_selects_its_code() {
        for kernel in Kernel::supported() {
            assert!(dispatch(kernel, TypeName).contains(&kernel.to_string()));
        }
    }
}
