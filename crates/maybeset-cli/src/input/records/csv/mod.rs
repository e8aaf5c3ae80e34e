//! CSV, whose records may span lines.
//!
//! [`sniff`] finds the delimiter and the header, [`rows`] cuts the rest into rows, and [`fields`]
//! chooses their cells. [`as_lines`] cuts a file that is not split into cells. All of them leave
//! quotes to [`syntax`].

pub mod as_lines;
mod columns;
mod fields;
pub mod options;
pub mod rows;
mod search;
pub mod sniff;
pub mod syntax;
