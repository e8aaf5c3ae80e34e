//! A line as one 512-bit vector.

#![allow(unsafe_code)]

use core::arch::x86_64::*;

use maybeset_core::Kernel;
use maybeset_core::engine::InstructionSet;

use super::{Line, LineKernel, SHIFTS};

#[derive(Clone, Copy)]
pub struct Avx512(());

impl Avx512 {
    #[inline(always)]
    pub fn new(kernel: Kernel) -> Option<Self> {
        (kernel.instruction_set() == InstructionSet::Avx512).then_some(Self(()))
    }

    #[inline(always)]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt,avx512f,avx512dq,avx512vl,avx512bw")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` exists only if the kernel's features, which are these, were detected.
        unsafe { enabled(work) }
    }
}

impl LineKernel for Avx512 {
    #[inline(always)]
    fn test(self, line: &Line, pattern: u64) -> bool {
        // SAFETY: `self` exists only if AVX-512 was detected.
        unsafe { test(line, pattern) }
    }

    #[inline(always)]
    fn mark(self, line: &mut Line, pattern: u64) -> bool {
        // SAFETY: as above.
        unsafe { mark(line, pattern) }
    }
}

#[inline]
#[target_feature(enable = "avx512f")]
fn test(line: &Line, pattern: u64) -> bool {
    _mm512_testn_epi64_mask(bytemuck::cast(*line), masks(pattern)) == 0
}

#[inline]
#[target_feature(enable = "avx512f")]
fn mark(line: &mut Line, pattern: u64) -> bool {
    let (words, masks) = (bytemuck::cast(*line), masks(pattern));
    *line = bytemuck::cast(_mm512_or_si512(words, masks));
    _mm512_testn_epi64_mask(words, masks) != 0
}

#[inline]
#[target_feature(enable = "avx512f")]
fn masks(pattern: u64) -> __m512i {
    let bits = _mm512_srlv_epi64(_mm512_set1_epi64(pattern as i64), bytemuck::cast(SHIFTS));
    // A rotation uses only the low six bits of its count, so they need no masking.
    _mm512_rolv_epi64(_mm512_set1_epi64(1), bits)
}
