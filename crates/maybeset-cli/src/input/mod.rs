//! From the files named on the command line to batches of keys. A record flows through four stages:
//!
//! | Stage | Turns | Into |
//! |---|---|---|
//! | [`bytes`] | names on the command line | UTF-8: opened, decompressed and decoded |
//! | [`records`] | bytes | lines, CSV rows and JSON records, and their chosen fields |
//! | [`keys`] | fields | batches of typed keys |
//! | [`warnings`] | what the stages saw | messages; nothing there changes a key |
//!
//! Each imports only from those above it. [`options`] sets them up, and [`inputs`] drives them.

mod bytes;
mod inputs;
mod keys;
mod options;
mod records;
#[cfg(test)]
mod tests;
mod threads;
mod warnings;

pub use bytes::decompress;
pub use inputs::Inputs;
pub use keys::batch::Batch;
pub use keys::options::KeyOptions;
pub use keys::parser::KeyParser;
pub use options::InputOptions;
pub use warnings::mismatch::SpellingWatch;
