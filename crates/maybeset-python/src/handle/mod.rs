//! The filter that a Python object holds, and what makes it safe among threads and processes.

mod contents;
mod filter_handle;
mod foreign_keys;
mod fork;
mod lock;
mod mapped;
mod watch;

pub use contents::{Contents, MergeOperation};
pub use filter_handle::FilterHandle;
pub use foreign_keys::ForeignKeys;
pub use fork::prepare_for_forks;
pub use mapped::{Fingerprint, MappedFile};
