//! Adding keys, and forgetting them a layer at a time.

use core::time::Duration;

use maybeset_blocked::layers::{BATCH, any_contains, any_contains_batch, insert_in_newest};
use maybeset_core::engine::{Digests, hash_in_chunks};
use maybeset_core::{Build, EncodedKey, Filter, Key, Keys};

use crate::ring::{MOST_EARLY, QUARTERS, Ring, quota};

impl Ring {
    pub(crate) fn advance_to(&mut self, now: Duration) {
        let Some(clock) = self.clock.as_mut().filter(|clock| now > clock.now) else { return };
        let quarter = |time: Duration| time.as_nanos() * 4 / clock.ttl.as_nanos();
        let passed = (quarter(now) - quarter(clock.now)).min(QUARTERS as u128) as u8;
        clock.now = now;
        if passed == 0 {
            return;
        }
        clock.ages.iter_mut().for_each(|age| *age += passed);
        let expired = clock.ages.iter().filter(|&&age| usize::from(age) >= QUARTERS).count();
        if expired == self.layers.len() {
            return self.empty_the_layers();
        }
        clock.ages.drain(..expired);
        self.layers.drain(..expired);
        self.room = 0;
    }

    fn empty_the_layers(&mut self) {
        if let Some(clock) = &mut self.clock {
            clock.ages = [0].into();
            self.layers.truncate(1);
        }
        self.layers.iter_mut().for_each(Filter::clear);
        (self.room, self.phase) = (quota(self.target.capacity, 0), 0);
    }

    /// Whether the newest layer is full, and this quarter has had all the layers that it may.
    fn must_overfill(&self) -> bool {
        self.clock.as_ref().is_some_and(|clock| {
            let early = clock.ages.windows(2).filter(|pair| pair[0] == pair[1]).count();
            self.room == 0
                && clock.ages.last() == Some(&0)
                && (early >= MOST_EARLY || self.was_refused)
        })
    }

    #[cold]
    fn open_layer(&mut self) {
        if self.must_overfill() {
            return;
        }
        let Some(clock) = &mut self.clock else {
            while self.room == 0 {
                self.layers[0].clear();
                self.layers.rotate_left(1);
                self.phase = (self.phase + 1) % 4;
                self.room = quota(self.target.capacity, self.phase);
            }
            return;
        };
        match self.layers[0].empty_like() {
            Ok(layer) => {
                self.layers.push(layer);
                self.room = quota(self.target.capacity, 0);
            }
            // The newest layer then lasts as long as the keys that it is about to get.
            Err(_) => self.was_refused = clock.ages.pop().is_some(),
        }
        clock.ages.push(0);
    }

    #[inline]
    fn insert_digest(&mut self, digest: u64) -> bool {
        // The answer is from before a layer is dropped to make room.
        let was_present = self.room == 0 && any_contains(&self.layers, digest);
        if self.room == 0 {
            self.open_layer();
        }
        let (changed, is_old) = insert_in_newest::<true>(&mut self.layers, digest);
        self.room = self.room.saturating_sub((changed || self.clock.is_none()).into());
        changed && !is_old && !was_present
    }

    /// Has the effect of inserting one at a time, since a layer is handed no more than its room.
    fn insert_digests(&mut self, digests: Digests<'_>, mut new: Option<&mut [bool]>) {
        const WORTH_A_BATCH: usize = 8;
        let (mut buffer, mut changed) = ([0; BATCH], [false; BATCH]);
        for start in (0..digests.count()).step_by(BATCH) {
            let (count, mut done) = (digests.fill(start, &mut buffer), 0);
            while done < count {
                let room = if self.must_overfill() { u64::MAX } else { self.room };
                let len = room.min((count - done) as u64) as usize;
                let new = new.as_mut().map(|new| &mut new[start + done..start + done + len.max(1)]);
                if len < WORTH_A_BATCH {
                    let is_new = self.insert_digest(buffer[done]);
                    new.into_iter().for_each(|new| new[0] = is_new);
                    done += 1;
                } else {
                    self.insert_within_room(&buffer[done..done + len], &mut changed[..len], new);
                    done += len;
                }
            }
        }
    }

    fn insert_within_room(
        &mut self,
        digests: &[u64],
        changed: &mut [bool],
        new: Option<&mut [bool]>,
    ) {
        let Some((newest, older)) = self.layers.split_last_mut() else { return };
        let needs_changes = new.is_some() || self.clock.is_some();
        newest.insert_digests(Digests::Ready(digests), needs_changes.then_some(changed));
        let counted = changed.iter().filter(|&&changed| changed || self.clock.is_none()).count();
        self.room = self.room.saturating_sub(counted as u64);
        if let Some(new) = new {
            any_contains_batch(older, digests, new);
            new.iter_mut().zip(changed).for_each(|(is_old, changed)| *is_old = !*is_old & *changed);
        }
    }
}

impl Filter for Ring {
    #[inline]
    fn insert_encoded(&mut self, key: EncodedKey<'_>) -> bool {
        self.insert_digest(self.layers[0].hasher().hash(key))
    }

    fn insert_keys(&mut self, keys: Keys<'_>, new: Option<&mut [bool]>) {
        let (hasher, kernel) = (*self.layers[0].hasher(), self.layers[0].kernel());
        self.insert_digests(Digests::Lazy(keys, &hasher, kernel), new);
    }

    fn clear(&mut self) {
        self.empty_the_layers();
        self.was_refused = false;
    }
}

impl<K: Key> Extend<K> for Ring {
    fn extend<I: IntoIterator<Item = K>>(&mut self, keys: I) {
        hash_in_chunks(*self.layers[0].hasher(), keys, |digests| {
            self.insert_digests(digests, None)
        });
    }
}
