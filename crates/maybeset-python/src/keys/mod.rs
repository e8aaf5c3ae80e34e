//! From values to keys.

mod imported;
mod instants;
mod objects;
mod other_types;
mod rules;

pub use imported::is_a;
pub use instants::{Instant, TimeUnit};
pub use other_types::not_a_key;
pub use rules::{KeyRules, NULL_PART, NanPolicy};
