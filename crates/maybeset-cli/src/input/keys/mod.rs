//! From fields to batches of typed keys.

pub mod batch;
pub mod options;
pub mod parser;
