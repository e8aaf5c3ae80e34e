//! Making a filter from keys whose count is not known until the last has come.

mod estimate;
mod sizing;

use alloc::vec::Vec;
use core::fmt;
use core::marker::PhantomData;

use estimate::Estimator;
pub use sizing::Sizing;

use super::Plan;
use crate::cpu::prefer_huge_pages;
use crate::error::Error;
use crate::key::{Key, KeyHasher, try_push};

/// Gathers keys, and then makes a filter of just the right size. It keeps 8 bytes for each key.
///
/// ```
/// use maybeset::Sizing;
/// use maybeset::prelude::*;
///
/// let mut keys = BlockedFilter::builder();
/// keys.push("apple");
/// keys.extend(["pear", "pear", "plum"]);
/// assert_eq!(keys.len(), 3);
/// assert!(keys.estimated_bytes(Sizing::BitsPerKey(10.0))? < 4_096);
/// let filter = keys.build(0.01)?;
/// assert!(filter.contains("pear"));
/// # Ok::<(), maybeset::Error>(())
/// ```
///
/// A repeat of either of the last two different keys is dropped. So sorted keys take no room for
/// their versions, nor for a prefix that is pushed with each of them. A counting or cuckoo filter
/// keeps every repeat, since each removal needs an insert to undo.
pub struct Builder<F> {
    digests: Vec<u64>,
    hasher: KeyHasher,
    keeps_repeats: bool,
    /// The last two different digests that were pushed, the latest first. They mean nothing until a
    /// key has been kept.
    recent: [u64; 2],
    /// Why a key could not be kept. `build` must then fail, or the filter would miss that key.
    refusal: Option<Error>,
    estimator: Estimator,
    filter: PhantomData<fn() -> F>,
}

/// A filter that a [`Builder`] can make.
#[allow(missing_docs, clippy::missing_errors_doc)]
pub trait FromDigests: Sized {
    /// The builder's hasher, unless it is given one.
    const HASHER: KeyHasher;
    const KEEPS_REPEATS: bool;

    /// It fails just where `of_digests` would refuse the size.
    fn plan_for(keys: u64, sizing: Sizing) -> Result<Plan, Error>;

    fn of_digests(digests: Vec<u64>, hasher: KeyHasher, sizing: Sizing) -> Result<Self, Error>;
}

impl<F> Builder<F> {
    pub(crate) fn gathering(hasher: KeyHasher, keeps_repeats: bool) -> Self {
        Self {
            digests: Vec::new(),
            hasher,
            keeps_repeats,
            recent: [0; 2],
            refusal: None,
            estimator: Estimator::default(),
            filter: PhantomData,
        }
    }

    /// Adds `key`. If there is no memory to keep it, [`build`](Self::build) fails.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, key: impl Key) {
        let digest = self.hasher.hash(key);
        if !self.keeps_repeats && self.is_recent(digest) {
            return;
        }
        if let Err(error) = try_push(&mut self.digests, digest) {
            self.refusal = Some(error);
        }
    }

    /// Whether `digest` is one of the recent two. Either way it becomes the latest.
    #[inline]
    fn is_recent(&mut self, digest: u64) -> bool {
        if self.digests.is_empty() {
            self.recent = [digest; 2];
            return false;
        }
        let [latest, earlier] = self.recent;
        if latest == digest {
            return true;
        }
        self.recent = [digest, latest];
        earlier == digest
    }

    /// The keys that it has kept.
    pub fn len(&self) -> usize {
        self.digests.len()
    }

    /// Whether it has no keys.
    pub fn is_empty(&self) -> bool {
        self.digests.is_empty()
    }

    pub(crate) fn into_digests(self) -> Result<Vec<u64>, Error> {
        self.refusal.map_or(Ok(self.digests), Err)
    }
}

impl<F: FromDigests> Builder<F> {
    #[doc(hidden)]
    pub fn with_hasher(hasher: KeyHasher) -> Self {
        Self::gathering(hasher, F::KEEPS_REPEATS)
    }

    /// The filter, at a rate such as `0.01`, or at [`Sizing::BitsPerKey`]. No keys is no error.
    ///
    /// # Errors
    /// [`Error::InvalidParameter`] or [`Error::BelowCollisionFloor`] for a size that cannot be had,
    /// and [`Error::OutOfMemory`].
    pub fn build(self, sizing: impl Into<Sizing>) -> Result<F, Error> {
        let (hasher, sizing) = (self.hasher, sizing.into());
        F::of_digests(self.into_digests()?, hasher, sizing).map_err(|error| sizing.blame(error))
    }

    /// About how many bytes [`build`](Self::build)'s filter would take to store. It is cheap enough
    /// to ask after every key.
    ///
    /// From a thousand keys it is within about a tenth. A static filter of few bits per key may be
    /// well under it, and a cuckoo filter whose keys repeat may be several times over.
    ///
    /// # Errors
    /// As [`build`](Self::build), for a size that cannot be had.
    #[inline]
    pub fn estimated_bytes(&self, sizing: impl Into<Sizing>) -> Result<u64, Error> {
        self.estimated_bytes_for(self.len() as u64, sizing)
    }

    /// The same for any count of `keys`, whatever it holds now.
    ///
    /// # Errors
    /// As [`estimated_bytes`](Self::estimated_bytes).
    #[inline]
    pub fn estimated_bytes_for(&self, keys: u64, sizing: impl Into<Sizing>) -> Result<u64, Error> {
        self.estimator.stored_bytes(keys, sizing.into(), F::plan_for)
    }
}

impl<F: FromDigests> Default for Builder<F> {
    fn default() -> Self {
        Self::with_hasher(F::HASHER)
    }
}

impl<F, K: Key> Extend<K> for Builder<F> {
    fn extend<I: IntoIterator<Item = K>>(&mut self, keys: I) {
        let keys = keys.into_iter();
        if self.digests.capacity() == 0 {
            // If this fails, growing will too, and says so.
            let _ = self.digests.try_reserve_exact(keys.size_hint().0);
            prefer_huge_pages(self.digests.as_ptr(), self.digests.capacity() * size_of::<u64>());
        }
        for key in keys {
            self.push(key);
            // The keys may never end.
            if self.refusal.is_some() {
                return;
            }
        }
    }
}

impl<F> fmt::Debug for Builder<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Builder");
        fields.field("len", &self.len()).field("hasher", &self.hasher).finish_non_exhaustive()
    }
}
