//! Whether any slot of a bucket matches a key, and splitting buckets.
//!
//! A slot matches if it agrees with the key's own in every bit above its marker, which is when
//! `(slot ^ own) >> 1 < marker`. An empty slot has no marker, and so never does. Each kernel makes
//! that comparison for all the slots of a word in one sum, so one kernel serves every width.
//!
//! The x86 kernels are assembly, which can be inlined into a caller that is compiled without their
//! instructions. Intrinsics would cost a call for each key.

#![allow(unsafe_code)]

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx512;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx512_split;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
mod portable;

use core::hint::black_box;

use maybeset_core::Kernel;
use maybeset_core::engine::InstructionSet;

use crate::bucket::{Bucket, Width};

/// All ones if no slot matches, or else 0.
///
/// The compiler cannot see that it has only two values. From a `bool` it would make a branch, which
/// no CPU can predict.
#[inline(always)]
pub fn miss_mask(kernel: Kernel, width: &Width, bucket: &Bucket, own_slot: u64) -> u64 {
    let own_slots = own_slot * width.low_bits;
    match kernel.instruction_set() {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        // SAFETY: a `Kernel` is made only after its features were detected.
        InstructionSet::Avx512 => unsafe { avx512::miss_mask(width, bucket, own_slots) },
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        // SAFETY: as above.
        InstructionSet::Avx2 => unsafe { avx2::miss_mask(width, bucket, own_slots) },
        #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
        InstructionSet::Neon => {
            // SAFETY: NEON is enabled at compile time.
            mask_unless(unsafe {
                neon::any_matches(bucket, own_slots, width.low_bits, width.high_bits)
            })
        }
        InstructionSet::Portable => portable_miss_mask(width, bucket, own_slots),
        _ => portable_miss_mask(width, bucket, own_slots),
    }
}

/// Few x86 CPUs need it, so there it stays out of the caller's loop.
#[cfg_attr(all(target_arch = "x86_64", target_feature = "sse2"), cold, inline(never))]
#[cfg_attr(not(all(target_arch = "x86_64", target_feature = "sse2")), inline(always))]
fn portable_miss_mask(width: &Width, bucket: &Bucket, own_slots: u64) -> u64 {
    mask_unless(portable::any_matches(bucket, own_slots, width.low_bits, width.high_bits))
}

#[inline(always)]
fn mask_unless(matches: bool) -> u64 {
    black_box(u64::from(matches).wrapping_sub(1))
}

/// [`Width::split`], by the fastest code that `kernel` allows.
pub fn split(
    kernel: Kernel,
    width: Width,
    parents: &[Bucket],
    children: &mut [[Bucket; 2]],
) -> u64 {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    if kernel.instruction_set() == InstructionSet::Avx512 {
        // SAFETY: a `Kernel` is made only after its features were detected.
        return unsafe { avx512_split::split(width, parents, children) };
    }
    kernel.run(
        #[inline(always)]
        || width.split(parents, children),
    )
}

#[cfg(test)]
mod tests {
    use alloc::{vec, vec::Vec};

    use super::*;
    use crate::bucket::from_words;
    use crate::bucket::tests::{random_bucket, slots};

    /// The rule as docs/format.md gives it.
    fn matches(slot: u64, own: u64) -> bool {
        (slot ^ own) >> 1 < slot & slot.wrapping_neg()
    }

    /// Damage leaves empty slots among those in use, and may set a word's spare bit.
    fn damaged_bucket(width: Width, damaged_bytes: u32, random: &mut fastrand::Rng) -> Bucket {
        let mut bucket = random_bucket(width, random);
        for _ in 0..damaged_bytes {
            bucket[random.usize(..64)] = if random.bool() { 0 } else { random.u8(..) };
        }
        bucket
    }

    #[test]
    fn every_kernel_splits_any_bytes_as_the_portable_code_does() {
        let mut random = fastrand::Rng::with_seed(1);
        for width in Width::ALL {
            let mut parents: Vec<Bucket> =
                (0..1_000).map(|round| damaged_bucket(width, round % 3 * 8, &mut random)).collect();
            // Every slot goes to one child.
            for slot in [1, width.first_slot()] {
                parents.push(from_words([slot * width.low_bits; 8]));
            }
            let mut expected = vec![[[0; 64]; 2]; parents.len()];
            let used = width.split(&parents, &mut expected);
            for kernel in Kernel::supported() {
                let mut children = vec![[[0; 64]; 2]; parents.len()];
                assert_eq!(split(kernel, width, &parents, &mut children), used, "{kernel}");
                assert!(children == expected, "{kernel}, {} bits", width.bits);
            }
        }
    }

    #[test]
    fn every_kernel_follows_the_rule_on_any_bytes() {
        let mut random = fastrand::Rng::with_seed(1);
        for width in Width::ALL {
            let mut answers = [0; 2];
            for round in 0..5_000 {
                let bucket = damaged_bucket(width, round % 3 * 8, &mut random);
                let slots = slots(width, &bucket);
                // At most one bit away from a slot, so that it is a near miss or a near hit.
                let own = slots[random.usize(..slots.len())] ^ 1 << random.u32(..width.bits) | 1;
                let expected = slots.iter().any(|&slot| matches(slot, own));
                answers[usize::from(expected)] += 1;
                for kernel in Kernel::supported() {
                    let mask = miss_mask(kernel, &width, &bucket, own);
                    let expected = if expected { 0 } else { u64::MAX };
                    assert_eq!(mask, expected, "{kernel}: {own:x} in {slots:x?}");
                }
            }
            assert!(answers.iter().all(|&count| count > 500), "{answers:?}");
        }
    }
}
