#![allow(unsafe_code)]

/// Whether an array of `bytes` can stay in a core's own cache, where prefetching only costs time.
#[inline(always)]
pub fn fits_cache(bytes: usize) -> bool {
    bytes <= 512 << 10
}

/// Starts loading the cache line at `address`, which need not be valid. On CPUs other than x86
/// and aarch64 it does nothing.
///
/// It loads into the second-level cache, which can wait for more lines at once than the first: on
/// Zen 4 that nearly doubles the lines read per second.
#[inline(always)]
pub fn prefetch(address: *const u8) {
    #[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse"))]
    {
        #[cfg(target_arch = "x86")]
        use core::arch::x86::{_MM_HINT_T1, _mm_prefetch};
        #[cfg(target_arch = "x86_64")]
        use core::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        // SAFETY: SSE is enabled at compile time, and a prefetch never faults.
        unsafe { _mm_prefetch::<_MM_HINT_T1>(address.cast()) };
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: `prfm` is a hint in the base instruction set; it writes nothing and never faults.
    unsafe {
        core::arch::asm!(
            "prfm pldl2keep, [{address}]",
            address = in(reg) address.addr(),
            options(nomem, nostack, preserves_flags),
        );
    }
    let _ = address;
}
