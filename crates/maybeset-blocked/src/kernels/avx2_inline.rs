//! The AVX2 kernel again, for single keys.
//!
//! Intrinsics cannot be inlined into a caller that is compiled without the feature, but assembly
//! can.

#![allow(unsafe_code)]

use core::arch::asm;

use maybeset_core::Kernel;
use maybeset_core::engine::InstructionSet;

use super::{Line, LineKernel, SHIFTS};

#[repr(align(32))]
struct Constants([[u64; 4]; 4]);

/// The shifts, then four 63s and four ones.
const CONSTANTS: Constants = {
    let [a, b, c, d, e, f, g, h] = SHIFTS;
    Constants([[a, b, c, d], [e, f, g, h], [63; 4], [1; 4]])
};

/// Runs instructions with the bit numbers, not yet masked, in `ymm0` and `ymm1` and the line in
/// `ymm2` and `ymm3`. Gives whether they leave the top bit set in every word of `ymm0`.
macro_rules! top_bits_set {
    ($line:expr, $pattern:expr, $instructions:literal, options $options:tt) => {{
        let top_bits: u32;
        asm!(
            "vmovq xmm1, {pattern}",
            "vpbroadcastq ymm1, xmm1",
            "vpsrlvq ymm0, ymm1, [{constants}]",
            "vpsrlvq ymm1, ymm1, [{constants} + 32]",
            "vmovdqu ymm2, [{line}]",
            "vmovdqu ymm3, [{line} + 32]",
            $instructions,
            "vmovmskpd {top_bits:e}, ymm0",
            // Without this, the caller's SSE code would be slowed. It changes all 16 registers.
            "vzeroupper",
            pattern = in(reg) $pattern,
            constants = in(reg) &CONSTANTS.0,
            line = in(reg) $line,
            top_bits = lateout(reg) top_bits,
            out("ymm0") _, out("ymm1") _, out("ymm2") _, out("ymm3") _,
            out("ymm4") _, out("ymm5") _, out("ymm6") _, out("ymm7") _,
            out("ymm8") _, out("ymm9") _, out("ymm10") _, out("ymm11") _,
            out("ymm12") _, out("ymm13") _, out("ymm14") _, out("ymm15") _,
            options $options,
        );
        top_bits == 0b1111
    }};
}

#[derive(Clone, Copy)]
pub struct Avx2Inline(());

impl Avx2Inline {
    #[inline(always)]
    pub fn new(kernel: Kernel) -> Option<Self> {
        (kernel.instruction_set() == InstructionSet::Avx2).then_some(Self(()))
    }
}

impl LineKernel for Avx2Inline {
    #[inline(always)]
    fn test(self, line: &Line, pattern: u64) -> bool {
        // SAFETY: AVX2 was detected. It reads `line` and `CONSTANTS`, and nothing else.
        unsafe {
            top_bits_set!(
                line,
                pattern,
                "vpandn ymm0, ymm0, [{constants} + 64]
                 vpandn ymm1, ymm1, [{constants} + 64]
                 vpsllvq ymm0, ymm2, ymm0
                 vpsllvq ymm1, ymm3, ymm1
                 vpand ymm0, ymm0, ymm1",
                options(pure, readonly, nostack, preserves_flags)
            )
        }
    }

    #[inline(always)]
    fn mark(self, line: &mut Line, pattern: u64) -> bool {
        // SAFETY: as above, and it writes the 64 bytes of `line`.
        let unchanged = unsafe {
            top_bits_set!(
                line,
                pattern,
                "vpand ymm0, ymm0, [{constants} + 64]
                 vpand ymm1, ymm1, [{constants} + 64]
                 vmovdqa ymm4, [{constants} + 96]
                 vpsllvq ymm0, ymm4, ymm0
                 vpsllvq ymm1, ymm4, ymm1
                 vpor ymm0, ymm0, ymm2
                 vpor ymm1, ymm1, ymm3
                 vmovdqu [{line}], ymm0
                 vmovdqu [{line} + 32], ymm1
                 vpcmpeqq ymm0, ymm0, ymm2
                 vpcmpeqq ymm1, ymm1, ymm3
                 vpand ymm0, ymm0, ymm1",
                options(nostack, preserves_flags)
            )
        };
        !unchanged
    }
}
