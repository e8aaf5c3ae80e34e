use crate::{Filter, Key, Keys, Lookup, Remove};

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
    #[track_caller]
    fn contains_batch<K: Key>(&self, keys: &[K], found: &mut [bool]) {
        assert_one_answer_per_key(keys, found);
        self.contains_keys(Keys::new(&keys), found);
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
    fn insert_batch<K: Key>(&mut self, keys: &[K])
    where
        Self: Filter,
    {
        self.insert_keys(Keys::new(&keys), None);
    }

    /// Adds all of `keys`, and sets `new[i]` to what [`insert`](Self::insert) would have returned
    /// for `keys[i]`. Of a key repeated within the batch, only the first can be new.
    ///
    /// # Panics
    /// If the slices differ in length.
    #[track_caller]
    fn insert_batch_report<K: Key>(&mut self, keys: &[K], new: &mut [bool])
    where
        Self: Filter,
    {
        assert_one_answer_per_key(keys, new);
        self.insert_keys(Keys::new(&keys), Some(new));
    }

    /// Undoes one insert of `key`. If it tests absent, changes nothing and returns `false`.
    ///
    /// **Remove only keys that were inserted.** A false positive cannot be told from a real key,
    /// and removing one can make other keys test absent.
    #[inline]
    fn remove(&mut self, key: impl Key) -> bool
    where
        Self: Remove,
    {
        key.encode(|key| self.remove_encoded(key))
    }
}

impl<F: Lookup + ?Sized> FilterExt for F {}

/// A slot left unanswered would read as "absent", so a mismatch must not pass quietly.
#[track_caller]
pub(crate) fn assert_one_answer_per_key<K>(keys: &[K], answers: &[bool]) {
    assert_eq!(keys.len(), answers.len(), "a batch needs exactly one answer slot per key");
}
