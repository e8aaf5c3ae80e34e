//! Adding keys, and the layers that they need.

use maybeset_blocked::Blocked;
use maybeset_blocked::growth::{self, Growth, shape_for};
use maybeset_blocked::layers::{BATCH, any_contains, insert_in_newest};
use maybeset_core::engine::{Digests, Table, hash_in_chunks, require_within, sizing};
use maybeset_core::{EncodedKey, Error, Filter, Key, Keys};

use crate::stack::Stack;

impl Stack {
    /// Adds the next layer, or changes nothing.
    #[cold]
    fn grow(&mut self) -> Result<(), Error> {
        let target = self.schedule.layer(self.layers.len());
        let shape = match self.next_shape {
            Some(shape) => shape,
            None => *self.next_shape.insert(shape_for(target)?),
        };
        require_within(self.schedule.max_memory, self.memory_bytes() + shape.bytes())?;
        let layer = Table::zeroed(shape, Some(target), *self.hasher(), self.layers[0].kernel())?;
        self.layers.push(layer);
        (self.room, self.next_shape) = (target.capacity, None);
        Ok(())
    }

    /// Returns whether it grew. If not, keys overfill the newest layer, which the stats report.
    #[cold]
    fn grow_or_overfill(&mut self) -> bool {
        let outcome = self.grow();
        if let Err(Error::OutOfMemory { bytes, .. }) = outcome {
            self.refused_bytes = Some(bytes);
        }
        outcome.is_ok()
    }

    #[inline]
    fn insert_without_growing(&mut self, digest: u64) -> bool {
        let (is_new, _) = insert_in_newest::<false>(&mut self.layers, digest);
        self.count_added(is_new.into());
        is_new
    }

    /// A layer is added only for a key that needs it, so that replays never cause growth.
    #[inline]
    fn must_grow_for(&self, digest: u64) -> bool {
        self.room == 0 && !any_contains(&self.layers, digest)
    }

    pub(crate) fn try_insert_digest(&mut self, digest: u64) -> Result<bool, Error> {
        if self.must_grow_for(digest) {
            sizing::check_target(self.schedule.layer(self.layers.len()))?;
            self.grow()?;
        }
        Ok(self.insert_without_growing(digest))
    }

    fn insert_digests(&mut self, digests: Digests<'_>, mut new: Option<&mut [bool]>) {
        let (mut buffer, mut answers) = ([0; BATCH], [false; BATCH]);
        for start in (0..digests.count()).step_by(BATCH) {
            let count = digests.fill(start, &mut buffer);
            growth::insert_batch(self, &buffer[..count], &mut answers[..count]);
            if let Some(new) = &mut new {
                new[start..start + count].copy_from_slice(&answers[..count]);
            }
        }
    }
}

impl Growth for Stack {
    fn layers(&mut self) -> &mut [Table<Blocked>] {
        &mut self.layers
    }

    fn room(&self) -> u64 {
        self.room
    }

    #[inline]
    fn count_added(&mut self, keys: u64) {
        self.room = self.room.saturating_sub(keys);
    }

    fn make_room(&mut self) -> u64 {
        if self.grow_or_overfill() { self.room } else { u64::MAX }
    }
}

impl Filter for Stack {
    #[inline]
    fn insert_encoded(&mut self, key: EncodedKey<'_>) -> bool {
        let digest = self.hasher().hash(key);
        if self.must_grow_for(digest) {
            self.grow_or_overfill();
        }
        self.insert_without_growing(digest)
    }

    fn insert_keys(&mut self, keys: Keys<'_>, new: Option<&mut [bool]>) {
        let (hasher, kernel) = (*self.hasher(), self.layers[0].kernel());
        self.insert_digests(Digests::Lazy(keys, &hasher, kernel), new);
    }

    fn clear(&mut self) {
        self.layers.truncate(1);
        self.layers[0].clear();
        (self.room, self.next_shape) = (self.schedule.target.capacity, None);
        self.refused_bytes = None;
    }
}

impl<K: Key> Extend<K> for Stack {
    fn extend<I: IntoIterator<Item = K>>(&mut self, keys: I) {
        hash_in_chunks(*self.hasher(), keys, |digests| self.insert_digests(digests, None));
    }
}
