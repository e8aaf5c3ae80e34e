//! Choosing fields from CSV records, which may span lines.
//!
//! [`sniff`] finds the delimiter and the header, and [`reader`] reads the records below.

mod columns;
mod options;
mod parser;
mod reader;
mod sniff;

pub use options::{CsvOptions, DELIMITERS, Header};
pub use parser::RecordParser;
pub use reader::CsvReader;
