use alloc::vec::Vec;

use super::{Builder, Config, Filter, Plan, Sizing};
use crate::error::Error;
use crate::key::{Inlined, Key, KeyHasher, Known};

/// The constructors that every variant shares.
pub trait Build: Filter + Sized {
    /// The hasher of a filter whose `Config` names none.
    #[doc(hidden)]
    const DEFAULT_HASHER: KeyHasher = KeyHasher::seeded(0);

    /// An empty filter made to `config`.
    ///
    /// # Errors
    /// Those of [`plan`](Self::plan), and [`Error::OutOfMemory`].
    fn with_config(config: Config) -> Result<Self, Error>;

    /// The size that `config` would give, without allocating.
    ///
    /// # Errors
    /// [`Error::InvalidParameter`], [`Error::BelowCollisionFloor`], or [`Error::MemoryLimit`] if
    /// the size is over [`Config::max_memory`].
    fn plan(config: Config) -> Result<Plan, Error>;

    /// An empty filter with this one's shape, hasher and target, so that the two can be merged.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`].
    fn empty_like(&self) -> Result<Self, Error>;

    /// The smallest filter whose false positive rate is at most `fp_rate` with `capacity` keys.
    ///
    /// # Errors
    /// As [`with_config`](Self::with_config); [`Config::new`] gives the ranges.
    fn new(capacity: u64, fp_rate: f64) -> Result<Self, Error> {
        Self::with_config(Config::new(capacity, fp_rate))
    }

    /// The filter with the lowest rate for `capacity` keys whose array fits in `bytes`.
    ///
    /// # Errors
    /// As [`with_config`](Self::with_config); [`Config::with_budget`] gives the ranges.
    fn with_budget(capacity: u64, bytes: u64) -> Result<Self, Error> {
        Self::with_config(Config::with_budget(capacity, bytes))
    }

    /// A filter of `bits` positions that sets `hashes` of them per key.
    ///
    /// # Errors
    /// As [`with_config`](Self::with_config); [`Config::with_shape`] gives the ranges.
    fn with_shape(bits: u64, hashes: u32) -> Result<Self, Error> {
        Self::with_config(Config::with_shape(bits, hashes))
    }

    /// A filter that holds `keys` and is sized for exactly that many, repeats included.
    /// Each of our filters has its own `from_keys` too, which takes any iterator.
    ///
    /// # Errors
    /// As [`new`](Self::new). An empty collection is no error.
    fn from_keys<I>(keys: I, fp_rate: f64) -> Result<Self, Error>
    where
        I: IntoIterator<Item: Key, IntoIter: ExactSizeIterator>,
        Self: Extend<I::Item>,
    {
        let keys = keys.into_iter();
        let mut filter = Self::new(keys.len().max(1) as u64, fp_rate)?;
        filter.extend(keys);
        Ok(filter)
    }
}

/// What each filter's own `from_keys` calls. It takes any iterator, which [`Build::from_keys`]
/// cannot, since other crates may have overridden that.
#[allow(clippy::missing_errors_doc)]
pub fn from_keys<F, I>(keys: I, fp_rate: f64) -> Result<F, Error>
where
    F: Build + Extend<Known>,
    I: Iterator<Item: Key>,
{
    let hasher = F::DEFAULT_HASHER;
    // With the count known, the keys can go straight in.
    if let (len, Some(most)) = keys.size_hint()
        && len == most
    {
        let mut filter = F::new(len.max(1) as u64, fp_rate)?;
        // The hasher is named and not captured, so that it stays a constant in the filter's loop.
        let hash = |key| F::DEFAULT_HASHER.hash_with(Inlined::only(F::DEFAULT_HASHER), key);
        filter.extend(keys.map(|key| Known(F::DEFAULT_HASHER, hash(key))));
        return Ok(filter);
    }
    F::plan(Config::new(1, fp_rate))?;
    let mut builder = Builder::<F>::gathering(hasher, true);
    builder.extend(keys);
    filled(builder.into_digests()?, hasher, Sizing::Rate(fp_rate))
}

/// A filter that is sized for `digests`, and holds them.
#[allow(clippy::missing_errors_doc)]
pub fn filled<F>(digests: Vec<u64>, hasher: KeyHasher, sizing: Sizing) -> Result<F, Error>
where
    F: Build + Extend<Known>,
{
    let keys = digests.len() as u64;
    let mut filter =
        sizing.with_config_for(keys, F::plan, |config| F::with_config(config.hasher(hasher)))?;
    filter.extend(digests.into_iter().map(|digest| Known(hasher, digest)));
    Ok(filter)
}
