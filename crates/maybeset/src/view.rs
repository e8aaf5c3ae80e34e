use alloc::vec::Vec;

use maybeset_blocked::Blocked;
use maybeset_classic::Classic;
use maybeset_core::engine::Table;
use maybeset_core::engine::format::{self, Header, Stored};
use maybeset_core::{EncodedKey, Error, Keys, Lookup, Stats};
use maybeset_counting::Counting;
use maybeset_partitioned::Partitioned;
use maybeset_scalable::Stack;

use crate::Kind;
use crate::any::each_variant;
use crate::stored::stored_by_kind;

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
#[derive(Clone, Debug)]
pub struct FilterView<'a>(View<'a>);

#[derive(Clone, Debug)]
enum View<'a> {
    Classic(Table<Classic, &'a [u8]>),
    Partitioned(Table<Partitioned, &'a [u8]>),
    Blocked(Table<Blocked, &'a [u8]>),
    Counting(Table<Counting, &'a [u8]>),
    Scalable(Stack<&'a [u8]>),
}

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
    /// # Errors
    /// As [`Persist::from_bytes`](crate::Persist::from_bytes).
    pub fn from_bytes_unverified(bytes: &'a [u8]) -> Result<Self, Error> {
        format::view(bytes, false).map(Self)
    }

    /// Which variant this is.
    pub fn kind(&self) -> Kind {
        match self.0 {
            View::Classic(_) => Kind::Classic,
            View::Partitioned(_) => Kind::Partitioned,
            View::Blocked(_) => Kind::Blocked,
            View::Counting(_) => Kind::Counting,
            View::Scalable(_) => Kind::Scalable,
        }
    }
}

maybeset_core::forward!(FilterView<'_>: Lookup);

impl Lookup for View<'_> {
    #[inline(always)]
    fn contains_encoded(&self, key: EncodedKey<'_>) -> bool {
        each_variant!(self, |view| view.contains_encoded(key))
    }

    fn contains_keys(&self, keys: Keys<'_>, found: &mut [bool]) {
        each_variant!(self, |view| view.contains_keys(keys, found));
    }

    fn stats(&self) -> Stats {
        each_variant!(self, |view| view.stats())
    }
}

impl<'a> Stored for View<'a> {
    stored_by_kind!(&'a [u8]);
}
