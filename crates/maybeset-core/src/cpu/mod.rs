//! What depends on the machine: instruction sets, prefetching and memory. All of this crate's
//! `unsafe` is here.

#![allow(missing_docs, missing_debug_implementations, clippy::missing_errors_doc)]

mod chosen;
mod kernel;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub mod lanes;
mod memory;
mod prefetch;
#[cfg(target_has_atomic = "ptr")]
mod shared_bytes;
#[cfg(target_has_atomic = "64")]
mod shared_words;

pub use chosen::{for_each_chosen, mask_of};
pub use kernel::{InstructionSet, Kernel};
pub use memory::{AlignedBytes, prefer_huge_pages};
pub use prefetch::{fits_cache, prefetch};
#[cfg(target_has_atomic = "ptr")]
pub use shared_bytes::SharedBytes;
#[cfg(target_has_atomic = "64")]
pub use shared_words::SharedWords;

/// Tells the compiler to keep its registers for the other branch.
#[cold]
#[inline(always)]
pub fn unlikely() {}
