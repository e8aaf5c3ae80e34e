//! Making a filter from keys whose count is not known until the last has come.

use alloc::vec::Vec;
use core::cell::Cell;
use core::fmt;
use core::marker::PhantomData;

use super::{Config, Plan};
use crate::cpu::prefer_huge_pages;
use crate::error::Error;
use crate::key::{Key, KeyHasher, try_push};

/// What a container adds to a filter's array, unless the header is unusually long.
const CONTAINER_BYTES: u64 = 68;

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
/// A repeat of the key just before is dropped, so sorted keys take no room for their versions. A
/// counting or cuckoo filter keeps every repeat, since each removal needs an insert to undo.
pub struct Builder<F> {
    digests: Vec<u64>,
    hasher: KeyHasher,
    keeps_repeats: bool,
    /// Why a key could not be kept. `build` must then fail, or the filter would miss that key.
    refusal: Option<Error>,
    last_planned: Cell<Option<Planned>>,
    filter: PhantomData<fn() -> F>,
}

/// How large a [`Builder`] makes its filter. A plain number is a rate.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Sizing {
    /// The smallest filter with this false positive rate, above 0 and below 1.
    Rate(f64),
    /// The lowest rate that this many bits for each key can give. An array is rounded up to 64
    /// bytes, and a static or cuckoo filter of under a thousand keys may take more.
    BitsPerKey(f64),
}

impl From<f64> for Sizing {
    fn from(fp_rate: f64) -> Self {
        Self::Rate(fp_rate)
    }
}

impl Sizing {
    /// Below this, the spare cells that a filter of fingerprints needs can be most of its bits.
    pub(crate) const FEW_KEYS: u64 = 1_000;

    /// The rate that this comes to, by a variant's `plan`. A few keys get the rate of a thousand.
    #[doc(hidden)]
    pub fn rate(self, keys: u64, plan: fn(Config) -> Result<Plan, Error>) -> Result<f64, Error> {
        if let Self::Rate(fp_rate) = self {
            return Ok(fp_rate);
        }
        let plan = plan(self.config(keys.max(Self::FEW_KEYS))?)?;
        Ok(plan.target_fp_rate.expect("a budget has a capacity, and so a rate"))
    }

    /// Names the caller's own setting, in an error about the budget that it came to.
    fn blame(self, error: Error) -> Error {
        match (self, error) {
            (Self::BitsPerKey(bits), Error::InvalidParameter { name: "bytes", expected, .. }) => {
                Error::invalid_parameter("bits_per_key", bits, expected)
            }
            (_, error) => error,
        }
    }

    #[doc(hidden)]
    pub fn config(self, keys: u64) -> Result<Config, Error> {
        let keys = keys.max(1);
        match self {
            Self::Rate(fp_rate) => Ok(Config::new(keys, fp_rate)),
            Self::BitsPerKey(bits) if bits > 0.0 && bits.is_finite() => {
                let lines = libm::ceil(keys as f64 * bits / 512.0) as u64;
                Ok(Config::with_budget(keys, lines.saturating_mul(64)))
            }
            Self::BitsPerKey(bits) => {
                Err(Error::invalid_parameter("bits_per_key", bits, "finite and above 0"))
            }
        }
    }
}

/// A filter that a [`Builder`] can make.
#[allow(missing_docs, clippy::missing_errors_doc)]
pub trait FromDigests: Sized {
    /// The builder's hasher, unless it is given one.
    const HASHER: KeyHasher;
    const KEEPS_REPEATS: bool;

    fn plan_for(keys: u64, sizing: Sizing) -> Result<Plan, Error>;

    fn of_digests(digests: Vec<u64>, hasher: KeyHasher, sizing: Sizing) -> Result<Self, Error>;
}

/// The array that one sizing gave for one count of keys.
#[derive(Clone, Copy)]
struct Planned {
    sizing: Sizing,
    keys: u64,
    bytes: u64,
}

impl<F> Builder<F> {
    pub(crate) fn gathering(hasher: KeyHasher, keeps_repeats: bool) -> Self {
        let (digests, last_planned) = Default::default();
        Self { digests, hasher, keeps_repeats, refusal: None, last_planned, filter: PhantomData }
    }

    /// Adds `key`. If there is no memory to keep it, [`build`](Self::build) fails.
    #[inline]
    pub fn push(&mut self, key: impl Key) {
        let digest = self.hasher.hash(key);
        if !self.keeps_repeats && self.digests.last() == Some(&digest) {
            return;
        }
        if let Err(error) = try_push(&mut self.digests, digest) {
            self.refusal = Some(error);
        }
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
        // Exact sizing is a search, so it is done once for each doubling, and scaled in between.
        let (sizing, round_keys) = (sizing.into(), 1 << keys.max(1_024).ilog2());
        let planned = match self.last_planned.get() {
            Some(last) if (last.sizing, last.keys) == (sizing, round_keys) => last,
            _ => self.plan(round_keys, sizing)?,
        };
        let array = match sizing {
            Sizing::Rate(_) => {
                ((u128::from(planned.bytes) * u128::from(keys)) >> round_keys.ilog2()) as u64
            }
            Sizing::BitsPerKey(bits) => (keys as f64 * bits / 8.0) as u64,
        };
        Ok(array.max(64).saturating_add(CONTAINER_BYTES))
    }

    #[cold]
    fn plan(&self, keys: u64, sizing: Sizing) -> Result<Planned, Error> {
        let plan = F::plan_for(keys, sizing).map_err(|error| sizing.blame(error))?;
        let planned = Planned { sizing, keys, bytes: plan.memory_bytes };
        self.last_planned.set(Some(planned));
        Ok(planned)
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
