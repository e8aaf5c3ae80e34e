//! What only the command and the Python package share, so that they cannot disagree.
//! **Not a public API**: it changes without notice.

#![doc(hidden)]
#![allow(missing_docs, missing_debug_implementations, clippy::missing_errors_doc)]

mod list;
mod mismatch;
mod spelling;

pub use list::{KeyList, Spelled, frame};
pub use maybeset_core::engine::{for_each_chosen, try_push};
pub use mismatch::{Mismatch, respell};
pub use spelling::{Spelling, fold_case, parse_hex};
