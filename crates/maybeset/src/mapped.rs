use std::path::Path;

use maybeset_core::Error;
use maybeset_core::engine::{SharedBytes, format};

use crate::read_only::{ReadOnly, view_methods};

/// A read-only filter of any variant that stays in its file, which is mapped into memory.
/// Processes that open one file share its memory, and a clone shares the mapping.
///
/// ```
/// use maybeset::MappedFilter;
/// use maybeset::prelude::*;
///
/// # let directory = tempfile::tempdir()?;
/// # std::env::set_current_dir(&directory)?;
/// BlockedFilter::from_keys(["apple", "pear"], 0.01)?.save("fruit.filter")?;
/// assert!(MappedFilter::open("fruit.filter")?.contains("pear"));
/// # Ok::<(), maybeset::Error>(())
/// ```
///
/// **Never write into or truncate a file that is open this way**: the answers change, or the
/// system ends the process. [`save`](crate::Persist::save) is safe, since it replaces the file.
/// Where the file cannot be mapped, and on Windows, it is read instead.
///
#[doc = maybeset_core::everyday_methods!(answers)]
#[derive(Clone, Debug)]
pub struct MappedFilter(ReadOnly<SharedBytes>);

maybeset_core::forward!(MappedFilter: Lookup);

impl MappedFilter {
    /// Opens the filter at `path`, and reads all of it to verify the checksum.
    ///
    /// # Errors
    /// As [`Persist::load`](crate::Persist::load).
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        format::open_mapped(path.as_ref(), true).map(Self)
    }

    /// Opens the filter at once, whatever its size. **Damage to the arrays goes unnoticed**, and
    /// can lose keys.
    ///
    /// # Errors
    /// As [`Persist::load`](crate::Persist::load).
    pub fn open_unverified(path: impl AsRef<Path>) -> Result<Self, Error> {
        format::open_mapped(path.as_ref(), false).map(Self)
    }

    /// Reads a filter of any variant, and of up to 4 GiB, from a stream, which cannot be mapped.
    ///
    /// # Errors
    /// As [`Persist::read_from`](crate::Persist::read_from).
    pub fn read_from(reader: impl std::io::Read) -> Result<Self, Error> {
        format::read_as_mapped(reader).map(Self)
    }

    view_methods!();
}
