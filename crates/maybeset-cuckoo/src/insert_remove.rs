//! Adding and removing keys.
//!
//! An insert is kept in the first of these ways that is open to it:
//!
//! 1. as a fingerprint in one of its two buckets, while the rate allows another;
//! 2. as a count in the overflow, while memory allows;
//! 3. as a fingerprint after all, which costs a little of the rate;
//! 4. by making one of its buckets stuck, which costs much more, and lasts until `clear`.
//!
//! The invariant: a key that has no stuck bucket has one fingerprint or count for each time that it
//! is present. A key that has a stuck bucket needs neither.

use maybeset_core::engine::{Digests, hash_in_chunks};
use maybeset_core::{EncodedKey, Filter, Key, Keys};

use crate::buckets::{Buckets, NARROW, SLOTS, Spot};
use crate::relocate::make_room;
use crate::table::CuckooTable;

impl CuckooTable {
    #[inline(always)]
    fn insert_spot(&mut self, spot: Spot) -> bool {
        let is_new = !self.has(spot);
        self.place(self.layout, spot);
        is_new
    }

    /// `layout` is the filter's own, in a copy that a loop can keep in registers.
    #[inline(always)]
    fn place(&mut self, layout: Buckets, spot: Spot) {
        if self.is_stuck(spot) {
            return;
        }
        if layout.put_if(self.filled < self.slots_within_rate, self.array.as_mut(), spot) {
            self.filled += 1;
        } else {
            self.place_elsewhere(spot.digest, spot.fingerprint, spot.buckets[0], spot.buckets[1]);
        }
    }

    /// It takes a spot's parts in registers, or every insert would copy the whole.
    #[cold]
    fn place_elsewhere(&mut self, digest: u64, fingerprint: u64, first: u64, second: u64) {
        let spot = Spot { digest, fingerprint, buckets: [first, second] };
        if self.overflow.count(digest) > 0 {
            return self.overflow.add(digest, 1);
        }
        let is_within_rate = self.filled < self.slots_within_rate;
        if is_within_rate && self.move_others_aside(spot) {
            return;
        }
        if self.make_room_in_overflow() {
            return self.overflow.add(digest, 1);
        }
        if !is_within_rate && (self.take_free_slot(spot) || self.move_others_aside(spot)) {
            return;
        }
        // The keys whose fingerprints this wipes out all ask this bucket, so they stay present.
        self.layout.stick(self.array.as_mut(), first);
        self.has_stuck = true;
    }

    fn take_free_slot(&mut self, spot: Spot) -> bool {
        let took = self.layout.put_if(self.filled < self.layout.slots(), self.array.as_mut(), spot);
        self.filled += u64::from(took);
        took
    }

    /// Stores the fingerprint of a key whose buckets are both full, if a slot can be freed.
    #[inline(always)]
    fn move_others_aside(&mut self, spot: Spot) -> bool {
        // Past 96%, most searches would be long and in vain.
        let is_crowded = self.filled >= (self.layout.slots() * 24).div_ceil(25);
        let took = !is_crowded && make_room(self.layout, self.array.as_mut(), spot);
        self.filled += u64::from(took);
        took
    }

    /// Whether the overflow can take another digest, after growing if it must.
    fn make_room_in_overflow(&mut self) -> bool {
        let Some(bytes) = self.overflow.larger_size() else { return true };
        if !self.cap_allows_new_overflow(bytes) {
            return false;
        }
        let grew = self.overflow.resize(bytes).is_ok();
        if !grew {
            self.refused_bytes = Some(bytes);
        }
        grew
    }

    /// The old overflow counts too, since it is held until its entries have moved.
    fn cap_allows_new_overflow(&self, bytes: u64) -> bool {
        self.max_memory.is_none_or(|cap| self.memory_bytes() + bytes <= cap)
    }

    #[inline(always)]
    pub(crate) fn remove_spot(&mut self, spot: Spot) -> bool {
        if self.overflow.bytes() > 0 || self.has_stuck {
            return self.remove_after_overload(spot.digest);
        }
        self.remove_fingerprint(spot)
    }

