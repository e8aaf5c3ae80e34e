//! Filters that threads share without a lock.

use core::fmt;
use core::sync::atomic::AtomicU64;
use core::sync::atomic::Ordering::Relaxed;

use super::{Layout, Pipeline, Probe, Shareable, Table};
use crate::cpu::{AlignedBytes, SharedWords};
use crate::error::Error;
use crate::filter::{
    Build, Config, Filter, Hints, Lookahead, Lookup, Plan, Stats, assert_one_answer_per_key,
    from_keys,
};
use crate::key::{Digests, EncodedKey, Key, KeyHasher, Keys, in_chunks};

/// A classic, blocked or register filter that many threads can fill and read at once, through `&self`.
///
/// It takes no locks, and ends with the same bits as a serial build. A key is present for its own
/// thread once `insert` returns, and for any thread that has synchronised with that one since: by
/// a join, a channel or a lock.
///
/// **Two threads that insert the same key at once may both be told that it is new.** The
/// exception is a register filter at a rate of 1% or above, where at most one of them is.
///
/// ```
/// use maybeset::prelude::*;
///
/// let seen = AtomicClassicFilter::new(1_000, 0.01)?;
/// std::thread::scope(|threads| {
///     threads.spawn(|| seen.insert("apple"));
/// });
/// assert!(seen.contains("apple"));
/// # Ok::<(), maybeset::Error>(())
/// ```
///
/// The ways to change it through `&self` are below. It [looks up](crate::FilterExt::contains), is
/// [made](Build::new) and is [stored](crate::Persist) as the plain filter is.
pub struct Atomic<F: Shareable>(pub(crate) Table<F::Layout, SharedWords>);

impl<F: Shareable> Atomic<F> {
    /// Adds `key`, and returns whether it tested absent until now.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn insert(&self, key: impl Key) -> bool {
        self.insert_digest(self.0.hash(key))
    }

    #[inline(always)]
    fn insert_digest(&self, digest: u64) -> bool {
        let probes = self.0.probes();
        if F::CELL_BITS == 64 && probes.rounds == 1 {
            return mark::<F>(self.words(), probes.at(digest, 0));
        }
        let mut changed = false;
        for probe in probes.of(digest) {
            changed |= mark::<F>(self.words(), probe);
        }
        changed
    }

    /// Adds all of `keys`, faster than a loop and with the same result.
    pub fn insert_batch<K: Key>(&self, keys: &[K]) {
        if keys.len() < self.hints().loop_below {
            return keys.iter().for_each(|key| _ = self.insert(key));
        }
        self.insert_digests(self.0.digests(Keys::new(&keys)), None);
    }

    /// Adds all of `keys`, and sets `new[i]` to what [`insert`](Self::insert) would have returned.
    ///
    /// # Panics
    /// If the slices differ in length.
    #[track_caller]
    pub fn insert_batch_report<K: Key>(&self, keys: &[K], new: &mut [bool]) {
        assert_one_answer_per_key(keys, new);
        self.insert_digests(self.0.digests(Keys::new(&keys)), Some(new));
    }

    /// As [`FilterExt::keep_new`](crate::FilterExt::keep_new), through `&self`.
    pub fn keep_new<I>(&self, keys: I) -> impl Iterator<Item = I::Item>
    where
        I: IntoIterator<Item: Key>,
    {
        let mut ahead = Lookahead::new(keys.into_iter());
        core::iter::from_fn(move || ahead.next(self, Some(false))).filter(|key| self.insert(key))
    }

    /// As [`Filter::clear`], through `&self`. A key that another thread inserts meanwhile may be
    /// forgotten too.
    pub fn clear_shared(&self) {
        self.words().iter().for_each(|word| word.store(0, Relaxed));
    }

    /// A filter that holds `keys` and is sized for exactly that many, repeats included.
    ///
    /// # Errors
    /// As [`new`](Build::new). An empty collection is no error.
    pub fn from_keys<I: IntoIterator<Item: Key>>(keys: I, fp_rate: f64) -> Result<Self, Error> {
        from_keys(keys.into_iter(), fp_rate)
    }

    /// The plain filter, to merge. Nothing is copied.
    pub fn into_inner(self) -> F {
        F::from_table(self.0.map_array(SharedWords::into_inner))
    }

    /// A plain copy, taken while other threads go on inserting. Keys that arrive meanwhile may be
    /// missing from it.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`].
    pub fn snapshot(&self) -> Result<F, Error> {
        let mut copy = AlignedBytes::zeroed(self.0.shape().bytes())?;
        self.0.array.copy_to(&mut copy);
        Ok(F::from_table(self.0.with_array(copy)))
    }

    #[inline(always)]
    fn words(&self) -> &[AtomicU64] {
        self.0.array.words()
    }

    #[inline(always)]
    fn pipeline(&self) -> Pipeline {
        Pipeline::over(self.words(), self.0.probes(), F::CELL_BITS)
    }

    #[inline(always)]
    fn contains_digest(&self, digest: u64) -> bool {
        let probes = self.0.probes();
        let first = test::<F>(self.words(), probes.at(digest, 0));
        // A lone answer is returned as it is, with no branch to mispredict.
        if probes.rounds == 1 {
            return first;
        }
        first && probes.after_first(digest).all(|probe| test::<F>(self.words(), probe))
    }

    fn insert_digests(&self, digests: Digests<'_>, new: Option<&mut [bool]>) {
        self.0.kernel().run(
            #[inline(always)]
            || {
                self.pipeline().insert(
                    &mut self.words(),
                    digests,
                    new,
                    #[inline(always)]
                    |words, probe| mark::<F>(words, probe),
                    #[inline(always)]
                    |_, digest| self.insert_digest(digest),
                );
            },
        );
    }
}

