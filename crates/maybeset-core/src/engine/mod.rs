//! The machinery that the variant crates share. **Not a public API**: it changes without notice,
//! which is why the maybeset crates pin each other's exact version.
//!
//! A key flows straight through: encoding → digest → [`Probes`] → [`Cells`] in a [`Table`].
//! A variant supplies a [`Layout`]; everything else is written once, here.

#![allow(missing_docs, missing_debug_implementations, clippy::missing_errors_doc)]

mod cells;
mod digests;
pub mod format;
mod forward;
mod layout;
mod memory;
mod pipeline;
mod prefetch;
mod probes;
mod settings;
#[cfg(target_has_atomic = "64")]
mod shared;
pub mod sizing;
mod table;
mod tasks;

pub use alloc::vec::Vec;

pub use cells::{Bits, Cells, Task};
pub use digests::{Digests, hash_in_chunks};
pub use forward::plan_inner;
pub use layout::{Layout, Shape, Target, words};
pub use memory::AlignedBytes;
pub use pipeline::Pipeline;
pub use prefetch::{fits_cache, prefetch};
pub use probes::{MAX_HASHES, Probe, Probes, remix};
pub use serde;
pub use settings::{Settings, Size, settings};
#[cfg(target_has_atomic = "64")]
pub(crate) use shared::SharedWords;
pub use table::{Shareable, Table, Tabular};
pub use tasks::InKernel;

use crate::Error;
pub use crate::kernel::InstructionSet;

/// Tells the compiler to keep its registers for the other branch.
#[cold]
#[inline(always)]
pub fn unlikely() {}

/// The merge check for one property.
pub fn require_same<T>(what: &'static str, ours: T, theirs: T) -> Result<(), Error>
where
    T: PartialEq + core::fmt::Display,
{
    if ours == theirs { Ok(()) } else { Err(Error::incompatible(what, ours, theirs)) }
}

pub fn require_within(limit: Option<u64>, needed: u64) -> Result<(), Error> {
    match limit {
        Some(limit) if needed > limit => Err(Error::MemoryLimit { needed, limit }),
        _ => Ok(()),
    }
}

pub fn out_of_memory(bytes: u64) -> Error {
    Error::OutOfMemory { bytes }
}

/// The keys in both of two filters, by inclusion and exclusion.
pub fn overlap(ours: &crate::Stats, theirs: &crate::Stats, union: &crate::Stats) -> f64 {
    (ours.estimated_len + theirs.estimated_len - union.estimated_len).max(0.0)
}
