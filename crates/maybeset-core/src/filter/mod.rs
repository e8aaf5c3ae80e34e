//! What users call: the traits, and the values that go in and come out.

mod builder;
mod config;
mod constructors;
mod ext;
mod hints;
mod key_hashes;
mod label;
mod lookahead;
mod stats;
mod traits;

pub use builder::{Builder, FromDigests, Sizing};
pub use config::{Config, Plan, Settings, Size, Variant, settings};
pub use constructors::{Build, filled, from_keys};
pub use ext::FilterExt;
#[cfg(target_has_atomic = "64")]
pub(crate) use ext::assert_one_answer_per_key;
pub use hints::Hints;
pub use key_hashes::{KeyHashes, TryRemove};
pub use label::Label;
#[cfg(target_has_atomic = "64")]
pub(crate) use lookahead::Lookahead;
pub use stats::{Positions, Stats, overlap};
pub use traits::{Filter, Lookup, Merge, Remove};
