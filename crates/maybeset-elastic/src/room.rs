//! How many more keys a filter takes under its cap, before it loses its rate.
//!
//! The end is sudden: an overflow cannot double, and each key that needs it makes a bucket void.
//! When that happens depends on which segments and overflows got memory first. So this plays the
//! filter's growth forward in small steps, with counts in place of keys.

use maybeset_core::engine::sizing::collision_floor;

use crate::bucket::{BUCKET_BYTES, Width};
use crate::overflow::{ENTRY_BYTES, FEWEST_ENTRIES};
use crate::segment::SEGMENTS;
use crate::stats::Survey;

/// A step adds this share of the keys that the buckets are made for.
const STEP: f64 = 1.0 / 128.0;
/// The standard deviations by which an overflow is taken to fill faster than is usual.
const BAD_LUCK: f64 = 1.5;
/// The share of the forecast that is promised. Real segments may ask for memory in another order,
/// which was seen to bring the end 7% sooner.
const PROMISED: f64 = 0.92;

/// A segment as it is expected to be.
struct Forecast {
    width: Width,
    buckets: f64,
    keys: f64,
    rate: f64,
    overflow_entries: f64,
    /// The keys that have found their bucket full.
    overflowed: f64,
    /// How many had done so when the segment was surveyed, and how many would have been usual.
    /// Both are 0 after a doubling.
    surveyed_overflow: f64,
    usual_surveyed_overflow: f64,
}

impl Forecast {
    fn new(width: Width, survey: &Survey) -> Self {
        let buckets = survey.buckets as f64;
        let keys = survey.keys() as f64;
        Self {
            width,
            buckets,
            keys,
            rate: survey.rate,
            overflow_entries: survey.overflow_bytes as f64 / ENTRY_BYTES as f64,
            overflowed: survey.overflow_keys as f64,
            surveyed_overflow: survey.overflow_keys as f64,
            usual_surveyed_overflow: usual_overflow(width, buckets, keys),
        }
    }

    fn bytes(&self) -> f64 {
        self.buckets * BUCKET_BYTES as f64 + self.overflow_entries * ENTRY_BYTES as f64
    }

    fn doubles_at(&self) -> f64 {
        self.buckets * self.width.keys_per_bucket() as f64
    }

    /// Follows the rules of `insert.rs`, for a segment that may take `allowed` bytes.
    fn add(&mut self, keys: f64, allowed: f64) {
        self.keys += keys;
        self.rate += keys / self.buckets / self.width.void() as f64;
        let overflowed_before = self.overflowed;
        self.overflowed = self.expected_overflow();
        self.grow_overflow(allowed);

        let without_entry = self.overflowed - overflowed_before.max(self.overflow_entries / 2.0);
        if without_entry > 0.0 {
            let void_share = libm::ceil(without_entry) / self.buckets;
            self.rate += (1.0 - self.rate) * void_share.min(1.0);
        }
        if self.keys >= self.doubles_at() && 3.0 * self.bytes() <= allowed {
            self.double(allowed);
        }
    }

    fn double(&mut self, allowed: f64) {
        self.buckets *= 2.0;
        self.surveyed_overflow = 0.0;
        self.usual_surveyed_overflow = 0.0;
        self.overflow_entries = 0.0;
        self.overflowed = self.expected_overflow();
        self.grow_overflow(allowed);
    }

    fn grow_overflow(&mut self, allowed: f64) {
        while self.overflowed > self.overflow_entries / 2.0 {
            let entries = (2.0 * self.overflow_entries).max(FEWEST_ENTRIES as f64);
            if self.bytes() + entries * ENTRY_BYTES as f64 > allowed {
                return;
            }
            self.overflow_entries = entries;
        }
    }

    fn expected_overflow(&self) -> f64 {
        let usual = usual_overflow(self.width, self.buckets, self.keys);
        let more = (usual - self.usual_surveyed_overflow).max(0.0);
        // Keys overflow in clumps, of about the spread of a full bucket's load.
        let variance = more * libm::sqrt(self.width.slots_per_bucket() as f64);
        self.surveyed_overflow + more + BAD_LUCK * libm::sqrt(variance)
    }
}

/// The mean number of keys that find their bucket full, when each bucket's load is Poisson.
fn usual_overflow(width: Width, buckets: f64, keys: f64) -> f64 {
    let slots = width.slots_per_bucket();
    let mean_load = keys / buckets;
    let mut chance_of_load = libm::exp(-mean_load);
    let mut free_slots = 0.0;
    for load in 0..slots {
        free_slots += chance_of_load * (slots - load) as f64;
        chance_of_load *= mean_load / (load + 1) as f64;
    }
    keys - buckets * (slots as f64 - free_slots)
}

/// The new keys that the filter can be trusted to take within `cap` bytes, and keep `fp_rate`.
pub fn room_within(cap: u64, fp_rate: f64, width: Width, surveys: &[Survey; SEGMENTS]) -> u64 {
    let keys_now = surveys.iter().map(Survey::keys).sum::<u64>() as f64;
    let segments = surveys.each_ref().map(|survey| Forecast::new(width, survey));
    (PROMISED * most_keys(segments, cap as f64, fp_rate) - keys_now).max(0.0) as u64
}

/// The keys in all, one step before the rate is lost. The collision floor ends every forecast.
fn most_keys(mut segments: [Forecast; SEGMENTS], cap: f64, fp_rate: f64) -> f64 {
    loop {
        let keys = total(&segments, |segment| segment.keys);
        let step = STEP * total(&segments, Forecast::doubles_at).max(keys);
        for index in 0..SEGMENTS {
            let others = total(&segments, Forecast::bytes) - segments[index].bytes();
            segments[index].add(step / SEGMENTS as f64, cap - others);
        }
        let rate = total(&segments, |segment| segment.rate) / SEGMENTS as f64;
        if rate.max(collision_floor((keys + step) as u64)) >= fp_rate {
            return keys;
        }
    }
}

fn total(segments: &[Forecast], count: impl Fn(&Forecast) -> f64) -> f64 {
    segments.iter().map(count).sum()
}
