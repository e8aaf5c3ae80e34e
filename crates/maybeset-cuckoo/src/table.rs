//! The buckets and their overflow, and how they are made and read.

use core::fmt;

use maybeset_core::engine::{
    AlignedBytes, Digests, Hints, Label, Positions, Shape, Target, settings, sizing,
};
use maybeset_core::{
    Build, Config, EncodedKey, Error, Kernel, KeyHasher, Keys, Lookup, Plan, Stats,
};

use crate::buckets::{Buckets, Spot};
use crate::census::Census;
use crate::overflow::Overflow;
use crate::sizing::{planned_bytes, resolve, slots_within_rate};

pub const NAME: &str = "cuckoo";

/// A cuckoo filter over arrays of type `B`.
#[derive(Clone)]
pub struct CuckooTable<B = AlignedBytes> {
    pub(crate) layout: Buckets,
    pub(crate) array: B,
    pub(crate) overflow: Overflow<B>,
    /// Slots that are not empty.
    pub(crate) filled: u64,
    /// How many slots can be filled before the rate would pass its target.
    pub(crate) slots_within_rate: u64,
    pub(crate) has_stuck: bool,
    pub(crate) target: Option<Target>,
    pub(crate) max_memory: Option<u64>,
    pub(crate) hasher: KeyHasher,
    pub(crate) kernel: Kernel,
    pub(crate) label: Label,
    /// The size of an overflow that the allocator has refused.
    pub(crate) refused_bytes: Option<u64>,
}

impl<B: AsRef<[u8]>> CuckooTable<B> {
    pub(crate) fn memory_bytes(&self) -> u64 {
        self.layout.bytes() + self.overflow.bytes()
    }

    #[inline(always)]
    pub(crate) fn is_stuck(&self, spot: Spot) -> bool {
        self.has_stuck
            && spot.buckets.iter().any(|&bucket| self.layout.is_stuck(self.array.as_ref(), bucket))
    }

    #[inline(always)]
    pub(crate) fn has(&self, spot: Spot) -> bool {
        let in_buckets = self.layout.holds(self.array.as_ref(), spot);
        // The usual answer is returned as it is, with no branch on it to mispredict.
        if !self.overflow.may_have_keys() && !self.has_stuck {
            return in_buckets;
        }
        in_buckets || self.has_elsewhere(spot)
    }

    #[inline(never)]
    fn has_elsewhere(&self, spot: Spot) -> bool {
        self.overflow.count(spot.digest) > 0 || self.is_stuck(spot)
    }

    pub(crate) fn count(&self, digest: u64) -> u64 {
        let spot @ Spot { fingerprint, buckets: [first, second], .. } = self.layout.spot(digest);
        let copies = |bucket| {
            u64::from(self.layout.matches(self.array.as_ref(), bucket, fingerprint).count_ones())
        };
        let in_buckets = copies(first) + if second == first { 0 } else { copies(second) };
        if self.is_stuck(spot) {
            u64::MAX
        } else {
            self.overflow.count(digest).saturating_add(in_buckets)
        }
    }
}

impl<B: AsRef<[u8]> + Send + Sync> Lookup for CuckooTable<B> {
    #[inline(always)]
    fn contains_encoded(&self, key: EncodedKey<'_>) -> bool {
        self.has(self.layout.spot(self.hasher.hash(key)))
    }

    fn contains_keys(&self, keys: Keys<'_>, found: &mut [bool]) {
        let (layout, array) = (self.layout, self.array.as_ref());
        let digests = Digests::Lazy(keys, &self.hasher, self.kernel);
        if self.overflow.may_have_keys() || self.has_stuck {
            return layout.each_spot(array, digests, |at, spot| found[at] = self.has(spot));
        }
        test_buckets(layout, self.kernel, array, digests, found);
    }

