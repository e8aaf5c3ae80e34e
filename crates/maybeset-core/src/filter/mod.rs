//! What users call: the traits, and the values that go in and come out.

mod builder;
mod config;
mod construct;
mod ext;
mod hints;
mod keep;
mod label;
mod settings;
mod stats;
mod traits;

pub use builder::{Builder, FromDigests, Sizing};
pub use config::{Config, Plan, Variant};
pub use construct::{Build, filled, from_keys};
pub use ext::FilterExt;
#[cfg(target_has_atomic = "64")]
pub(crate) use ext::assert_one_answer_per_key;
pub use hints::Hints;
#[cfg(target_has_atomic = "64")]
pub(crate) use keep::Ahead;
pub use label::Label;
pub use settings::{Settings, Size, settings};
pub use stats::{Positions, Stats, overlap};
pub use traits::{Filter, Lookup, Merge, Remove};
