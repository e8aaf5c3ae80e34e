//! A line as two 256-bit vectors.

#![allow(unsafe_code)]

use core::arch::x86_64::*;

use maybeset_core::Kernel;
use maybeset_core::engine::InstructionSet;

use super::{Line, LineKernel, SHIFTS};

type Halves = [__m256i; 2];

#[derive(Clone, Copy)]
pub struct Avx2(());

impl Avx2 {
    #[inline(always)]
    pub fn new(kernel: Kernel) -> Option<Self> {
        (kernel.instruction_set() == InstructionSet::Avx2).then_some(Self(()))
    }
}

impl LineKernel for Avx2 {
    #[inline(always)]
    fn test(self, line: &Line, pattern: u64) -> bool {
        // SAFETY: `self` exists only if AVX2 was detected.
        unsafe { test(line, pattern) }
    }

    #[inline(always)]
    fn mark(self, line: &mut Line, pattern: u64) -> bool {
        // SAFETY: as above.
        unsafe { mark(line, pattern) }
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn test(line: &Line, pattern: u64) -> bool {
    all_set(bytemuck::cast(*line), masks(pattern))
}

#[inline]
#[target_feature(enable = "avx2")]
fn mark(line: &mut Line, pattern: u64) -> bool {
    let (words, masks): (Halves, _) = (bytemuck::cast(*line), masks(pattern));
    *line =
        bytemuck::cast([_mm256_or_si256(words[0], masks[0]), _mm256_or_si256(words[1], masks[1])]);
    !all_set(words, masks)
}

#[inline]
#[target_feature(enable = "avx2")]
fn masks(pattern: u64) -> Halves {
    let [low, high]: Halves = bytemuck::cast(SHIFTS);
    let pattern = _mm256_set1_epi64x(pattern as i64);
    let half = |shifts| {
        let bits = _mm256_and_si256(_mm256_srlv_epi64(pattern, shifts), _mm256_set1_epi64x(63));
        _mm256_sllv_epi64(_mm256_set1_epi64x(1), bits)
    };
    [half(low), half(high)]
}

#[inline]
#[target_feature(enable = "avx2")]
fn all_set(words: Halves, masks: Halves) -> bool {
    let missing = _mm256_or_si256(
        _mm256_andnot_si256(words[0], masks[0]),
        _mm256_andnot_si256(words[1], masks[1]),
    );
    _mm256_testz_si256(missing, missing) == 1
}
