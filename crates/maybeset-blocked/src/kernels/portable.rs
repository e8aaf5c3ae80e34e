//! The kernel for every CPU, and the definition that the others are tested against.

use super::{Line, LineKernel, SHIFTS};
use crate::LINE_WORDS;

#[derive(Clone, Copy)]
pub struct Portable;

impl Portable {
    #[inline(never)]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
}

#[inline(always)]
pub fn masks(pattern: u64) -> [u64; LINE_WORDS] {
    SHIFTS.map(|shift| 1 << (pattern >> shift & 63))
}

impl LineKernel for Portable {
    #[inline(always)]
    fn test(self, line: &Line, pattern: u64) -> bool {
        let mut missing = 0;
        for (word, mask) in line.as_chunks().0.iter().zip(masks(pattern)) {
            missing |= mask & !u64::from_le_bytes(*word);
        }
        missing == 0
    }

    #[inline(always)]
    fn mark(self, line: &mut Line, pattern: u64) -> bool {
        let mut missing = 0;
        for (word, mask) in line.as_chunks_mut().0.iter_mut().zip(masks(pattern)) {
            let before = u64::from_le_bytes(*word);
            missing |= mask & !before;
            *word = (before | mask).to_le_bytes();
        }
        missing != 0
    }
}
