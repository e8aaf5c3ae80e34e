//! The finished array, and how it is read.

use core::fmt;

use maybeset_core::engine::packed::{ones, read};
use maybeset_core::engine::{Digests, Hints, Label, Positions, Target, each_prefetched, prefetch};
use maybeset_core::{EncodedKey, Kernel, Key, KeyHasher, Keys, Lookup, Stats};

use crate::geometry::Geometry;

/// A static filter or map over an array of type `B`.
#[derive(Clone)]
pub struct Fuse<B, const IS_MAP: bool> {
    pub(crate) geometry: Geometry,
    pub(crate) array: B,
    pub(crate) keys: u64,
    pub(crate) target: Option<Target>,
    pub(crate) hasher: KeyHasher,
    pub(crate) kernel: Kernel,
    pub(crate) label: Label,
}

/// What a `StaticFilter` wraps.
pub type FuseFilter<B> = Fuse<B, false>;
/// What a `StaticMap` wraps.
pub type FuseMap<B> = Fuse<B, true>;

/// The first bits of a key's cells, and what they must XOR to.
#[derive(Clone, Copy, Default)]
struct Spot {
    starts: [u64; 4],
    fingerprint: u64,
}

#[inline(always)]
fn spot(geometry: Geometry, digest: u64) -> Spot {
    let hash = digest.wrapping_mul(geometry.multiplier);
    let ([a, b, c, d], width) = (geometry.cells_of(hash), u64::from(geometry.width()));
    Spot {
        starts: [a * width, b * width, c * width, d * width],
        fingerprint: geometry.fingerprint(hash),
    }
}

#[inline(always)]
pub fn xor_at(array: &[u8], [a, b, c, d]: [u64; 4], skip: u64) -> u64 {
    read(array, a + skip) ^ read(array, b + skip) ^ read(array, c + skip) ^ read(array, d + skip)
}

/// In two halves, since one load does not give 64 bits at every offset.
#[inline(always)]
pub fn value_in(geometry: Geometry, array: &[u8], starts: [u64; 4]) -> u64 {
    let skip = u64::from(geometry.fingerprint_bits);
    (xor_at(array, starts, skip) & ones(32) | xor_at(array, starts, skip + 32) << 32)
        & ones(geometry.value_bits)
}

#[inline(always)]
fn matches(geometry: Geometry, array: &[u8], spot: Spot) -> bool {
    xor_at(array, spot.starts, 0) & ones(geometry.fingerprint_bits) == spot.fingerprint
}

/// Visits each key's spot in order, some time after its cells were prefetched.
#[inline(always)]
fn each_spot(
    geometry: Geometry,
    array: &[u8],
    digests: Digests<'_>,
    visit: impl FnMut(usize, Spot),
) {
    let fetch = |spot: Spot| {
        for start in spot.starts {
            prefetch(array.as_ptr().wrapping_add((start / 8) as usize));
        }
    };
    each_prefetched(
        array.len(),
        digests,
        #[inline(always)]
        |digest| spot(geometry, digest),
        fetch,
        visit,
    );
}

#[inline(never)]
fn test_batch(
    geometry: Geometry,
    kernel: Kernel,
    array: &[u8],
    digests: Digests<'_>,
    found: &mut [bool],
) {
    kernel.run(
        #[inline(always)]
        move || {
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            if crate::avx2::test_batch(geometry, kernel, array, digests, found) {
                return;
            }
            each_spot(
                geometry,
                array,
                digests,
                #[inline(always)]
                |at, spot| found[at] = matches(geometry, array, spot),
            );
        },
    );
}

impl<B: AsRef<[u8]>, const IS_MAP: bool> Fuse<B, IS_MAP> {
    pub(crate) const NAME: &str = if IS_MAP { "static-map" } else { "static" };

    #[inline(always)]
    fn value(&self, spot: Spot) -> Option<u64> {
        let (geometry, array) = (self.geometry, self.array.as_ref());
        (self.keys > 0 && matches(geometry, array, spot))
            .then(|| value_in(geometry, array, spot.starts))
    }

    /// As `StaticMap::get`.
    #[inline]
    pub fn get(&self, key: impl Key) -> Option<u64> {
        self.value(spot(self.geometry, self.hasher.hash(key)))
    }

    #[track_caller]
    #[doc(hidden)]
    pub fn get_batch<K: Key>(&self, keys: &[K], values: &mut [Option<u64>]) {
        assert_eq!(keys.len(), values.len(), "a batch needs exactly one answer slot per key");
        let digests = Digests::Lazy(Keys::new(&keys), &self.hasher, self.kernel);
        each_spot(self.geometry, self.array.as_ref(), digests, |at, spot| {
            values[at] = self.value(spot)
        });
    }
}

impl<B: AsRef<[u8]> + Send + Sync, const IS_MAP: bool> Lookup for Fuse<B, IS_MAP> {
    #[inline(always)]
    fn contains_encoded(&self, key: EncodedKey<'_>) -> bool {
        self.keys > 0
            && matches(
                self.geometry,
                self.array.as_ref(),
                spot(self.geometry, self.hasher.hash(key)),
            )
    }

    fn contains_keys(&self, keys: Keys<'_>, found: &mut [bool]) {
        if self.keys == 0 {
            return found.fill(false);
        }
        let digests = Digests::Lazy(keys, &self.hasher, self.kernel);
        test_batch(self.geometry, self.kernel, self.array.as_ref(), digests, found);
    }

    /// Each key has a cell of its own, so those count as set.
    fn stats(&self) -> Stats {
        let mut stats = Stats::from_fill(Self::NAME, self.geometry.cells, 4, self.keys);
        stats.memory_bytes = self.geometry.bytes();
        stats.positions = Positions::Cells;
        stats.set_exact_len(self.keys);
        stats.current_fp_rate = if self.keys == 0 {
            0.0
        } else {
            libm::exp2(-f64::from(self.geometry.fingerprint_bits))
        };
        stats.hasher = Some(self.hasher);
        stats.key_label = self.label.get().map(Into::into);
        if let Some(Target { capacity, fp_rate }) = self.target {
            stats = stats.with_target(capacity, fp_rate);
            stats.meets_target = stats.current_fp_rate <= fp_rate;
            stats.set_room(None);
        }
        stats
    }

    fn key_label(&self) -> Option<&str> {
        self.label.get()
    }

    #[inline(always)]
    fn hints(&self) -> Hints {
        Hints::ours(self.array.as_ref().len(), true)
    }
}

impl<B: PartialEq, const IS_MAP: bool> PartialEq for Fuse<B, IS_MAP> {
    fn eq(&self, other: &Self) -> bool {
        let settings = |it: &Self| (it.geometry, it.keys, it.target, it.hasher, it.label);
        settings(self) == settings(other) && self.array == other.array
    }
}

impl<B, const IS_MAP: bool> fmt::Debug for Fuse<B, IS_MAP> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map()
            .entry(&"keys", &self.keys)
            .entry(&"geometry", &self.geometry)
            .entry(&"hasher", &self.hasher)
            .finish()
    }
}
