//! The traits that filters implement. Callers use them through [`FilterExt`](crate::FilterExt).

use alloc::{boxed::Box, vec::Vec};
use core::fmt::Debug;

use super::{FilterExt, Hints, Stats};
use crate::error::Error;
use crate::key::{EncodedKey, Key, KeyHasher, Keys};

/// Something that answers "might this key be present?": a filter, or a read-only view of one.
///
/// The methods here take keys with their type erased, which keeps the trait dyn-compatible. Call
/// [`contains`](FilterExt::contains) and [`contains_batch`](FilterExt::contains_batch) instead.
pub trait Lookup: Debug + Send + Sync {
    /// Whether `key` may be present. It must be `true` for every key that was inserted.
    fn contains_encoded(&self, key: EncodedKey<'_>) -> bool;

    /// Answers for each of `keys` in `found`, which has the same length.
    ///
    /// # Panics
    /// May panic if the lengths differ.
    fn contains_keys(&self, keys: Keys<'_>, found: &mut [bool]) {
        keys.for_each(0..keys.len(), |index, key| found[index] = self.contains_encoded(key));
    }

    /// Measures the filter. This reads all of it.
    fn stats(&self) -> Stats;

    /// The short text that says how the keys were spelled, such as `int64`, if the filter has one.
    /// See [`set_key_label`](crate::Persist::set_key_label). It may have come from a file, so
    /// escape it before you print it.
    fn key_label(&self) -> Option<&str> {
        None
    }

    /// Whether no key tests present.
    fn is_empty(&self) -> bool {
        self.stats().bits_set == 0
    }

    #[doc(hidden)]
    #[inline(always)]
    fn hints(&self) -> Hints {
        Hints::NONE
    }

    /// The hasher, if its digest of a key is all that this filter looks at.
    #[doc(hidden)]
    fn hasher_of_known_digests(&self) -> Option<KeyHasher> {
        None
    }
}

/// A Bloom filter: a set that may wrongly say "present", and never wrongly says "absent".
///
/// Use it as a bound, `F: Filter`, or as a trait object, `Box<dyn Filter>`. Either way, the
/// methods to call are those of [`FilterExt`].
pub trait Filter: Lookup {
    /// Adds `key`, and returns whether it tested absent until now.
    fn insert_encoded(&mut self, key: EncodedKey<'_>) -> bool;

    /// Adds `keys` with the same effect as one at a time, and gives the answers in `new`, if any.
    ///
    /// # Panics
    /// May panic if the lengths differ.
    fn insert_keys(&mut self, keys: Keys<'_>, mut new: Option<&mut [bool]>) {
        keys.for_each(0..keys.len(), |index, key| {
            let is_new = self.insert_encoded(key);
            if let Some(new) = &mut new {
                new[index] = is_new;
            }
        });
    }

    /// Forgets every key.
    fn clear(&mut self);
}

/// A filter that can forget single keys. Call [`remove`](FilterExt::remove).
pub trait Remove: Filter {
    /// Undoes one insert of `key`. If it tests absent, changes nothing and returns `false`.
    fn remove_encoded(&mut self, key: EncodedKey<'_>) -> bool;

    /// Removes `keys` with the same effect as one at a time, and counts those that tested present.
    fn remove_keys(&mut self, keys: Keys<'_>) -> usize {
        let mut removed = 0;
        keys.for_each(0..keys.len(), |_, key| removed += usize::from(self.remove_encoded(key)));
        removed
    }
}

/// A filter that can be combined with another of the same variant, shape and hasher.
pub trait Merge: Filter + Sized {
    /// Adds every key of `other`, exactly as if they had been inserted here.
    ///
    /// # Errors
    /// [`Error::Incompatible`] names what differs, and `self` is unchanged.
    fn union_with(&mut self, other: &Self) -> Result<(), Error>;

    /// Keeps the keys that are in both. More false positives may remain than in a filter built
    /// from those keys alone, though never more than in either input.
    ///
    /// A key of only one input passes at the other input's rate, which can be far above the rate
    /// in the result's stats. And their `estimated_len` is only an upper bound, since different
    /// keys set some of the same bits: ask [`estimated_overlap`](Self::estimated_overlap) first.
    ///
    /// # Errors
    /// [`Error::Incompatible`] names what differs, and `self` is unchanged.
    fn intersect_with(&mut self, other: &Self) -> Result<(), Error>;

