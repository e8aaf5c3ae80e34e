//! Splitting buckets with AVX-512. A *row* is slot `j` of each of a bucket's eight words.

use core::arch::x86_64::*;
use core::slice;

use crate::bucket::{Bucket, Width};

/// A bucket that is being filled from the front.
struct Child {
    words: __m512i,
    slots: u32,
}

impl Child {
    /// Adds the `chosen` slots of a row, in their order.
    #[inline]
    #[target_feature(enable = "avx512f,popcnt")]
    fn append(&mut self, width: Width, row: __m512i, chosen: __mmask8) {
        let first_number = _mm512_set1_epi64(self.slots.into());
        // Which of the chosen slots lands in each word, and that slot's number.
        let offsets = _mm512_sub_epi64(_mm512_setr_epi64(0, 1, 2, 3, 4, 5, 6, 7), first_number);
        let offsets = _mm512_and_si512(offsets, _mm512_set1_epi64(7));
        let numbers = _mm512_add_epi64(offsets, first_number);
        let starts =
            _mm512_mul_epu32(_mm512_srli_epi64::<3>(numbers), _mm512_set1_epi64(width.bits.into()));

        let slots = _mm512_permutexvar_epi64(offsets, _mm512_maskz_compress_epi64(chosen, row));
        self.words = _mm512_or_si512(self.words, _mm512_sllv_epi64(slots, starts));
        self.slots += chosen.count_ones();
    }
}

/// As [`Width::split`].
#[target_feature(enable = "avx512f,popcnt")]
pub fn split(width: Width, parents: &[Bucket], children: &mut [[Bucket; 2]]) -> u64 {
    match width.bits {
        16 => split_slots_of::<16>(parents, children),
        21 => split_slots_of::<21>(parents, children),
        32 => split_slots_of::<32>(parents, children),
        _ => split_slots_of::<64>(parents, children),
    }
}

/// The rare bucket that has a void slot is left to the portable code.
#[target_feature(enable = "avx512f,popcnt")]
fn split_slots_of<const BITS: u32>(parents: &[Bucket], children: &mut [[Bucket; 2]]) -> u64 {
    let width = const { Width::of(BITS) };
    let void = _mm512_set1_epi64(width.void().cast_signed());
    let whole_slot = _mm512_set1_epi64(width.first_slot().cast_signed());
    let mut used = 0;
    for (parent, children) in parents.iter().zip(children) {
        let words: __m512i = bytemuck::cast(*parent);
        let mut low = Child { words: _mm512_setzero_si512(), slots: 0 };
        let mut high = Child { words: _mm512_setzero_si512(), slots: 0 };
        let mut voids = 0;
        for number in 0..64 / BITS {
            let row = _mm512_srlv_epi64(words, _mm512_set1_epi64((number * BITS).into()));
            let row = _mm512_and_si512(row, whole_slot);
            let shifted = _mm512_and_si512(_mm512_slli_epi64::<1>(row), whole_slot);
            let in_use = _mm512_test_epi64_mask(row, row);
            low.append(width, shifted, _mm512_mask_cmplt_epu64_mask(in_use, row, void));
            high.append(width, shifted, _mm512_cmpgt_epu64_mask(row, void));
            voids |= _mm512_cmpeq_epu64_mask(row, void);
        }
        if voids == 0 {
            *children = bytemuck::cast([low.words, high.words]);
            used += u64::from(low.slots + high.slots);
        } else {
            used += width.split(slice::from_ref(parent), slice::from_mut(children));
        }
    }
    used
}
