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

    #[inline(always)]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` exists only if the kernel's features, which are these, were detected.
        unsafe { enabled(work) }
    }
}

impl LineKernel for Avx2 {
    const IS_BUSY: bool = true;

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

/// Shifts each word's bit to the top, where one instruction gathers them.
#[inline]
#[target_feature(enable = "avx2")]
fn test(line: &Line, pattern: u64) -> bool {
    let (words, bits): (Halves, _) = (bytemuck::cast(*line), unmasked_bit_numbers(pattern));
    let on_top = |half: usize| {
        _mm256_sllv_epi64(words[half], _mm256_andnot_si256(bits[half], _mm256_set1_epi64x(63)))
    };
    all_top_bits(on_top(0), on_top(1))
}

#[inline]
#[target_feature(enable = "avx2")]
fn mark(line: &mut Line, pattern: u64) -> bool {
    let (words, bits): (Halves, _) = (bytemuck::cast(*line), unmasked_bit_numbers(pattern));
    let marked = |half: usize| {
        let bits = _mm256_and_si256(bits[half], _mm256_set1_epi64x(63));
        _mm256_or_si256(words[half], _mm256_sllv_epi64(_mm256_set1_epi64x(1), bits))
    };
    let marked = [marked(0), marked(1)];
    *line = bytemuck::cast(marked);
    !all_top_bits(_mm256_cmpeq_epi64(marked[0], words[0]), _mm256_cmpeq_epi64(marked[1], words[1]))
}

#[inline]
#[target_feature(enable = "avx2")]
fn unmasked_bit_numbers(pattern: u64) -> Halves {
    let [low, high]: Halves = bytemuck::cast(SHIFTS);
    let pattern = _mm256_set1_epi64x(pattern as i64);
    [_mm256_srlv_epi64(pattern, low), _mm256_srlv_epi64(pattern, high)]
}

#[inline]
#[target_feature(enable = "avx2")]
fn all_top_bits(low: __m256i, high: __m256i) -> bool {
    _mm256_movemask_pd(_mm256_castsi256_pd(_mm256_and_si256(low, high))) == 0b1111
}
