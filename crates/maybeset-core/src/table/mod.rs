//! An array of cells, and the loops over it. A variant supplies a [`Layout`]; everything else is
//! written once, here.

#![allow(missing_docs, missing_debug_implementations, clippy::missing_errors_doc)]

#[cfg(target_has_atomic = "64")]
mod atomic;
mod cells;
pub mod crowding;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub mod eights;
mod fold;
mod layout;
pub mod packed;
mod pipeline;
mod probes;
mod shrink;
mod single;
pub mod sizing;
mod spots;
mod tabular;
pub mod textbook;

#[cfg(target_has_atomic = "64")]
pub use atomic::Atomic;
pub use cells::{Bits, Cells};
pub use layout::{Grid, Layout, Shape, Target, words};
pub use pipeline::{Pipeline, four_at_a_time};
pub use probes::{MAX_HASHES, Probe, Probes, remix};
pub use single::Table;
pub use spots::each_prefetched;
pub use tabular::{Shareable, Tabular};