    fn stats(&self) -> Stats {
        let (layout, census) = (self.layout, Census::of(self.layout, self.array.as_ref()));
        let Census { stuck, distinct, .. } = census;
        let only_overflowed =
            |(digest, _): &(u64, u64)| !layout.holds(self.array.as_ref(), layout.spot(*digest));
        let keys = distinct + self.overflow.entries().filter(only_overflowed).count() as u64;
        let matching = census.matches_per_bucket / layout.fingerprints() as f64;
        let sound = 1.0 - stuck as f64 / layout.count as f64;

        let mut stats = Stats::from_fill(NAME, layout.slots(), layout.width, self.filled);
        stats.memory_bytes = self.memory_bytes();
        stats.positions = Positions::Slots;
        stats.set_exact_len(keys);
        stats.current_fp_rate = (1.0 - sound * sound + sound * matching).min(1.0);
        stats.hasher = Some(self.hasher);
        stats.kernel = Some(self.kernel);
        stats.key_label = self.label.get().map(Into::into);
        stats.overflow_keys = Some(self.overflow.entries().count() as u64);
        stats.stuck_counters = (stuck > 0).then_some(stuck);
        if let Some(Target { capacity, fp_rate }) = self.target {
            stats = stats.with_target(capacity, fp_rate);
            stats.meets_target = stats.current_fp_rate <= fp_rate;
            stats.set_room(self.room(census, fp_rate - stats.current_fp_rate));
        }
        stats
    }

    fn key_label(&self) -> Option<&str> {
        self.label.get()
    }

    fn is_empty(&self) -> bool {
        self.filled == 0 && self.overflow.entries().next().is_none()
    }

    fn hasher_of_known_digests(&self) -> Option<KeyHasher> {
        Some(self.hasher)
    }

    #[inline(always)]
    fn hints(&self) -> Hints {
        Hints::ours(self.array.as_ref().len(), false)
    }
}

#[inline(never)]
fn test_buckets(
    layout: Buckets,
    kernel: Kernel,
    array: &[u8],
    digests: Digests<'_>,
    found: &mut [bool],
) {
    kernel.run(
        #[inline(always)]
        move || {
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            if crate::avx2::test_batch(layout, kernel, array, digests, found) {
                return;
            }
            layout.each_spot(
                array,
                digests,
                #[inline(always)]
                |at, spot| found[at] = layout.holds(array, spot),
            );
        },
    );
}

impl Build for CuckooTable {
    fn with_config(config: Config) -> Result<Self, Error> {
        let settings = settings(config);
        let (layout, target) = resolve(&settings)?;
        Ok(Self {
            layout,
            array: AlignedBytes::zeroed(layout.bytes())?,
            overflow: Overflow::zeroed(0)?,
            filled: 0,
            slots_within_rate: slots_within_rate(layout, target),
            has_stuck: false,
            target,
            max_memory: settings.max_memory,
            hasher: settings.hasher,
            kernel: settings.kernel,
            label: Label::NONE,
            refused_bytes: None,
        })
    }

    fn plan(config: Config) -> Result<Plan, Error> {
        let settings = settings(config);
        let (layout, target) = resolve(&settings)?;
        let mut plan = sizing::plan(
            Shape { bits: layout.slots(), hashes: layout.width, counter_bits: 1 },
            target,
        );
        plan.memory_bytes = planned_bytes(layout, &settings);
        Ok(plan)
    }

    fn empty_like(&self) -> Result<Self, Error> {
        let (array, overflow) = (AlignedBytes::zeroed(self.layout.bytes())?, Overflow::zeroed(0)?);
        Ok(Self { array, overflow, filled: 0, has_stuck: false, refused_bytes: None, ..*self })
    }
}

impl<B: PartialEq> PartialEq for CuckooTable<B> {
    fn eq(&self, other: &Self) -> bool {
        let settings = |it: &Self| {
            (it.layout, it.target, it.max_memory, it.hasher, it.label, it.filled, it.has_stuck)
        };
        settings(self) == settings(other)
            && self.array == other.array
            && self.overflow.array == other.overflow.array
    }
}

impl<B> fmt::Debug for CuckooTable<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map()
            .entry(&"buckets", &self.layout.count)
            .entry(&"fingerprint bits", &self.layout.width)
            .entry(&"target", &self.target)
            .entry(&"hasher", &self.hasher)
            .finish()
    }
}
