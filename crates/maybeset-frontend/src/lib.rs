//! What only the command and the Python package share, so that they cannot disagree.
//! **Not a public API**: it changes without notice.

#![doc(hidden)]
#![allow(missing_docs, missing_debug_implementations, clippy::missing_errors_doc)]

mod editable;
mod list;
mod mismatch;
mod spelling;
mod timekeeper;

pub use editable::Editable;
pub use list::{KeyList, Spelled, frame};
pub use maybeset_core::engine::format::file::{Destination, Lock, check_saving};
pub use maybeset_core::engine::{SharedBytes, for_each_chosen, try_push};
pub use mismatch::{Candidate, Detector, Form, Sample};
pub use spelling::{Spelling, fold_case, parse_hex};
pub use timekeeper::{ClockWarning, Timekeeper};
