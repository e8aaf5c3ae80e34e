//! A bucket as one 512-bit vector. It keeps to registers above 15, which SSE code never sees, so
//! it needs no `vzeroupper`.

use core::arch::asm;

use crate::bucket::{Bucket, Width};

/// All ones if no slot matches, or else 0.
///
/// # Safety
/// The CPU must have AVX-512F and DQ.
#[inline(always)]
pub unsafe fn miss_mask(width: &Width, bucket: &Bucket, own_slots: u64) -> u64 {
    let mask: u64;
    // SAFETY: the caller vouches for the instructions. They read `bucket` and two fields of `width`.
    unsafe {
        asm!(
            "vpbroadcastq zmm16, {own_slots}",
            "vpbroadcastq zmm17, [{width} + {high_bits}]",
            "vmovdqu64 zmm18, [{bucket}]",
            // The markers.
            "vporq zmm19, zmm18, zmm17",
            "vpsubq zmm19, zmm19, [{width} + {low_bits}]{{1to8}}",
            "vpandnq zmm19, zmm19, zmm18",
            // The differences, inverted below the high bit: 0x03 is "neither".
            "vpxorq zmm16, zmm16, zmm18",
            "vpsrlq zmm16, zmm16, 1",
            "vpternlogq zmm16, zmm17, zmm17, 0x03",
            // A marker carries into the high bit only if it is greater than the difference.
            "vpaddq zmm16, zmm16, zmm19",
            "vptestnmq k1, zmm16, zmm17",
            "kortestb k1, k1",
            "sbb {mask}, {mask}",
            own_slots = in(reg) own_slots,
            bucket = in(reg) bucket,
            width = in(reg) width,
            low_bits = const core::mem::offset_of!(Width, low_bits),
            high_bits = const core::mem::offset_of!(Width, high_bits),
            mask = lateout(reg) mask,
            out("zmm16") _, out("zmm17") _, out("zmm18") _, out("zmm19") _, out("k1") _,
            options(pure, readonly, nostack),
        );
    }
    mask
}