    /// An estimate of the distinct keys that were inserted into both: those of each, less those of
    /// their union. Its error is that of the three estimates, however small the overlap is.
    ///
    /// # Errors
    /// [`Error::Incompatible`], or [`Error::Unsupported`] from a filter that does not provide it.
    fn estimated_overlap(&self, other: &Self) -> Result<f64, Error> {
        let _ = other;
        Err(Error::Unsupported("this filter cannot estimate an overlap".into()))
    }

    /// Whether every key that tests present here does so in `other`. `false` means that some key
    /// was inserted only here; `true` can be wrong, as `contains` can.
    ///
    /// # Errors
    /// [`Error::Incompatible`], or [`Error::Unsupported`] from a filter that does not provide it.
    fn is_subset(&self, other: &Self) -> Result<bool, Error> {
        let _ = other;
        Err(Error::Unsupported("this filter cannot test for a subset".into()))
    }
}

/// The methods of [`Lookup`], each by calling the filter that the macro `$inside` finds in `self`.
#[doc(hidden)]
#[macro_export]
macro_rules! forward_lookup {
    ($($inside:ident)::+) => {
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn contains_encoded(&self, key: $crate::EncodedKey<'_>) -> bool {
            $($inside)::+!(self, |filter| $crate::Lookup::contains_encoded(filter, key))
        }
        fn contains_keys(&self, keys: $crate::Keys<'_>, found: &mut [bool]) {
            $($inside)::+!(self, |filter| $crate::Lookup::contains_keys(filter, keys, found));
        }
        fn stats(&self) -> $crate::Stats {
            $($inside)::+!(self, |filter| $crate::Lookup::stats(filter))
        }
        fn key_label(&self) -> Option<&str> {
            $($inside)::+!(self, |filter| $crate::Lookup::key_label(filter))
        }
        fn is_empty(&self) -> bool {
            $($inside)::+!(self, |filter| $crate::Lookup::is_empty(filter))
        }
        #[inline(always)]
        fn hints(&self) -> $crate::engine::Hints {
            $($inside)::+!(self, |filter| $crate::Lookup::hints(filter))
        }
        fn hasher_of_known_digests(&self) -> Option<$crate::KeyHasher> {
            $($inside)::+!(self, |filter| $crate::Lookup::hasher_of_known_digests(filter))
        }
    };
}

macro_rules! pointee {
    ($pointer:expr, |$filter:ident| $body:expr) => {{
        let $filter = &**$pointer;
        $body
    }};
}

macro_rules! forward_through {
    ($($pointer:ty),+) => {$(
        impl<F: Lookup + ?Sized> Lookup for $pointer {
            $crate::forward_lookup!(pointee);
        }

        impl<F: Filter + ?Sized> Filter for $pointer {
            #[inline]
            fn insert_encoded(&mut self, key: EncodedKey<'_>) -> bool {
                F::insert_encoded(self, key)
            }
            fn insert_keys(&mut self, keys: Keys<'_>, new: Option<&mut [bool]>) {
                F::insert_keys(self, keys, new);
            }
            fn clear(&mut self) {
                F::clear(self);
            }
        }

        impl<F: Remove + ?Sized> Remove for $pointer {
            fn remove_encoded(&mut self, key: EncodedKey<'_>) -> bool {
                F::remove_encoded(self, key)
            }
            fn remove_keys(&mut self, keys: Keys<'_>) -> usize {
                F::remove_keys(self, keys)
            }
        }
    )+};
}

forward_through!(&mut F, Box<F>);

/// Gathers the keys into batches, in one small buffer.
fn extend_in_batches(filter: &mut (impl Filter + ?Sized), keys: impl IntoIterator<Item: Key>) {
    const BATCH: usize = 1024;
    let mut batch = Vec::new();
    for key in keys {
        batch.push(key);
        if batch.len() == BATCH {
            filter.insert_batch(&batch);
            batch.clear();
        }
    }
    filter.insert_batch(&batch);
}

macro_rules! extend_objects {
    ($($object:ty),+) => {$(
        impl<K: Key> Extend<K> for $object {
            fn extend<I: IntoIterator<Item = K>>(&mut self, keys: I) {
                extend_in_batches(self, keys);
            }
        }
    )+};
}

// Every filter is `Send` and `Sync`, but an object type that says so is a type of its own.
extend_objects!(dyn Filter + '_, dyn Filter + Send + '_, dyn Filter + Sync + '_);
extend_objects!(dyn Remove + '_, dyn Remove + Send + '_, dyn Remove + Sync + '_);
extend_objects!(dyn Filter + Send + Sync + '_, dyn Remove + Send + Sync + '_);
