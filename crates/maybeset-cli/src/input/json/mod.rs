//! Choosing fields from a JSON record, without building it.

mod choose;
mod parts;
mod path;
mod scan;
mod spell;

pub use choose::{Paths, for_each_field};
