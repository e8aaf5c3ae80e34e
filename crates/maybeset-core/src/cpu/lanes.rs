//! Eight 32-bit numbers in an AVX2 register. Everything here must be inlined into
//! [`Kernel::run`] to be fast; it is correct either way.

#![allow(unsafe_code, missing_docs, missing_debug_implementations)]

use core::arch::x86_64::*;
use core::ops::{Add, BitAnd, BitOr, BitXor, Mul, Shl, Shr, Sub};

use super::{InstructionSet, Kernel, prefetch};

/// Holding one proves that the CPU has AVX2.
#[derive(Clone, Copy)]
pub struct Lanes(__m256i);

/// Eight 64-bit numbers, in halves.
#[derive(Clone, Copy)]
pub struct Wide {
    pub low: Lanes,
    pub high: Lanes,
}

/// Evaluates intrinsics that touch no memory, given any `Lanes`.
macro_rules! avx2 {
    ($proof:expr, $intrinsics:expr) => {{
        let _: Lanes = $proof;
        // SAFETY: there is a `Lanes`, so AVX2 was detected.
        unsafe { $intrinsics }
    }};
}

macro_rules! operators {
    ($($name:ident::$method:ident is $intrinsic:ident),+) => {$(
        impl $name for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(avx2!(self, $intrinsic(self.0, other.0)))
            }
        }

        impl $name<u32> for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: u32) -> Self {
                self.$method(self.all(other))
            }
        }
    )+};
}

// They wrap, and a shift by 32 or more gives zero.
operators!(
    Add::add is _mm256_add_epi32, Sub::sub is _mm256_sub_epi32, Mul::mul is _mm256_mullo_epi32,
    BitAnd::bitand is _mm256_and_si256, BitOr::bitor is _mm256_or_si256,
    BitXor::bitxor is _mm256_xor_si256, Shl::shl is _mm256_sllv_epi32, Shr::shr is _mm256_srlv_epi32
);

impl Lanes {
    /// Zeros, if the kernel has AVX2.
    #[inline(always)]
    pub fn new(kernel: Kernel) -> Option<Self> {
        matches!(kernel.instruction_set(), InstructionSet::Avx2 | InstructionSet::Avx512)
            .then_some(Self(bytemuck::cast([0u32; 8])))
    }

    #[inline(always)]
    pub fn all(self, value: u32) -> Self {
        Self(avx2!(self, _mm256_set1_epi32(value as i32)))
    }

    /// The lanes have the numbers in the order 0, 1, 4, 5, 2, 3, 6, 7.
    #[inline(always)]
    pub fn split(self, numbers: [u64; 8]) -> Wide {
        let [first, last]: [__m256; 2] = bytemuck::cast(numbers);
        let low = avx2!(self, _mm256_castps_si256(_mm256_shuffle_ps::<0x88>(first, last)));
        let high = avx2!(self, _mm256_castps_si256(_mm256_shuffle_ps::<0xdd>(first, last)));
        Wide { low: Self(low), high: Self(high) }
    }

    /// Which lanes are zero, in the order that [`split`](Self::split) was given.
    #[inline(always)]
    pub fn are_zero(self) -> [bool; 8] {
        let bytes: u64 = avx2!(self, {
            let zeros = _mm256_cmpeq_epi32(self.0, _mm256_setzero_si256());
            let (first, last) =
                (_mm256_castsi256_si128(zeros), _mm256_extracti128_si256::<1>(zeros));
            let words =
                _mm_packs_epi32(_mm_unpacklo_epi64(first, last), _mm_unpackhi_epi64(first, last));
            _mm_cvtsi128_si64(_mm_packs_epi16(words, words)) as u64
        });
        // SAFETY: every byte is 0 or 1.
        unsafe { core::mem::transmute(bytes & 0x0101_0101_0101_0101) }
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        Self(avx2!(self, _mm256_min_epu32(self.0, other.0)))
    }

    /// The whole products, of the even lanes and of the odd.
    #[inline(always)]
    fn products(self, by: u32) -> [__m256i; 2] {
        let by = self.all(by).0;
        avx2!(
            self,
            [
                _mm256_mul_epu32(self.0, by),
                _mm256_mul_epu32(_mm256_shuffle_epi32::<0xf5>(self.0), by)
            ]
        )
    }

    #[inline(always)]
    fn high_halves(self, [even, odd]: [__m256i; 2]) -> Self {
        Self(avx2!(self, _mm256_blend_epi32::<0xaa>(_mm256_shuffle_epi32::<0xf5>(even), odd)))
    }

