//! The machinery that the variant crates share. **Not a public API**: it changes without notice,
//! which is why the maybeset crates pin each other's exact version.

pub use alloc::vec::Vec;

#[cfg(feature = "serde")]
pub use serde;

#[cfg(target_has_atomic = "ptr")]
pub use crate::cpu::SharedBytes;
pub use crate::cpu::{
    AlignedBytes, InstructionSet, fits_cache, for_each_chosen, prefer_huge_pages, prefetch,
    unlikely,
};
pub use crate::error::{memory_limit, out_of_memory, require_same, require_within};
pub use crate::filter::{
    FromDigests, Hints, Label, Positions, Settings, Size, TryRemove, filled, from_keys, overlap,
    settings,
};
pub use crate::key::{Digests, Inlined, hash_in_chunks, try_push};
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub use crate::table::eights;
pub use crate::table::{
    Cells, Grid, Layout, MAX_HASHES, Pipeline, Probe, Probes, Shape, Shareable, Table, Tabular,
    Target, crowding, each_prefetched, four_at_a_time, packed, remix, sizing, words,
};

/// The stored form.
pub mod format {
    pub use crate::format::*;
}
