//! The segments together, and how they are made and measured.

use alloc::{boxed::Box, vec::Vec};
use core::fmt;

use maybeset_core::engine::{AlignedBytes, Label, Positions, Target, settings, sizing};
use maybeset_core::{Build, Config, Error, Kernel, KeyHasher, Plan, Stats};

use crate::bucket::Width;
use crate::segment::{SEGMENTS, Segment};
use crate::sizing::{Start, segment_rate};

pub const NAME: &str = "elastic";

/// An elastic filter over arrays of type `B`.
#[derive(Clone)]
pub struct ElasticTable<B = AlignedBytes> {
    /// Boxed, since every `AnyFilter` and view is as large as the largest variant.
    pub(crate) segments: Box<[Segment<B>; SEGMENTS]>,
    pub(crate) width: Width,
    pub(crate) hasher: KeyHasher,
    pub(crate) kernel: Kernel,
    pub(crate) target: Option<Target>,
    pub(crate) max_memory: Option<u64>,
    pub(crate) label: Label,
    /// The size of an array that the allocator has refused since the filter was made or cleared.
    pub(crate) refused_bytes: Option<u64>,
}

/// # Panics
/// If there are not eight.
pub fn boxed<B>(segments: Vec<Segment<B>>) -> Box<[Segment<B>; SEGMENTS]> {
    segments.try_into().ok().expect("there are eight segments")
}

fn zeroed(
    width: Width,
    buckets: [u64; SEGMENTS],
) -> Result<Box<[Segment<AlignedBytes>; SEGMENTS]>, Error> {
    let segments = buckets.into_iter().map(|buckets| Segment::zeroed(width, buckets));
    segments.collect::<Result<_, _>>().map(boxed)
}

impl<B: AsRef<[u8]>> ElasticTable<B> {
    pub(crate) fn memory_bytes(&self) -> u64 {
        self.segments.iter().map(Segment::memory_bytes).sum()
    }

    /// A segment's slots in use, and the chance that an absent key matches one of them.
    fn measure(&self, segment: &Segment<B>) -> (u64, f64) {
        let (width, buckets) = (self.width, segment.buckets());
        let (mut slots, mut chances) = (0, 0);
        self.kernel.run(
            #[inline(always)]
            || {
                for bucket in buckets {
                    let (used, chance) = width.measure(bucket);
                    slots += used;
                    chances += u128::from(chance);
                }
            },
        );
        (slots, chances as f64 / width.void() as f64 / buckets.len() as f64)
    }

    pub(crate) fn measured_stats(&self) -> Stats {
        let width = self.width;
        let (mut buckets, mut slots_used, mut keys) = (0, 0, 0);
        let (mut rate, mut usual_rate) = (0f64, 0f64);
        for segment in self.segments.iter() {
            let (used, chance) = self.measure(segment);
            buckets += segment.bucket_count();
            slots_used += used;
            keys += used + segment.overflow.keys().count() as u64;
            rate += chance / SEGMENTS as f64;
            let when_full = segment_rate(width, segment.doublings, width.slots_per_bucket() as f64);
            usual_rate += when_full / SEGMENTS as f64;
        }

        let slots = buckets * width.slots_per_bucket();
        let mut stats = Stats::from_fill(NAME, slots, width.bits, slots_used);
        stats.positions = Positions::Slots;
        stats.memory_bytes = self.memory_bytes();
        stats.current_fp_rate = rate.max(sizing::collision_floor(keys));
        // False positives were not stored. Buckets made void for lack of memory hide any number.
        stats.estimated_len = keys as f64 / (1.0 - rate.min(usual_rate));
        stats.len_is_lower_bound = rate > 2.0 * usual_rate;
        stats.hasher = Some(self.hasher);
        stats.kernel = Some(self.kernel);
        stats.key_label = self.label.get().map(Into::into);
        if let Some(Target { capacity, fp_rate }) = self.target {
            let room = buckets * width.keys_per_bucket();
            stats = stats.with_target(if keys <= capacity { capacity } else { room }, fp_rate);
            stats.meets_target = stats.current_fp_rate <= fp_rate;
        }
        stats
    }
}

impl Build for ElasticTable {
    fn with_config(config: Config) -> Result<Self, Error> {
        let settings = settings(config);
        let (start, target) = Start::resolve(&settings)?;
        Ok(Self {
            segments: zeroed(start.width, start.segment_buckets())?,
            width: start.width,
            hasher: settings.hasher,
            kernel: settings.kernel,
            target,
            max_memory: settings.max_memory,
            label: Label::NONE,
            refused_bytes: None,
        })
    }

    fn plan(config: Config) -> Result<Plan, Error> {
        Start::resolve(&settings(config)).map(|(start, target)| start.plan(target))
    }

    fn empty_like(&self) -> Result<Self, Error> {
        let segments = zeroed(self.width, self.segments.each_ref().map(Segment::starting_buckets))?;
        Ok(Self { segments, refused_bytes: None, ..*self })
    }
}

impl<B: PartialEq> PartialEq for ElasticTable<B> {
    fn eq(&self, other: &Self) -> bool {
        (self.width, self.hasher, self.label) == (other.width, other.hasher, other.label)
            && (self.target, self.max_memory) == (other.target, other.max_memory)
            && self.segments == other.segments
    }
}

impl<B> fmt::Debug for ElasticTable<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map()
            .entry(&"width", &self.width.bits)
            .entry(&"doublings", &self.segments.each_ref().map(|segment| segment.doublings))
            .entry(&"target", &self.target)
            .entry(&"hasher", &self.hasher)
            .finish()
    }
}
