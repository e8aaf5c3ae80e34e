//! Keys that have been hashed for a filter, and are not in it yet.

use alloc::vec::Vec;
use core::fmt;

use super::{Filter, FromDigests, Lookup, Remove, Sizing};
use crate::error::{Error, out_of_memory};
use crate::key::{Key, KeyHasher, Keys, KnownSlice, try_push};

/// A list of hashed keys, 8 bytes each: to send a replica only what is new, to log inserts and
/// replay them after a crash, or to build one filter from the shares of workers.
///
/// ```
/// use maybeset::prelude::*;
///
/// let mut seen = ElasticFilter::new(1_000, 1e-6)?;
/// let mut replica = seen.clone();
/// let mut news = KeyHashes::new(KeyHasher::default());
/// for url in ["/a", "/b", "/a"] {
///     if seen.insert(url) {
///         news.push(url); // a filter that removes or forgets needs the repeats too
///     }
/// }
/// news.insert_into(&mut replica)?; // after a trip through serde
/// assert_eq!(replica, seen);
/// # Ok::<(), maybeset::Error>(())
/// ```
///
/// A replica that starts equal, and is given the same hashes in the same order, stays equal. A
/// counting, cuckoo or window filter is changed by repeats too, so for those push **every** key that
/// you insert. A list has no times and no sequence number: its order, loss and repeats are for your
/// transport to handle.
///
/// The hasher must be the filter's: [`KeyHasher::default`], or [`KeyHasher::quick`] for a register
/// filter, unless you chose one. **The serde form contains a keyed hasher's secret.**
#[derive(Clone, Default, PartialEq, Eq)]
pub struct KeyHashes {
    pub(crate) hasher: KeyHasher,
    hashes: Vec<u64>,
    /// The memory that a key was refused. The list must then not be used, or that key would be missed.
    refused_bytes: Option<u64>,
}

impl KeyHashes {
    /// An empty list for filters that have this hasher.
    pub fn new(hasher: KeyHasher) -> Self {
        Self::of(hasher, Vec::new())
    }

    pub(crate) fn of(hasher: KeyHasher, hashes: Vec<u64>) -> Self {
        Self { hasher, hashes, refused_bytes: None }
    }

    /// Adds `key`, even if it is a repeat. If there is no memory to keep it, every use of the list
    /// fails until it is cleared.
    #[inline]
    pub fn push(&mut self, key: impl Key) {
        if let Err(Error::OutOfMemory { bytes }) = try_push(&mut self.hashes, self.hasher.hash(key))
        {
            self.refused_bytes = Some(bytes);
        }
    }

    /// The number of hashes, repeats included.
    pub fn len(&self) -> usize {
        self.hashes.len()
    }

    /// Whether there are no hashes.
    pub fn is_empty(&self) -> bool {
        self.hashes.is_empty()
    }

    /// Empties the list, and keeps its hasher and its memory.
    pub fn clear(&mut self) {
        self.hashes.clear();
        self.refused_bytes = None;
    }

    /// Moves the hashes of `other` to the end of this list.
    ///
    /// # Errors
    /// [`Error::Incompatible`] for another hasher, or [`Error::OutOfMemory`]. Neither list changes.
    pub fn append(&mut self, other: &mut Self) -> Result<(), Error> {
        self.hasher.require_same(other.hasher)?;
        let bytes = size_of_val(self.complete_hashes()?) + size_of_val(other.complete_hashes()?);
        self.hashes.try_reserve(other.len()).map_err(|_| out_of_memory(bytes as u64))?;
        self.hashes.append(&mut other.hashes);
        Ok(())
    }

    /// Inserts the keys into `filter`, in order.
    ///
    /// # Errors
    /// [`Error::Incompatible`] for another hasher, [`Error::Unsupported`] for a filter that is not
    /// maybeset's own, or [`Error::OutOfMemory`] if the list lacks a key. The filter is unchanged.
    pub fn insert_into(&self, filter: &mut (impl Filter + ?Sized)) -> Result<(), Error> {
        let known = self.known_to(filter)?;
        filter.insert_keys(Keys::known(&known), None);
        Ok(())
    }

    /// Removes the keys from a counting or cuckoo `filter`, which may be an `AnyFilter` or a
    /// `dyn Remove`. Returns how many of them tested present.
    ///
    /// **Apply each list once**: as with [`remove`](crate::FilterExt::remove), removing a key that
    /// is not there can lose another.
    ///
    /// # Errors
    /// As [`insert_into`](Self::insert_into), and [`Error::Unsupported`] for a variant that cannot remove.
    pub fn remove_from(&self, filter: &mut (impl TryRemove + ?Sized)) -> Result<usize, Error> {
        let known = self.known_to(filter)?;
        filter.try_remove_keys(Keys::known(&known))
    }

    /// A filter that holds the keys, and is sized for the distinct ones at a rate such as `0.01`, or
    /// at [`Sizing::BitsPerKey`]. It can be of any variant that has a `builder`, static included.
    ///
    /// A counting or cuckoo filter keeps every repeat, since each removal needs an insert to undo.
    ///
    /// # Errors
    /// As [`Builder::build`](crate::Builder::build).
    pub fn build<F: FromDigests>(&self, sizing: impl Into<Sizing>) -> Result<F, Error> {
        let all = self.complete_hashes()?;
        let mut hashes = Vec::new();
        hashes.try_reserve_exact(all.len()).map_err(|_| out_of_memory(size_of_val(all) as u64))?;
        hashes.extend_from_slice(all);
        if !F::KEEPS_REPEATS {
            hashes.sort_unstable();
            hashes.dedup();
        }
        let sizing = sizing.into();
        F::of_digests(hashes, self.hasher, sizing).map_err(|error| sizing.blame(error))
    }

    pub(crate) fn complete_hashes(&self) -> Result<&[u64], Error> {
        match self.refused_bytes {
            None => Ok(&self.hashes),
            Some(bytes) => Err(out_of_memory(bytes)),
        }
    }

    /// The hashes, if `filter` would have made the same ones from the keys.
    fn known_to(&self, filter: &(impl Lookup + ?Sized)) -> Result<KnownSlice<'_>, Error> {
        let Some(hasher) = filter.hasher_of_known_digests() else {
            let cause = "only maybeset's own variants take hashes; give this filter the keys";
            return Err(Error::Unsupported(cause.into()));
        };
        hasher.require_same(self.hasher)?;
        Ok(KnownSlice { hasher, digests: self.complete_hashes()? })
    }
}

impl<K: Key> Extend<K> for KeyHashes {
    fn extend<I: IntoIterator<Item = K>>(&mut self, keys: I) {
        for key in keys {
            self.push(key);
            // The keys may never end.
            if self.refused_bytes.is_some() {
                return;
            }
        }
    }
}

impl fmt::Debug for KeyHashes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("KeyHashes");
        fields.field("len", &self.len()).field("hasher", &self.hasher).finish_non_exhaustive()
    }
}

/// A filter that removes, or an `AnyFilter`, which knows only at run time whether it can.
#[allow(missing_docs, clippy::missing_errors_doc)]
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot remove keys; a counting or cuckoo filter can"
)]
pub trait TryRemove: Lookup {
    fn try_remove_keys(&mut self, keys: Keys<'_>) -> Result<usize, Error>;
}

#[doc(hidden)]
impl<F: Remove + ?Sized> TryRemove for F {
    fn try_remove_keys(&mut self, keys: Keys<'_>) -> Result<usize, Error> {
        Ok(self.remove_keys(keys))
    }
}
