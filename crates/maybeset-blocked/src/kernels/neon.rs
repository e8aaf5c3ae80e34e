//! A line as four 128-bit vectors.

#![allow(unsafe_code)]

use core::arch::aarch64::*;

use maybeset_core::Kernel;
use maybeset_core::engine::InstructionSet;

use super::{Line, LineKernel, SHIFTS};

type Quarters = [uint64x2_t; 4];

#[derive(Clone, Copy)]
pub struct Neon(());

impl Neon {
    #[inline(always)]
    pub fn new(kernel: Kernel) -> Option<Self> {
        (kernel.instruction_set() == InstructionSet::Neon).then_some(Self(()))
    }

    #[inline(never)]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
}

impl LineKernel for Neon {
    #[inline(always)]
    fn test(self, line: &Line, pattern: u64) -> bool {
        // SAFETY: this module is compiled only when NEON is enabled.
        unsafe { all_set(bytemuck::cast(*line), masks(pattern)) }
    }

    #[inline(always)]
    fn mark(self, line: &mut Line, pattern: u64) -> bool {
        // SAFETY: as above.
        unsafe { mark(line, pattern) }
    }
}

#[inline]
#[target_feature(enable = "neon")]
fn mark(line: &mut Line, pattern: u64) -> bool {
    let (words, masks): (Quarters, _) = (bytemuck::cast(*line), masks(pattern));
    let marked: Quarters = core::array::from_fn(|at| vorrq_u64(words[at], masks[at]));
    *line = bytemuck::cast(marked);
    !all_set(words, masks)
}

#[inline]
#[target_feature(enable = "neon")]
fn masks(pattern: u64) -> Quarters {
    let shifts: [int64x2_t; 4] = bytemuck::cast(SHIFTS);
    shifts.map(|shifts| {
        // NEON shifts right by shifting left a negative amount.
        let bits = vandq_u64(vshlq_u64(vdupq_n_u64(pattern), vnegq_s64(shifts)), vdupq_n_u64(63));
        vshlq_u64(vdupq_n_u64(1), vreinterpretq_s64_u64(bits))
    })
}

#[inline]
#[target_feature(enable = "neon")]
fn all_set(words: Quarters, masks: Quarters) -> bool {
    let mut missing = vdupq_n_u64(0);
    for (words, masks) in words.into_iter().zip(masks) {
        missing = vorrq_u64(missing, vbicq_u64(masks, words));
    }
    vmaxvq_u32(vreinterpretq_u32_u64(missing)) == 0
}
