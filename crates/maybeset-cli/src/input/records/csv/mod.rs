//! Choosing fields from CSV records, which may span lines.
//!
//! [`sniff`] finds the delimiter and the header, and [`reader`] reads the records below.

mod columns;
mod options;
mod parser;
mod reader;
pub mod sniff;

pub use options::{CsvOptions, DELIMITERS, Header, OPEN_QUOTE};
pub use parser::RecordParser;
pub use reader::CsvReader;
