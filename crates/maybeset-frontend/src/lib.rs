//! What only the command and the Python package share, so that they cannot disagree.
//! **Not a public API**: it changes without notice.

#![doc(hidden)]
#![allow(missing_docs, missing_debug_implementations, clippy::missing_errors_doc)]

mod key_type;
mod list;
mod mismatch;
mod native_or_foreign;
mod overfill;
mod room_watch;
mod timekeeper;
mod timestamp;

pub use key_type::{KeyType, fold_case, parse_hex};
pub use list::{KeyList, KeyValue, frame};
pub use maybeset_core::engine::format::file::{Destination, Lock, check_saving};
pub use maybeset_core::engine::{SharedBytes, for_each_chosen, try_push};
pub use mismatch::{Candidate, Detector, Form, Sample};
pub use native_or_foreign::NativeOrForeign;
pub use overfill::{Overfill, rate_text};
pub use room_watch::RoomWatch;
pub use timekeeper::{ClockWarning, Timekeeper};
pub use timestamp::{Timestamp, TimestampStyle};
