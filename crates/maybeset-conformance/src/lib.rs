//! The checks that every [`Filter`](maybeset_core::Filter) must pass.
//!
//! Each check is a generic function that takes a [`Subject`] and panics if the filter is wrong.
//! [`conformance!`] names them as tests, a group at a time:
//!
//! ```
//! use maybeset_classic::ClassicFilter;
//! use maybeset_conformance::{Subject, conformance};
//!
//! conformance!(Subject::<ClassicFilter>::built(); membership, rate, parameters, merge);
//! ```
//!
//! All randomness is seeded. Tests named `long_*` are ignored by default; run them with
//! `cargo test --release -- --ignored`.

// Panicking is how every check here reports, as the text above says once.
#![allow(clippy::missing_panics_doc)]

pub mod build;
mod bulk;
#[cfg(debug_assertions)]
mod compiled_once;
pub mod damage;
mod decoding;
pub mod everyday;
#[doc(hidden)]
pub mod forgery;
pub mod forgetting;
mod groups;
pub mod life;
pub mod membership;
pub mod merge;
mod model;
pub mod parameters;
pub mod persist;
pub mod rate;
pub mod read_only;
pub mod read_only_persist;
pub mod remove;
pub mod room;
mod subject;

#[doc(hidden)]
pub use bulk::count_hits;
pub use life::Life;
pub use read_only::ReadOnlySubject;
pub use subject::Subject;
