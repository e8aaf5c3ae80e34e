//! Measuring a filter, one segment at a time.

use maybeset_core::Stats;
use maybeset_core::engine::{Positions, Target, sizing};

use crate::room::room_within;
use crate::segment::{SEGMENTS, Segment};
use crate::sizing::segment_rate;
use crate::table::{NAME, Setup};

/// What one reading of a segment found.
pub struct Survey {
    pub buckets: u64,
    pub doublings: u32,
    pub slots_used: u64,
    pub overflow_keys: u64,
    pub overflow_bytes: u64,
    pub memory_bytes: u64,
    /// The chance that an absent key of this segment matches a slot.
    pub rate: f64,
}

impl Survey {
    pub fn of<B: AsRef<[u8]>>(segment: &Segment<B>, setup: &Setup) -> Self {
        let width = setup.width;
        let mut slots_used = 0;
        let mut chances = 0;
        setup.kernel.run(
            #[inline(always)]
            || {
                for bucket in segment.buckets() {
                    let (used, chance) = width.measure(bucket);
                    slots_used += used;
                    chances += u128::from(chance);
                }
            },
        );
        Self {
            buckets: segment.bucket_count(),
            doublings: segment.doublings,
            slots_used,
            overflow_keys: segment.overflow.keys().count() as u64,
            overflow_bytes: segment.overflow.bytes().len() as u64,
            memory_bytes: segment.memory_bytes(),
            rate: chances as f64 / width.void() as f64 / segment.bucket_count() as f64,
        }
    }

    pub fn keys(&self) -> u64 {
        self.slots_used + self.overflow_keys
    }
}

pub fn from_surveys(setup: &Setup, surveys: &[Survey; SEGMENTS]) -> Stats {
    let width = setup.width;
    let total = |count: fn(&Survey) -> u64| surveys.iter().map(count).sum::<u64>();
    let buckets = total(|survey| survey.buckets);
    let keys = total(Survey::keys);
    let mut rate = 0f64;
    let mut usual_rate = 0f64;
    for survey in surveys {
        rate += survey.rate / SEGMENTS as f64;
        let when_full = segment_rate(width, survey.doublings, width.slots_per_bucket() as f64);
        usual_rate += when_full / SEGMENTS as f64;
    }

    let slots = buckets * width.slots_per_bucket();
    let mut stats = Stats::from_fill(NAME, slots, width.bits, total(|survey| survey.slots_used));
    stats.positions = Positions::Slots;
    stats.memory_bytes = total(|survey| survey.memory_bytes);
    stats.current_fp_rate = rate.max(sizing::collision_floor(keys));
    // False positives were not stored. Buckets made void for lack of memory hide any number.
    stats.estimated_len = keys as f64 / (1.0 - rate.min(usual_rate));
    stats.len_is_lower_bound = rate > 2.0 * usual_rate;
    stats.hasher = Some(setup.hasher);
    stats.kernel = Some(setup.kernel);
    stats.key_label = setup.label.get().map(Into::into);
    stats.grows = Some(true);

    let Some(Target { capacity, fp_rate }) = setup.target else { return stats };
    let capacity_now = if keys <= capacity { capacity } else { buckets * width.keys_per_bucket() };
    stats = stats.with_target(capacity_now, fp_rate);
    stats.meets_target = stats.current_fp_rate <= fp_rate;
    stats.set_room(setup.max_memory.map(|cap| room_within(cap, fp_rate, width, surveys)));
    stats
}
