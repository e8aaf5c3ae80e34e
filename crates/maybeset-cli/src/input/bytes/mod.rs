//! From names on the command line to UTF-8: opened, decompressed and decoded.

pub mod buffer;
pub mod decode;
pub mod decompress;
pub mod magic;
pub mod progress;
pub mod source;
