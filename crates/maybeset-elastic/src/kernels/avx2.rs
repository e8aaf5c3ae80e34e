//! A bucket as two 256-bit vectors.

use core::arch::asm;

use crate::bucket::{Bucket, Width};

/// All ones if no slot matches, or else 0.
///
/// # Safety
/// The CPU must have AVX2.
#[inline(always)]
pub unsafe fn miss_mask(width: &Width, bucket: &Bucket, own_slots: u64) -> u64 {
    let mask: u64;
    // SAFETY: the caller vouches for the instructions. They read `bucket` and two fields of `width`.
    unsafe {
        asm!(
            "vmovq xmm0, {own_slots}",
            "vpbroadcastq ymm0, xmm0",
            "vpbroadcastq ymm1, [{width} + {high_bits}]",
            "vpbroadcastq ymm2, [{width} + {low_bits}]",
            "vmovdqu ymm3, [{bucket}]",
            "vmovdqu ymm4, [{bucket} + 32]",
            // The markers.
            "vpor ymm5, ymm3, ymm1",
            "vpor ymm6, ymm4, ymm1",
            "vpsubq ymm5, ymm5, ymm2",
            "vpsubq ymm6, ymm6, ymm2",
            "vpandn ymm5, ymm5, ymm3",
            "vpandn ymm6, ymm6, ymm4",
            // The differences, with the high bits set.
            "vpxor ymm3, ymm3, ymm0",
            "vpxor ymm4, ymm4, ymm0",
            "vpsrlq ymm3, ymm3, 1",
            "vpsrlq ymm4, ymm4, 1",
            "vpor ymm3, ymm3, ymm1",
            "vpor ymm4, ymm4, ymm1",
            // A high bit is borrowed only if the difference is less than the marker.
            "vpsubq ymm3, ymm3, ymm5",
            "vpsubq ymm4, ymm4, ymm6",
            "vpand ymm3, ymm3, ymm4",
            "vptest ymm3, ymm1",
            "sbb {mask}, {mask}",
            // Without this, the caller's SSE code would be slowed. It changes all 16 registers.
            "vzeroupper",
            own_slots = in(reg) own_slots,
            bucket = in(reg) bucket,
            width = in(reg) width,
            low_bits = const core::mem::offset_of!(Width, low_bits),
            high_bits = const core::mem::offset_of!(Width, high_bits),
            mask = lateout(reg) mask,
            out("ymm0") _, out("ymm1") _, out("ymm2") _, out("ymm3") _,
            out("ymm4") _, out("ymm5") _, out("ymm6") _, out("ymm7") _,
            out("ymm8") _, out("ymm9") _, out("ymm10") _, out("ymm11") _,
            out("ymm12") _, out("ymm13") _, out("ymm14") _, out("ymm15") _,
            options(pure, readonly, nostack),
        );
    }
    mask
}
