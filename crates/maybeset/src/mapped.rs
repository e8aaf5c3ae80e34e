use std::path::Path;

use maybeset_core::engine::{Mapped, format};
use maybeset_core::{Error, Key};

use crate::Kind;
use crate::read_only::ReadOnly;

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
pub struct MappedFilter(ReadOnly<Mapped>);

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

    /// The value of `key`, as [`StaticMap::get`](crate::StaticMap::get) gives it.
    ///
    /// # Errors
    /// [`Error::Unsupported`] if this is any other variant.
    pub fn get(&self, key: impl Key) -> Result<Option<u64>, Error> {
        self.0.get(key)
    }

    /// Which variant this is.
    pub fn kind(&self) -> Kind {
        self.0.kind()
    }
}
