//! From values to keys.

mod rules;
mod stand_ins;
mod values;

pub use rules::{NO_PART, Place, Rules};
pub use stand_ins::not_a_key;
