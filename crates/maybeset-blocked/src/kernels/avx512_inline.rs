//! The AVX-512 kernel again, for single keys.
//!
//! Intrinsics cannot be inlined into a caller that is compiled without the feature, but assembly
//! can. It keeps to registers above 15, which SSE code never sees, so it needs no `vzeroupper`.

#![allow(unsafe_code)]

use core::arch::asm;

use maybeset_core::Kernel;
use maybeset_core::engine::InstructionSet;

use super::{Line, LineKernel, SHIFTS};

#[repr(align(64))]
struct Constants([[u64; 8]; 2]);

/// The shifts, then eight ones.
const CONSTANTS: Constants = Constants([SHIFTS, [1; 8]]);

/// One bit in each word, as the pattern says.
macro_rules! masks_into_zmm16 {
    () => {
        "vpbroadcastq zmm16, {pattern}
         vpsrlvq zmm16, zmm16, [{constants}]
         vmovdqa64 zmm17, [{constants} + 64]
         vprolvq zmm16, zmm17, zmm16"
    };
}

#[derive(Clone, Copy)]
pub struct Avx512Inline(());

impl Avx512Inline {
    #[inline(always)]
    pub fn new(kernel: Kernel) -> Option<Self> {
        (kernel.instruction_set() == InstructionSet::Avx512).then_some(Self(()))
    }
}

impl LineKernel for Avx512Inline {
    #[inline(always)]
    fn test(self, line: &Line, pattern: u64) -> bool {
        let missing: u32;
        // SAFETY: AVX-512 was detected. It reads `line` and `CONSTANTS`, and nothing else.
        unsafe {
            asm!(
                masks_into_zmm16!(),
                "vptestnmq k1, zmm16, [{line}]",
                "kmovw {missing:e}, k1",
                pattern = in(reg) pattern,
                constants = in(reg) &CONSTANTS.0,
                line = in(reg) line,
                missing = lateout(reg) missing,
                out("zmm16") _, out("zmm17") _, out("k1") _,
                options(pure, readonly, nostack, preserves_flags),
            );
        }
        missing == 0
    }

    #[inline(always)]
    fn mark(self, line: &mut Line, pattern: u64) -> bool {
        let missing: u32;
        // SAFETY: as above, and it writes the 64 bytes of `line`.
        unsafe {
            asm!(
                masks_into_zmm16!(),
                "vmovdqu64 zmm17, [{line}]",
                "vptestnmq k1, zmm16, zmm17",
                "vporq zmm17, zmm17, zmm16",
                "vmovdqu64 [{line}], zmm17",
                "kmovw {missing:e}, k1",
                pattern = in(reg) pattern,
                constants = in(reg) &CONSTANTS.0,
                line = in(reg) line,
                missing = lateout(reg) missing,
                out("zmm16") _, out("zmm17") _, out("k1") _,
                options(nostack, preserves_flags),
            );
        }
        missing != 0
    }
}
