//! The width of a slot, the buckets that each segment starts with, and the rate that follows.

use maybeset_core::engine::{Settings, Shape, Size, Target, require_within, sizing};
use maybeset_core::{Error, Plan};

use crate::bucket::{BUCKET_BYTES, Width};
use crate::segment::SEGMENTS;

/// The segments' sizes, in 256ths of the first: even steps towards twice as much. They get equal
/// shares of the keys, so they double in turn, and memory rises by a tenth at a time.
const STAGGER: [u64; SEGMENTS] = [256, 279, 304, 332, 362, 395, 431, 470];
/// With fewer buckets in the first segment, the steps would round away, and 16 bits would have too
/// many doublings ahead of them to keep a rate of 1%.
const FEWEST_BUCKETS: u64 = 8;
const MOST_BUCKETS: u64 = 1 << 52;
/// Up to the starting capacity, the overflows take at most this and an eighth of the buckets' bytes.
const OVERFLOW_BYTES: u64 = 2_048;

/// An empty filter's shape.
#[derive(Clone, Copy)]
pub struct Start {
    pub width: Width,
    /// Those of the first segment.
    buckets: u64,
}

impl Start {
    pub fn resolve(settings: &Settings) -> Result<(Self, Option<Target>), Error> {
        let (start, target) = match settings.size {
            Size::Rate { capacity, fp_rate } => {
                let target = Target { capacity, fp_rate };
                (Self::narrowest_for(target)?, Some(target))
            }
            Size::Budget { capacity, bytes } => {
                let start = Self::widest_within(capacity, bytes)?;
                (start, Some(Target { capacity, fp_rate: start.promised_rate(capacity) }))
            }
            Size::Shape { bits, hashes } => (Self::of_shape(bits, hashes)?, None),
        };
        let overflow_bytes = target.map_or(0, |_| start.bytes() / 8 + OVERFLOW_BYTES);
        require_within(settings.max_memory, start.bytes() + overflow_bytes)?;
        Ok((start, target))
    }

    pub fn segment_buckets(self) -> [u64; SEGMENTS] {
        STAGGER.map(|share| (self.buckets * share).div_ceil(STAGGER[0]))
    }

    fn total_buckets(self) -> u64 {
        self.segment_buckets().iter().sum()
    }

    fn bytes(self) -> u64 {
        self.total_buckets() * BUCKET_BYTES as u64
    }

    pub fn plan(self, target: Option<Target>) -> Plan {
        let bits = self.total_buckets() * self.width.slots_per_bucket();
        let shape = Shape { bits, hashes: self.width.bits, counter_bits: 1 };
        let mut plan = sizing::plan(shape, target);
        plan.memory_bytes = self.bytes();
        plan
    }

    /// The rate at 2^32 keys, or at a thousand times the capacity if that is more.
    fn promised_rate(self, capacity: u64) -> f64 {
        let keys = capacity.saturating_mul(1_000).clamp(1 << 32, 1 << 60);
        let share = keys / SEGMENTS as u64;
        let rate_from = |mut buckets: u64| {
            let mut doublings = 0;
            while share > buckets * self.width.keys_per_bucket() {
                (buckets, doublings) = (2 * buckets, doublings + 1);
            }
            segment_rate(self.width, doublings, share as f64 / buckets as f64)
        };
        let rates = self.segment_buckets().map(rate_from);
        rates.iter().sum::<f64>() / SEGMENTS as f64 + sizing::collision_floor(keys)
    }

    fn narrowest_for(target: Target) -> Result<Self, Error> {
        sizing::check_target(target)?;
        let Target { capacity, fp_rate } = target;
        let start_with =
            |width| Self { width, buckets: buckets_for(capacity, width).max(FEWEST_BUCKETS) };
        // Slots of 64 bits tell any two digests apart, so no filter could have a lower rate.
        let [narrower @ .., widest] = Width::ALL.map(start_with);
        if widest.buckets > MOST_BUCKETS {
            return Err(Error::invalid_parameter("capacity", capacity, "at most 2^57"));
        }
        let keeps_rate = |start: &Self| start.promised_rate(capacity) <= fp_rate;
        Ok(narrower.into_iter().find(keeps_rate).unwrap_or(widest))
    }

    fn widest_within(capacity: u64, bytes: u64) -> Result<Self, Error> {
        sizing::check_capacity(capacity)?;
        let total = bytes.saturating_sub(OVERFLOW_BYTES) / 9 * 8 / BUCKET_BYTES as u64;
        // Each segment but the first may be rounded up.
        let buckets = first_share_of(total.saturating_sub(SEGMENTS as u64 - 1)).min(MOST_BUCKETS);
        let width = Width::ALL.into_iter().rfind(|&width| buckets_for(capacity, width) <= buckets);
        width.map(|width| Self { width, buckets }).ok_or_else(|| {
            Error::invalid_parameter("bytes", bytes, "enough for about 30 bits a key and 4 KiB")
        })
    }

    fn of_shape(slots: u64, bits: u32) -> Result<Self, Error> {
        if !(1..=sizing::MAX_BITS).contains(&slots) {
            return Err(Error::invalid_parameter("bits", slots, "from 1 to 2^60 slots"));
        }
        let Some(width) = Width::ALL.into_iter().find(|width| (1..=width.bits).contains(&bits))
        else {
            return Err(Error::invalid_parameter("hashes", bits, "a slot's width, from 1 to 64"));
        };
        Ok(Self { width, buckets: first_share_of(slots.div_ceil(width.slots_per_bucket())) + 1 })
    }
}

/// The first segment's part of `total` buckets, rounded down.
fn first_share_of(total: u64) -> u64 {
    let shares: u64 = STAGGER.iter().sum();
    (u128::from(total) * u128::from(STAGGER[0]) / u128::from(shares)) as u64
}

/// The buckets for a segment's share of `capacity`, and for four standard deviations more.
fn buckets_for(capacity: u64, width: Width) -> u64 {
    let share = capacity.div_ceil(SEGMENTS as u64);
    (share + 4 * share.isqrt()).div_ceil(width.keys_per_bucket())
}

/// A doubling halves the keys in a bucket and leaves the rate as it was, so each one adds the rate
/// of half a bucket of whole fingerprints for good.
pub fn segment_rate(width: Width, doublings: u32, keys_per_bucket: f64) -> f64 {
    let halves = f64::from(doublings) * width.keys_per_bucket() as f64 / 2.0;
    (halves + keys_per_bucket) / width.void() as f64
}