    #[inline(always)]
    fn low_halves(self, [even, odd]: [__m256i; 2]) -> Self {
        Self(avx2!(self, _mm256_blend_epi32::<0xaa>(even, _mm256_shuffle_epi32::<0xa0>(odd))))
    }

    /// Each lane times `by`, wrapping at 64 bits.
    #[inline(always)]
    pub fn times(self, by: u64) -> Wide {
        let high = self.high_halves(self.products(by as u32)) + self * (by >> 32) as u32;
        Wide { low: self * by as u32, high }
    }
}

impl Wide {
    #[inline(always)]
    pub fn times(self, by: u64) -> Self {
        let Self { low, high } = self.low.times(by);
        Self { low, high: high + self.high * by as u32 }
    }

    /// `number ^ number >> 32`
    #[inline(always)]
    pub fn folded(self) -> Self {
        Self { low: self.low ^ self.high, high: self.high }
    }

    /// `number * range / 2^64`
    #[inline(always)]
    pub fn scale(self, range: u32) -> Lanes {
        let ([low_even, low_odd], [even, odd]) =
            (self.low.products(range), self.high.products(range));
        self.low.high_halves(avx2!(
            self.low,
            [
                _mm256_add_epi64(even, _mm256_srli_epi64::<32>(low_even)),
                _mm256_add_epi64(odd, _mm256_srli_epi64::<32>(low_odd)),
            ]
        ))
    }
}

/// `N` times eight places in an array, each with at least eight bytes from there on.
#[derive(Clone, Copy)]
pub struct Places<'a, const N: usize> {
    array: &'a [u8],
    bytes: [[u32; 8]; N],
    shifts: [Lanes; N],
}

// A gather is slower than eight loads: a little on Zen 3, and far on Intel's patched CPUs.
impl<'a, const N: usize> Places<'a, N> {
    /// Every place starts at the array's first bit.
    ///
    /// # Panics
    /// If the array has fewer than eight bytes.
    #[inline(always)]
    pub fn new(array: &'a [u8], any: Lanes) -> Self {
        assert!(array.len() >= 8);
        Self { array, bytes: [[0; 8]; N], shifts: [any.all(0); N] }
    }

    /// The places of these bits in the same array. One too near its end is moved back.
    #[inline(always)]
    pub fn at(&self, bits: [Lanes; N]) -> Self {
        let (mut places, last) = (*self, u32::try_from(self.array.len() - 8).unwrap_or(u32::MAX));
        for (which, bits) in bits.into_iter().enumerate() {
            places.bytes[which] = bytemuck::cast((bits >> 3).min(bits.all(last)).0);
            places.shifts[which] = bits & 7;
        }
        places
    }

    #[inline(always)]
    pub fn prefetch(&self) {
        for &byte in self.bytes.as_flattened() {
            prefetch(self.array.as_ptr().wrapping_add(byte as usize));
        }
    }

    #[inline(always)]
    fn load<T: bytemuck::Pod>(&self, which: usize, lane: usize) -> T {
        const { assert!(size_of::<T>() <= 8) };
        let byte = self.bytes[which][lane] as usize;
        // SAFETY: `new` and `at` leave eight bytes after each place, and any bytes make a `T`.
        unsafe { self.array.as_ptr().add(byte).cast::<T>().read_unaligned() }
    }

    /// The bits from each of eight places on, of which the lowest 25 are right.
    #[inline(always)]
    pub fn read(&self, which: usize) -> Lanes {
        let (at, shifts) = (|lane| self.load::<i32>(which, lane), self.shifts[which]);
        let words = avx2!(
            shifts,
            _mm256_setr_epi32(at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7))
        );
        Lanes(words) >> shifts
    }

    /// The bits from each place on, and from `gap` bits later, as far as its eight bytes reach.
    #[inline(always)]
    pub fn read_twice(&self, which: usize, gap: u32) -> [Lanes; 2] {
        let (at, shifts) = (|lane| self.load::<i64>(which, lane), self.shifts[which]);
        avx2!(shifts, {
            let even = _mm256_setr_epi64x(at(0), at(2), at(4), at(6));
            let odd = _mm256_setr_epi64x(at(1), at(3), at(5), at(7));
            let even = _mm256_srlv_epi64(even, _mm256_and_si256(shifts.0, _mm256_set1_epi64x(7)));
            let odd = _mm256_srlv_epi64(odd, _mm256_srli_epi64::<32>(shifts.0));
            let gap = _mm256_set1_epi64x(gap.into());
            let later = [_mm256_srlv_epi64(even, gap), _mm256_srlv_epi64(odd, gap)];
            [shifts.low_halves([even, odd]), shifts.low_halves(later)]
        })
    }
}
