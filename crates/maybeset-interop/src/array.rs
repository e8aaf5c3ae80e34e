//! Inserts and lookups on an array that is kept as it is on the wire.

use core::fmt;

use maybeset_core::engine::crowding::{FirstProbe, allow_for_crowding};
use maybeset_core::engine::{AlignedBytes, Hints, Shape, Target, prefetch, words};
use maybeset_core::{EncodedKey, Filter, Key, Keys, Lookup, Stats};

use crate::header::Header;
use crate::keys::Ambiguous;
use crate::positions::{self, Hash};
use crate::{Format, KeyEncoding, parquet, uneven};

/// Keys that are hashed and prefetched before the first of them is used.
const CHUNK: usize = 64;

#[derive(Clone)]
pub struct Array<B> {
    pub header: Header,
    pub keys: KeyEncoding,
    /// Known only to the process that sized the filter.
    pub target: Option<Target>,
    pub bytes: B,
}

/// A hashed key.
type Probe = (Hash, Option<Ambiguous>);

impl<B: AsRef<[u8]>> Array<B> {
    #[inline]
    fn probe(&self, key: EncodedKey<'_>) -> Probe {
        let format = self.header.format;
        let hash = self.keys.with_bytes(format, key, |bytes| positions::hash(format, bytes));
        (hash, self.keys.ambiguity(key))
    }

    #[inline]
    fn test_hash(&self, hash: Hash) -> bool {
        let bytes = self.bytes.as_ref();
        match self.header.format {
            Format::Parquet => parquet::test(bytes, hash.start),
            _ => positions::bits(self.header, hash).all(|(byte, mask)| bytes[byte] & mask != 0),
        }
    }

    #[inline]
    fn test(&self, (hash, ambiguity): Probe) -> bool {
        let test_zero = |zero: &f64| self.test_hash(zero.encode(|zero| self.probe(zero).0));
        match ambiguity {
            None => self.test_hash(hash),
            Some(Ambiguous::Zero) => [0.0, -0.0].iter().any(test_zero),
            // Any of millions of bit patterns may have been inserted.
            Some(Ambiguous::NotANumber) => true,
        }
    }

    /// The stats of an array of this one's shape.
    pub fn measure(&self, mut words: impl Iterator<Item = u64>) -> Stats {
        let Header { format, hashes, bytes } = self.header;
        let (mut bits, mut bits_set, mut keys, mut one_probe) = (0, 0, 0.0, 0.0);
        for region in uneven::regions(self.header) {
            let words = words.by_ref().take(region.words.len());
            let set = words.map(|word| u64::from(word.count_ones())).sum();
            let part = Stats::from_fill(format.name(), region.bits(), hashes, set);
            (bits, bits_set) = (bits + part.bits, bits_set + set);
            keys += part.estimated_len;
            one_probe += region.chance * part.fill_ratio;
        }
        let mut stats = Stats::from_fill(format.name(), bits, hashes, bits_set);
        stats.memory_bytes = bytes;
        stats.estimated_len = keys;
        stats.current_fp_rate = libm::pow(one_probe, hashes.into());
        stats
    }

    /// Hashes up to [`CHUNK`] keys from `start` on, and prefetches the first `bits` of each.
    fn prepare(
        &self,
        keys: Keys<'_>,
        start: usize,
        bits: usize,
    ) -> impl Iterator<Item = Probe> + use<B> {
        let fetch = |byte: usize| prefetch(self.bytes.as_ref().as_ptr().wrapping_add(byte));
        let mut probes = [Probe::default(); CHUNK];
        let end = keys.len().min(start + CHUNK);
        keys.for_each(start..end, |index, key| {
            let (hash, ambiguity) = self.probe(key);
            probes[index - start] = (hash, ambiguity);
            match self.header.format {
                Format::Parquet => fetch(parquet::block_start(hash.start, self.header.bytes)),
                _ => {
                    positions::bits(self.header, hash).take(bits).for_each(|(byte, _)| fetch(byte))
                }
            }
        });
        probes.into_iter().take(end - start)
    }
}

impl<B: AsRef<[u8]> + Send + Sync> Lookup for Array<B> {
    fn contains_encoded(&self, key: EncodedKey<'_>) -> bool {
        self.test(self.probe(key))
    }

    fn contains_keys(&self, keys: Keys<'_>, found: &mut [bool]) {
        for (chunk, found) in found.chunks_mut(CHUNK).enumerate() {
            // Most absent keys fail within four bits.
            for (found, probe) in found.iter_mut().zip(self.prepare(keys, chunk * CHUNK, 4)) {
                *found = self.test(probe);
            }
        }
    }

    fn stats(&self) -> Stats {
        let bytes = self.bytes.as_ref();
        let mut stats = self.measure(words(bytes));
        if self.header.format == Format::Parquet {
            stats.current_fp_rate = parquet::current_fp_rate(bytes);
        }
        if let Some(Target { capacity, fp_rate }) = self.target {
            stats = stats.with_target(capacity, fp_rate);
            if uneven::spoils_the_rate(self.header, capacity) {
                // The fill would look usual, so only the rate itself can tell.
                stats.raise_rate_to(stats.current_fp_rate);
            }
        }
        if self.header.format == Format::Parquet {
            let shape = Shape { bits: stats.bits, hashes: stats.hashes, counter_bits: 1 };
            let only_probe = FirstProbe { positions: shape.bits, hashes: shape.hashes };
            allow_for_crowding(&mut stats, shape, only_probe, words(bytes));
        }
        stats
    }

    fn is_empty(&self) -> bool {
        match self.header.format {
            Format::Parquet => parquet::is_empty(self.bytes.as_ref()),
            _ => words(self.bytes.as_ref()).all(|word| word == 0),
        }
    }

    #[inline(always)]
    fn hints(&self) -> Hints {
        Hints::ours(self.bytes.as_ref().len(), true)
    }
}

impl Array<AlignedBytes> {
    #[inline]
    fn mark(&mut self, probe @ (hash, ambiguity): Probe) -> bool {
        let present_as_another = ambiguity.is_some() && self.test(probe);
        let bytes = self.bytes.as_mut();
        let mut changed = false;
        if self.header.format == Format::Parquet {
            changed = parquet::mark(bytes, hash.start);
        } else {
            for (byte, mask) in positions::bits(self.header, hash) {
                changed |= bytes[byte] & mask == 0;
                bytes[byte] |= mask;
            }
        }
        changed && !present_as_another
    }
}

impl Filter for Array<AlignedBytes> {
    fn insert_encoded(&mut self, key: EncodedKey<'_>) -> bool {
        self.mark(self.probe(key))
    }

    fn insert_keys(&mut self, keys: Keys<'_>, mut new: Option<&mut [bool]>) {
        for start in (0..keys.len()).step_by(CHUNK) {
            for (probe, index) in self.prepare(keys, start, 16).zip(start..) {
                let is_new = self.mark(probe);
                if let Some(new) = &mut new {
                    new[index] = is_new;
                }
            }
        }
    }

    fn clear(&mut self) {
        self.bytes.as_mut().fill(0);
    }
}

/// The target is left out, since no format stores it.
impl<B: PartialEq> PartialEq for Array<B> {
    fn eq(&self, other: &Self) -> bool {
        (self.header, self.keys) == (other.header, other.keys) && self.bytes == other.bytes
    }
}

impl<B> fmt::Debug for Array<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entry(&"header", &self.header).entry(&"keys", &self.keys).finish()
    }
}
