//! Every guess about a CSV file.

pub mod ambiguity;
mod cell_kind;
mod delimiter;
pub mod header;
mod lookahead;