    #[inline(always)]
    fn remove_fingerprint(&mut self, spot: Spot) -> bool {
        let (layout, array) = (self.layout, self.array.as_mut());
        let matches = spot.buckets.map(|bucket| layout.matches(array, bucket, spot.fingerprint));
        // An index, since a branch on which bucket has the key would be mispredicted.
        let chosen = usize::from(matches[0] == 0);
        if matches[chosen] == 0 {
            return false;
        }
        layout.replace(array, spot.buckets[chosen], matches[chosen], spot.fingerprint, 0);
        self.filled = self.filled.saturating_sub(1);
        true
    }

    #[inline(never)]
    fn remove_after_overload(&mut self, digest: u64) -> bool {
        let spot = self.layout.spot(digest);
        // The overflow comes first, since a fingerprint in the buckets may be another key's.
        let was_present =
            self.overflow.take_one(digest) || self.is_stuck(spot) || self.remove_fingerprint(spot);
        if !was_present {
            return false;
        }
        self.shrink_overflow();
        if self.has_stuck {
            for bucket in spot.buckets {
                self.drop_needless_fingerprints(bucket);
            }
        }
        true
    }

    fn shrink_overflow(&mut self) {
        let Some(bytes) = self.overflow.smaller_size() else { return };
        if bytes == 0 || self.cap_allows_new_overflow(bytes) {
            // If the allocator refuses, the larger table still serves.
            let _ = self.overflow.resize(bytes);
        }
    }

    /// Frees the slots of keys whose other bucket is stuck, which are present without them. Left
    /// alone, they would crowd out other keys, and so make more buckets stick.
    fn drop_needless_fingerprints(&mut self, bucket: u64) {
        let (layout, array) = (self.layout, self.array.as_mut());
        if layout.is_stuck(array, bucket) {
            return;
        }
        for slot in 0..SLOTS {
            let fingerprint = layout.get(array, bucket, slot);
            if fingerprint != 0 && layout.is_stuck(array, layout.other(bucket, fingerprint)) {
                layout.empty_slot(array, bucket, slot);
                self.filled = self.filled.saturating_sub(1);
            }
        }
    }

    pub(crate) fn remove_keys(&mut self, keys: Keys<'_>) -> usize {
        let (hasher, mut removed) = (self.hasher, 0);
        let digests = Digests::Lazy(keys, &hasher, self.kernel);
        self.layout.each_spot(self.array.as_ref(), digests, |_, spot| {
            removed += usize::from(self.remove_spot(spot))
        });
        removed
    }

    fn insert_digests(&mut self, digests: Digests<'_>, new: Option<&mut [bool]>) {
        let layout = self.layout;
        self.kernel.run(
            #[inline(always)]
            move || {
                // Apart, so that the commonest loop is compiled for narrow buckets alone.
                if new.is_none() && layout.width <= NARROW {
                    self.place_each(layout, digests);
                } else {
                    self.insert_each(digests, new);
                }
            },
        );
    }

    #[inline(always)]
    fn place_each(&mut self, layout: Buckets, digests: Digests<'_>) {
        layout.each_spot(
            self.array.as_ref(),
            digests,
            #[inline(always)]
            |_, spot| self.place(layout, spot),
        );
    }

    #[inline(always)]
    fn insert_each(&mut self, digests: Digests<'_>, mut new: Option<&mut [bool]>) {
        self.layout.each_spot(
            self.array.as_ref(),
            digests,
            #[inline(always)]
            |at, spot| {
                let is_new = self.insert_spot(spot);
                if let Some(new) = &mut new {
                    new[at] = is_new;
                }
            },
        );
    }
}

impl Filter for CuckooTable {
    #[inline]
    fn insert_encoded(&mut self, key: EncodedKey<'_>) -> bool {
        self.insert_spot(self.layout.spot(self.hasher.hash(key)))
    }

    fn insert_keys(&mut self, keys: Keys<'_>, new: Option<&mut [bool]>) {
        let hasher = self.hasher;
        self.insert_digests(Digests::Lazy(keys, &hasher, self.kernel), new);
    }

    fn clear(&mut self) {
        self.array.as_mut().fill(0);
        self.overflow.clear();
        self.filled = 0;
        self.has_stuck = false;
        self.refused_bytes = None;
    }
}

impl<K: Key> Extend<K> for CuckooTable {
    fn extend<I: IntoIterator<Item = K>>(&mut self, keys: I) {
        hash_in_chunks(self.hasher, keys, |digests| self.insert_digests(digests, None));
    }
}
