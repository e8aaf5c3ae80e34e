//! Adding and removing keys.

use maybeset_core::engine::{Digests, hash_in_chunks};
use maybeset_core::{EncodedKey, Filter, Key, Keys};

use crate::buckets::{Buckets, NARROW, SLOTS, Spot};
use crate::nest::Nest;
use crate::overflow::Overflow;
use crate::search::make_room;

impl Nest {
    #[inline(always)]
    fn insert_spot(&mut self, spot: Spot) -> bool {
        let is_new = !self.has(spot);
        self.place(self.layout, spot);
        is_new
    }

    /// `layout` is the filter's own, in a copy that a loop can keep in registers.
    #[inline(always)]
    fn place(&mut self, layout: Buckets, spot: Spot) {
        if layout.put(self.array.as_mut(), spot) {
            self.filled = (self.filled + 1).min(layout.count * SLOTS);
        } else {
            self.insert_in_full_buckets(
                spot.digest,
                spot.fingerprint,
                spot.buckets[0],
                spot.buckets[1],
            );
        }
    }

    /// It takes a spot's parts in registers, or every insert would copy the whole.
    #[cold]
    fn insert_in_full_buckets(&mut self, digest: u64, fingerprint: u64, first: u64, second: u64) {
        let spot = Spot { digest, fingerprint, buckets: [first, second] };
        // Past this load, most searches would be long and in vain.
        let is_full = self.filled >= (self.layout.count * SLOTS * 24).div_ceil(25);
        if self.overflow.count(spot.digest) > 0 {
            self.overflow.add(spot.digest, 1);
        } else if self.is_stuck(spot) {
            // It is present for good already.
        } else if !is_full && make_room(self.layout, self.array.as_mut(), spot) {
            self.filled = (self.filled + 1).min(self.layout.count * SLOTS);
        } else if self.overflow.needs().is_none_or(|bytes| self.grow_overflow(bytes)) {
            self.overflow.add(spot.digest, 1);
        } else {
            // The keys whose fingerprints this wipes out all ask this bucket, so they stay present.
            self.layout.stick(self.array.as_mut(), spot.buckets[0]);
            self.has_stuck = true;
        }
    }

    fn grow_overflow(&mut self, bytes: u64) -> bool {
        if self.max_memory.is_some_and(|most| self.layout.bytes() + bytes > most) {
            return false;
        }
        self.overflow.grow(bytes).inspect_err(|_| self.refused_bytes = Some(bytes)).is_ok()
    }

    /// The overflow comes first, since a fingerprint in the buckets may be another key's.
    #[inline(always)]
    pub(crate) fn remove_spot(&mut self, spot: Spot) -> bool {
        if self.overflow.count(spot.digest) > 0 {
            self.overflow.take_one(spot.digest);
            return true;
        } else if self.is_stuck(spot) {
            return true;
        }
        let (layout, array) = (self.layout, self.array.as_mut());
        let matches = spot.buckets.map(|bucket| layout.matches(array, bucket, spot.fingerprint));
        let chosen = usize::from(matches[0] == 0);
        if matches[chosen] != 0 {
            layout.replace(array, spot.buckets[chosen], matches[chosen], spot.fingerprint, 0);
            self.filled = self.filled.saturating_sub(1);
        }
        matches[chosen] != 0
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
        let (layout, array) = (self.layout, core::ptr::from_ref(self.array.as_ref()));
        self.kernel.run(
            #[inline(always)]
            move || match new {
                // Apart, so that this loop is compiled for narrow buckets alone.
                None if layout.width <= NARROW => layout.each_spot(
                    array,
                    digests,
                    #[inline(always)]
                    |_, spot| self.place(layout, spot),
                ),
                mut new => layout.each_spot(
                    array,
                    digests,
                    #[inline(always)]
                    |at, spot| {
                        let is_new = self.insert_spot(spot);
                        if let Some(new) = &mut new {
                            new[at] = is_new;
                        }
                    },
                ),
            },
        );
    }
}

impl Filter for Nest {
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
        match Overflow::zeroed(0) {
            Ok(none) => self.overflow = none,
            Err(_) => self.overflow.array.as_mut().fill(0),
        }
        (self.overflow.used, self.filled, self.has_stuck, self.refused_bytes) = (0, 0, false, None);
    }
}

impl<K: Key> Extend<K> for Nest {
    fn extend<I: IntoIterator<Item = K>>(&mut self, keys: I) {
        hash_in_chunks(self.hasher, keys, |digests| self.insert_digests(digests, None));
    }
}
