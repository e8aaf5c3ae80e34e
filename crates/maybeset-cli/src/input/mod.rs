//! From the files named on the command line to batches of keys.
//!
//! [`inputs`] resolves the [`format`] of each file once, and a command then pulls batches from the
//! [`reader`]. A record flows through four stages, each of which imports only from those above it:
//!
//! | Stage | Turns | Into |
//! |---|---|---|
//! | [`bytes`] | names on the command line | UTF-8: opened, decompressed and decoded |
//! | [`records`] | bytes | lines, CSV rows and JSON records, and their chosen fields |
//! | [`keys`] | fields | batches of typed keys |
//! | [`warnings`] | what the stages saw | warnings for the command to print; no key changes there |

mod bytes;
mod format;
mod inputs;
mod keys;
mod options;
mod reader;
mod records;
#[cfg(test)]
mod tests;
mod threads;
mod warnings;

pub use bytes::decompress;
pub use inputs::{Inputs, RecordUse};
pub use keys::batch::Batch;
pub use keys::options::{Family, KeyOptions};
pub use keys::parser::KeyParser;
pub use options::InputOptions;
pub use reader::Reader;
pub use warnings::mismatch::MismatchWatch;
