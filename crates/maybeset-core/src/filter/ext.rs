use super::{Filter, Lookup, Remove, lookahead};
use crate::key::{Key, Keys};

/// The everyday methods of every filter, view and trait object. They take any [`Key`].
pub trait FilterExt: Lookup {
    /// Whether `key` may be present. `false` is certain; `true` is wrong at the filter's rate.
    #[inline(always)]
    fn contains(&self, key: impl Key) -> bool {
        key.encode(
            #[inline(always)]
            |key| self.contains_encoded(key),
        )
    }

    /// Sets `found[i]` to whether `keys[i]` may be present. This is several times faster than a
    /// loop, because the memory reads overlap.
    ///
    /// # Panics
    /// If the slices differ in length.
    #[inline]
    #[track_caller]
    fn contains_batch<K: Key>(&self, keys: &[K], found: &mut [bool]) {
        assert_one_answer_per_key(keys, found);
        if keys.len() >= self.hints().loop_below {
            return self.contains_keys(Keys::new(&keys), found);
        }
        for (found, key) in found.iter_mut().zip(keys) {
            *found = self.contains(key);
        }
    }

    /// The keys that may be present, in order, at the speed of a batch.
    ///
    /// It is lazy, but **reads up to 1,024 keys ahead**. On a channel it waits for them, so use
    /// `filter` there if each key must be answered at once.
    fn keep_present<I>(&self, keys: I) -> impl Iterator<Item = I::Item>
    where
        I: IntoIterator<Item: Key>,
    {
        lookahead::answered(self, keys.into_iter(), true)
    }

    /// The keys that are certainly absent. It reads ahead as [`keep_present`](Self::keep_present)
    /// does.
    fn keep_absent<I>(&self, keys: I) -> impl Iterator<Item = I::Item>
    where
        I: IntoIterator<Item: Key>,
    {
        lookahead::answered(self, keys.into_iter(), false)
    }

    /// The keys that are certainly new. Each is inserted as it is yielded, and no other is, so
    /// stopping early marks nothing that you have not seen.
    ///
    /// It reads ahead as [`keep_present`](Self::keep_present) does. Keys that were read and not
    /// yielded are dropped with it.
    fn keep_new<I>(&mut self, keys: I) -> impl Iterator<Item = I::Item>
    where
        Self: Filter,
        I: IntoIterator<Item: Key>,
    {
        lookahead::new(self, keys.into_iter())
    }

    /// Adds `key`. Returns `true` if it was certainly new, and `false` if it already tested present.
    #[inline(always)]
    fn insert(&mut self, key: impl Key) -> bool
    where
        Self: Filter,
    {
        key.encode(
            #[inline(always)]
            |key| self.insert_encoded(key),
        )
    }

    /// Adds all of `keys`, faster than a loop and with the same result.
    #[inline]
    fn insert_batch<K: Key>(&mut self, keys: &[K])
    where
        Self: Filter,
    {
        if keys.len() >= self.hints().loop_below {
            return self.insert_keys(Keys::new(&keys), None);
        }
        for key in keys {
            self.insert(key);
        }
    }

    /// Adds all of `keys`, and sets `new[i]` to what [`insert`](Self::insert) would have returned
    /// for `keys[i]`. Of a key repeated within the batch, only the first can be new.
    ///
    /// # Panics
    /// If the slices differ in length.
    #[inline]
    #[track_caller]
    fn insert_batch_report<K: Key>(&mut self, keys: &[K], new: &mut [bool])
    where
        Self: Filter,
    {
        assert_one_answer_per_key(keys, new);
        if keys.len() >= self.hints().loop_below {
            return self.insert_keys(Keys::new(&keys), Some(new));
        }
        for (new, key) in new.iter_mut().zip(keys) {
            *new = self.insert(key);
        }
    }

    /// Undoes one insert of `key`. If it tests absent, changes nothing and returns `false`.
    ///
    /// **Remove only keys that were inserted.** A false positive cannot be told from a real key,
    /// and removing one can make other keys test absent.
    ///
    /// For that reason, **never guard an insert** with `if !filter.contains(key)`: it skips the false
    /// positives, and their removal later loses other keys. Let the real store say what is new:
    ///
    /// ```
    /// use std::collections::HashMap;
    /// use maybeset::prelude::*;
    ///
    /// let mut cache = HashMap::new();
    /// let mut cached = CuckooFilter::new(1_000, 0.01)?;
    /// if cache.insert("apple", 3).is_none() {
    ///     cached.insert("apple");
    /// }
    /// if cache.remove("apple").is_some() {
    ///     cached.remove("apple");
    /// }
    /// # Ok::<(), maybeset::Error>(())
    /// ```
    #[inline]
    fn remove(&mut self, key: impl Key) -> bool
    where
        Self: Remove,
    {
        key.encode(|key| self.remove_encoded(key))
    }

    /// [`remove`](Self::remove)s each of `keys`, faster than a loop and with the same result.
    /// Returns how many of them tested present.
    fn remove_batch<K: Key>(&mut self, keys: &[K]) -> usize
    where
        Self: Remove,
    {
        self.remove_keys(Keys::new(&keys))
    }
}

impl<F: Lookup + ?Sized> FilterExt for F {}

/// A slot left unanswered would read as "absent", so a mismatch must not pass quietly.
#[inline(always)]
#[track_caller]
pub(crate) fn assert_one_answer_per_key<K>(keys: &[K], answers: &[bool]) {
    assert_eq!(keys.len(), answers.len(), "a batch needs exactly one answer slot per key");
}
