//! Whether any slot of a bucket matches a key.
//!
//! A slot matches if it agrees with the key's own in every bit above its marker, which is when
//! `(slot ^ own) >> 1 < marker`. An empty slot has no marker, and so never does. Each kernel makes
//! that comparison for all the slots of a word in one subtraction, so one kernel serves every width.

#![allow(unsafe_code)]

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
mod portable;

use maybeset_core::Kernel;
use maybeset_core::engine::InstructionSet;

use crate::bucket::{Bucket, Width};

#[inline(always)]
pub fn any_matches(kernel: Kernel, width: Width, bucket: &Bucket, own_slot: u64) -> bool {
    let Width { low_bits, high_bits, .. } = width;
    let own_slots = own_slot * low_bits;
    match kernel.instruction_set() {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        InstructionSet::Avx2 | InstructionSet::Avx512 => {
            // SAFETY: a `Kernel` is made only after its features were detected, and both have AVX2.
            unsafe { avx2::any_matches(bucket, own_slots, low_bits, high_bits) }
        }
        #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
        InstructionSet::Neon => {
            // SAFETY: NEON is enabled at compile time.
            unsafe { neon::any_matches(bucket, own_slots, low_bits, high_bits) }
        }
        InstructionSet::Portable => portable::any_matches(bucket, own_slots, low_bits, high_bits),
        _ => portable::any_matches(bucket, own_slots, low_bits, high_bits),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bucket::tests::{random_bucket, slots};

    /// The rule as docs/format.md gives it.
    fn matches(slot: u64, own: u64) -> bool {
        (slot ^ own) >> 1 < slot & slot.wrapping_neg()
    }

    #[test]
    fn every_kernel_follows_the_rule_on_any_bytes() {
        let mut random = fastrand::Rng::with_seed(1);
        for width in Width::ALL {
            let mut answers = [0; 2];
            for round in 0..5_000 {
                let mut bucket = random_bucket(width, &mut random);
                // Damage leaves empty slots among those in use, and may set a word's spare bit.
                for _ in 0..round % 3 * 8 {
                    bucket[random.usize(..64)] = if random.bool() { 0 } else { random.u8(..) };
                }
                let slots = slots(width, &bucket);
                // At most one bit away from a slot, so that it is a near miss or a near hit.
                let own = slots[random.usize(..slots.len())] ^ 1 << random.u32(..width.bits) | 1;
                let expected = slots.iter().any(|&slot| matches(slot, own));
                answers[usize::from(expected)] += 1;
                for kernel in Kernel::supported() {
                    let answer = any_matches(kernel, width, &bucket, own);
                    assert_eq!(answer, expected, "{kernel}: {own:x} in {slots:x?}");
                }
            }
            assert!(answers.iter().all(|&count| count > 500), "{answers:?}");
        }
    }
}
