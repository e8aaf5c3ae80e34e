//! The filter that a Python object holds, and what makes it safe among threads.

mod contents;
mod filter_handle;
mod foreign_keys;
mod lock;
mod mapped;
mod mismatch;
mod warnings;
mod watched;

pub use contents::{Contents, MergeOperation};
pub use filter_handle::FilterHandle;
pub use foreign_keys::ForeignKeys;
pub use mapped::{Checksum, Fingerprint, MappedFile};
pub use watched::{Repeats, Watched};
