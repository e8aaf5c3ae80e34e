//! Adding keys, and the layers that they need.

use maybeset_blocked::layers::{BATCH, any_contains, insert_in_newest};
use maybeset_core::engine::{Digests, Table, hash_in_chunks, require_within, sizing};
use maybeset_core::{EncodedKey, Error, Filter, Key, Keys};

use crate::pending::Pending;
use crate::schedule::shape_for;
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
        self.room = self.room.saturating_sub(is_new.into());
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
        let mut pending = Pending::new();
        let mut answers = [false; BATCH];
        for start in (0..digests.count()).step_by(BATCH) {
            pending.refill(digests, start);
            let answers = &mut answers[..pending.len()];
            self.insert_pending(&mut pending, answers);
            if let Some(new) = &mut new {
                new[start..start + answers.len()].copy_from_slice(answers);
            }
        }
    }

    /// Has the effect of inserting one at a time: only the newest layer changes, and it is handed
    /// no more keys at once than it has room for.
    fn insert_pending(&mut self, pending: &mut Pending, new: &mut [bool]) {
        new.fill(false);
        pending.drop_present_in(&self.layers[..self.layers.len() - 1]);
        while pending.len() > 0 {
            if self.room < pending.len() as u64 {
                pending.drop_present_in(&self.layers[self.layers.len() - 1..]);
            }
            let overfill = self.room == 0 && pending.len() > 0 && !self.grow_or_overfill();
            let limit = if overfill { u64::MAX } else { self.room };
            let (digests, indices) = pending.take(limit.min(pending.len() as u64) as usize);

            let answers = &mut [false; BATCH][..digests.len()];
            let newest = self.layers.len() - 1;
            self.layers[newest].insert_digests(Digests::Ready(digests), Some(answers));
            let mut added = 0;
            for (&index, &is_new) in indices.iter().zip(&*answers) {
                new[usize::from(index)] = is_new;
                added += u64::from(is_new);
            }
            self.room = self.room.saturating_sub(added);
        }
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
