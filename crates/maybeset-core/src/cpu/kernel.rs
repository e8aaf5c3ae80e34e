//! Which vector instructions to use, decided at run time.

#![allow(unsafe_code)]

use core::fmt;

/// A set of vector instructions that this CPU is known to support.
///
/// Filters pick the best one by themselves, and every kernel sets identical bits. To force one in
/// a test or a benchmark, pass it to [`Config::kernel`](crate::Config::kernel).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kernel(InstructionSet);

/// What a [`Kernel`] proves. Naming one proves nothing; only detection makes a `Kernel`.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InstructionSet {
    Portable,
    Avx2,
    Avx512,
    Neon,
}

/// Without `std` there is no detection, so only features enabled at compile time count.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
macro_rules! has_x86_features {
    ($($feature:tt),+) => {{
        #[cfg(feature = "std")]
        let present = $(std::is_x86_feature_detected!($feature))&&+;
        #[cfg(not(feature = "std"))]
        let present = cfg!(all($(target_feature = $feature),+));
        present
    }};
}

impl InstructionSet {
    #[inline]
    fn is_supported(self) -> bool {
        match self {
            Self::Portable => true,
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Self::Avx2 => has_x86_features!("avx2", "bmi1", "bmi2", "popcnt"),
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Self::Avx512 => {
                has_x86_features!("avx512f", "avx512dq", "avx512vl", "avx512bw")
                    && Self::Avx2.is_supported()
            }
            #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
            Self::Neon => true,
            _ => false,
        }
    }
}

impl Kernel {
    /// Every kernel that this CPU can run, from `portable` to the fastest.
    pub fn supported() -> impl Iterator<Item = Self> {
        use InstructionSet::{Avx2, Avx512, Neon, Portable};
        [Portable, Neon, Avx2, Avx512].into_iter().filter(|set| set.is_supported()).map(Self)
    }

    /// The fastest kernel that this CPU can run, which filters use unless told otherwise.
    #[inline]
    pub fn best() -> Self {
        use InstructionSet::{Avx2, Avx512, Neon, Portable};
        Self([Avx512, Avx2, Neon].into_iter().find(|set| set.is_supported()).unwrap_or(Portable))
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn instruction_set(self) -> InstructionSet {
        self.0
    }

    /// Runs `work` compiled for this kernel. Only code inlined into `work` benefits.
    #[doc(hidden)]
    #[inline(always)]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        match self.0 {
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            // SAFETY: a `Kernel` is made only after its features were detected.
            InstructionSet::Avx2 => unsafe { run_avx2(work) },
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            // SAFETY: as above.
            InstructionSet::Avx512 => unsafe { run_avx512(work) },
            _ => run_baseline(work),
        }
    }
}

#[inline(never)]
fn run_baseline<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn run_avx2<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt,avx512f,avx512dq,avx512vl,avx512bw")]
fn run_avx512<R>(work: impl FnOnce() -> R) -> R {
    work()
}

/// One of `portable`, `avx2`, `avx512` and `neon`.
impl fmt::Display for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self.0 {
            InstructionSet::Portable => "portable",
            InstructionSet::Avx2 => "avx2",
            InstructionSet::Avx512 => "avx512",
            InstructionSet::Neon => "neon",
        })
    }
}
