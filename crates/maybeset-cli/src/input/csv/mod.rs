//! Choosing fields from CSV records, which may span lines.
//!
//! [`top`] finds the delimiter and the header, and [`reader`] reads the records below.

mod columns;
mod delimiter;
mod guesses;
mod head;
mod looks;
mod reader;
mod record;
mod top;
mod wanted;

pub use reader::CsvFields;
pub use record::Record;
pub use wanted::{DELIMITERS, Header, Wanted};
