//! From bytes to lines, CSV rows and JSON records, and the fields that are chosen from them.

pub mod cells;
mod control_bytes;
pub mod csv;
pub mod field_number;
pub mod json;
pub mod line_fields;
pub mod lines;
pub mod reader;
pub mod spans;
