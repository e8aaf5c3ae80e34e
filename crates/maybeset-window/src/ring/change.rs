//! Each change to a ring, handed to its policy.

use core::time::Duration;

use maybeset_blocked::layers::BATCH;
use maybeset_core::engine::{Digests, hash_in_chunks, require_within};
use maybeset_core::{EncodedKey, Error, Filter, Key, Keys};

use super::Ring;
use crate::policy::Policy;
use crate::policy::bounded::Bounded;
use crate::policy::by_count::ByCount;
use crate::policy::equal_layers::{self, EqualLayers};

impl Ring {
    pub(crate) fn advance_to(&mut self, now: Duration) {
        match &mut self.policy {
            Policy::ByCount(_) => {}
            Policy::Bounded(policy) => policy.advance_to(&mut self.layers, now),
            Policy::Growing(policy) => policy.advance_to(&mut self.layers, now),
        }
    }

    pub(crate) fn limit_memory(&mut self, bytes: u64) -> Result<(), Error> {
        let layer_bytes = self.layers[0].shape().bytes();
        match &mut self.policy {
            Policy::ByCount(_) => require_within(Some(bytes), layer_bytes * ByCount::MOST_LAYERS),
            Policy::Bounded(_) => require_within(Some(bytes), layer_bytes * Bounded::MOST_LAYERS),
            Policy::Growing(policy) => policy.set_max_memory(bytes),
        }
    }

    fn insert_digests(&mut self, digests: Digests<'_>, mut new: Option<&mut [bool]>) {
        let (layers, mut buffer) = (&mut self.layers, [0; BATCH]);
        for start in (0..digests.count()).step_by(BATCH) {
            let count = digests.fill(start, &mut buffer);
            let batch = &buffer[..count];
            let new = new.as_mut().map(|new| &mut new[start..start + count]);
            match &mut self.policy {
                Policy::ByCount(policy) => equal_layers::insert_batch(policy, layers, batch, new),
                Policy::Bounded(policy) => equal_layers::insert_batch(policy, layers, batch, new),
                Policy::Growing(policy) => policy.insert_batch(layers, batch, new),
            }
        }
    }
}

impl Filter for Ring {
    #[inline]
    fn insert_encoded(&mut self, key: EncodedKey<'_>) -> bool {
        let digest = self.layers[0].hasher().hash(key);
        match &mut self.policy {
            Policy::ByCount(policy) => equal_layers::insert(policy, &mut self.layers, digest),
            Policy::Bounded(policy) => equal_layers::insert(policy, &mut self.layers, digest),
            Policy::Growing(policy) => policy.insert(&mut self.layers, digest),
        }
    }

    fn insert_keys(&mut self, keys: Keys<'_>, new: Option<&mut [bool]>) {
        let (hasher, kernel) = (*self.layers[0].hasher(), self.layers[0].kernel());
        self.insert_digests(Digests::Lazy(keys, &hasher, kernel), new);
    }

    fn clear(&mut self) {
        match &mut self.policy {
            Policy::ByCount(policy) => policy.clear(&mut self.layers),
            Policy::Bounded(policy) => policy.clear(&mut self.layers),
            Policy::Growing(policy) => policy.clear(&mut self.layers),
        }
    }
}

impl<K: Key> Extend<K> for Ring {
    fn extend<I: IntoIterator<Item = K>>(&mut self, keys: I) {
        hash_in_chunks(*self.layers[0].hasher(), keys, |digests| {
            self.insert_digests(digests, None)
        });
    }
}