// Each bit stands alone, and no other memory is published through them, so `Relaxed` is enough.
#[inline(always)]
fn test<F: Shareable>(words: &[AtomicU64], probe: Probe) -> bool {
    let mut missing = 0;
    for (word, mask) in words_of::<F>(words, probe).iter().zip(F::masks(probe)) {
        missing |= mask.to_le() & !word.load(Relaxed);
    }
    missing == 0
}

/// Writes without reading first: a read fetches the line shared, and then the write must ask the
/// other cores for it again.
#[inline(always)]
fn mark<F: Shareable>(words: &[AtomicU64], probe: Probe) -> bool {
    let one_bit_per_word = u64::from(F::Layout::HASHES_PER_PROBE) == F::CELL_BITS.div_ceil(64);
    let mut changed = false;
    for (word, mask) in words_of::<F>(words, probe).iter().zip(F::masks(probe)) {
        let already_set = word.fetch_or(mask.to_le(), Relaxed) & mask.to_le();
        // For one bit the two tests agree, but the first compiles to a locked bit-test with no loop.
        changed |= if one_bit_per_word { already_set == 0 } else { already_set != mask.to_le() };
    }
    changed
}

#[inline(always)]
fn words_of<F: Shareable>(words: &[AtomicU64], probe: Probe) -> &[AtomicU64] {
    &words[(probe.cell * F::CELL_BITS / 64) as usize..][..F::CELL_BITS.div_ceil(64) as usize]
}

/// Nothing is copied.
impl<F: Shareable> From<F> for Atomic<F> {
    fn from(filter: F) -> Self {
        Self(filter.into_table().map_array(SharedWords::new))
    }
}

impl<F: Shareable> Lookup for Atomic<F> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn contains_encoded(&self, key: EncodedKey<'_>) -> bool {
        self.contains_digest(self.0.hash(key))
    }

    fn contains_keys(&self, keys: Keys<'_>, found: &mut [bool]) {
        self.0.kernel().run(
            #[inline(always)]
            || {
                let words = self.words();
                self.pipeline().contains(
                    self.0.digests(keys),
                    found,
                    #[inline(always)]
                    move |probe| test::<F>(words, probe),
                    #[inline(always)]
                    |digest| self.contains_digest(digest),
                );
            },
        );
    }

    fn stats(&self) -> Stats {
        self.0.measure(self.words().iter().map(|word| u64::from_le(word.load(Relaxed))))
    }

    fn key_label(&self) -> Option<&str> {
        self.0.label.get()
    }

    fn is_empty(&self) -> bool {
        F::Layout::is_empty(self.0.shape(), |index| u64::from_le(self.words()[index].load(Relaxed)))
    }

    fn hasher_of_known_digests(&self) -> Option<KeyHasher> {
        Some(*self.0.hasher())
    }

    #[inline(always)]
    fn hints(&self) -> Hints {
        Hints::ours(size_of_val(self.words()), true)
    }
}

impl<F: Shareable> Filter for Atomic<F> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn insert_encoded(&mut self, key: EncodedKey<'_>) -> bool {
        Self::insert(self, key)
    }

    fn insert_keys(&mut self, keys: Keys<'_>, new: Option<&mut [bool]>) {
        self.insert_digests(self.0.digests(keys), new);
    }

    fn clear(&mut self) {
        self.clear_shared();
    }
}

impl<F: Shareable> Build for Atomic<F> {
    const DEFAULT_HASHER: KeyHasher = F::DEFAULT_HASHER;

    fn with_config(config: Config) -> Result<Self, Error> {
        F::with_config(config).map(Self::from)
    }

    fn plan(config: Config) -> Result<Plan, Error> {
        F::plan(config)
    }

    fn empty_like(&self) -> Result<Self, Error> {
        let array = AlignedBytes::zeroed(self.0.shape().bytes())?;
        Ok(Self(self.0.with_array(SharedWords::new(array))))
    }
}

impl<F: Shareable, K: Key> Extend<K> for Atomic<F> {
    fn extend<I: IntoIterator<Item = K>>(&mut self, keys: I) {
        in_chunks(
            keys,
            #[inline(always)]
            |key| self.0.hash(key),
            |digests| self.insert_digests(digests, None),
        );
    }
}

impl<F: Shareable> Clone for Atomic<F> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<F: Shareable> PartialEq for Atomic<F> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<F: Shareable> fmt::Debug for Atomic<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Atomic").field(&self.0).finish()
    }
}
