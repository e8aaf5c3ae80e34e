use maybeset_core::Error;
use maybeset_core::engine::format;

use crate::read_only::{ReadOnly, view_methods};

/// A read-only filter of any variant over stored bytes, such as a memory map. Nothing is copied.
///
/// The bytes may have any alignment. A blocked or scalable filter reads half as many cache lines
/// if they start on a 64-byte boundary, as a memory map does.
///
/// ```
/// use maybeset::prelude::*;
///
/// let bytes = BlockedFilter::from_keys(["apple", "pear"], 0.01)?.to_bytes();
/// let view = FilterView::from_bytes(&bytes)?;
/// assert!(view.contains("pear"));
/// # Ok::<(), maybeset::Error>(())
/// ```
///
#[doc = maybeset_core::everyday_methods!(answers)]
#[derive(Clone, Debug)]
pub struct FilterView<'a>(ReadOnly<&'a [u8]>);

impl<'a> FilterView<'a> {
    /// Opens the filter that `bytes` hold, and reads all of them to verify the checksum.
    ///
    /// # Errors
    /// As [`Persist::from_bytes`](crate::Persist::from_bytes).
    pub fn from_bytes(bytes: &'a [u8]) -> Result<Self, Error> {
        format::view(bytes, true).map(Self)
    }

    /// Opens the filter at once, whatever its size. The header's checksum and the structure are
    /// still verified, but **damage to the arrays goes unnoticed**, and can lose keys.
    ///
    /// For a static filter, or one of fixed size that is not a cuckoo filter, this allocates nothing
    /// and is cheap enough to do for each lookup.
    ///
    /// # Errors
    /// As [`Persist::from_bytes`](crate::Persist::from_bytes).
    pub fn from_bytes_unverified(bytes: &'a [u8]) -> Result<Self, Error> {
        format::view(bytes, false).map(Self)
    }

    view_methods!();
}

maybeset_core::forward!(FilterView<'_>: Lookup);
