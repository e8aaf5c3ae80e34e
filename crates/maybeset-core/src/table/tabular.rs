//! What the public type around a table gets for being one.

use alloc::vec::Vec;

use super::{Layout, Probe, Table};
use crate::error::Error;
use crate::filter::{Build, FromDigests, Plan, Sizing, filled};
use crate::key::{KeyHasher, Known};

/// A public filter type that is one [`Table`].
pub trait Tabular: Sized {
    type Layout: Layout;

    fn from_table(table: Table<Self::Layout>) -> Self;
    fn into_table(self) -> Table<Self::Layout>;
}

#[doc(hidden)]
impl<F: Tabular + Build + Extend<Known>> FromDigests for F {
    const HASHER: KeyHasher = F::DEFAULT_HASHER;
    const KEEPS_REPEATS: bool = F::Layout::KEEPS_REPEATS;

    fn plan_for(keys: u64, sizing: Sizing) -> Result<Plan, Error> {
        sizing.with_config_for(keys, F::plan, F::plan)
    }

    fn of_digests(digests: Vec<u64>, hasher: KeyHasher, sizing: Sizing) -> Result<Self, Error> {
        filled(digests, hasher, sizing)
    }
}

/// A filter whose marks are plain bits, so that threads can set them with atomic ORs.
pub trait Shareable: Tabular + Build {
    /// The width of a cell: one bit, or some whole words.
    const CELL_BITS: u64;

    /// The bits that a probe sets in each word of its cell.
    fn masks(probe: Probe) -> impl IntoIterator<Item = u64>;
}
