//! From values to keys.

mod objects;
mod other_types;
mod rules;

pub use other_types::not_a_key;
pub use rules::{KeyRules, NULL_PART, NanPolicy};
