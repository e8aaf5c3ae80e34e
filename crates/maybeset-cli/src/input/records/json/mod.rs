//! Choosing fields from a JSON record, without building it.

mod fields;
mod key_text;
mod long_string;
mod path;
mod scan;
mod values;

pub use fields::{Paths, for_each_field};
