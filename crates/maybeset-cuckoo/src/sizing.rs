//! The width of a fingerprint, and the number of buckets.

use core::ops::RangeInclusive;

use maybeset_core::Error;
use maybeset_core::engine::{Settings, Size, Target, packed, require_within, sizing};

use crate::buckets::{Buckets, SLOTS};

/// Narrower fingerprints have too few other buckets to fill a large table.
pub const WIDTHS: RangeInclusive<u32> = 7..=packed::WIDEST;
/// It keeps the place of every bit within a `u64`.
pub const MOST_BUCKETS: u64 = 1 << 54;
const LOAD: f64 = 0.95;

/// A bound: an absent key is compared with the fingerprints in two buckets.
fn fp_rate(layout: Buckets, keys: u64) -> f64 {
    2.0 * keys as f64 / (layout.count as f64 * layout.fingerprints() as f64)
        + sizing::collision_floor(keys)
}

fn fewest_buckets(keys: u64) -> u64 {
    libm::ceil(keys as f64 / (LOAD * SLOTS as f64)) as u64
}

pub fn resolve(settings: &Settings) -> Result<(Buckets, Option<Target>), Error> {
    let (layout, target) = match settings.size {
        Size::Rate { capacity, fp_rate } => {
            let target = Target { capacity, fp_rate };
            sizing::check_target(target)?;
            // An emptier table can be smaller than one with a wider fingerprint.
            let layouts = WIDTHS.map(|width| {
                let allowed = (fp_rate - sizing::collision_floor(capacity))
                    * Buckets::new(1, width).fingerprints() as f64;
                Buckets::new(
                    fewest_buckets(capacity)
                        .max(libm::ceil(2.0 * capacity as f64 / allowed) as u64),
                    width,
                )
            });
            let smallest = layouts
                .filter(|layout| layout.count <= MOST_BUCKETS)
                .min_by_key(|layout| layout.bytes());
            let too_many = || {
                Error::invalid_parameter(
                    "capacity",
                    capacity,
                    "small enough to need at most 2^56 slots",
                )
            };
            (smallest.ok_or_else(too_many)?, Some(target))
        }
        Size::Budget { capacity, bytes } => {
            sizing::check_capacity(capacity)?;
            let bits = (bytes.saturating_sub(16) / 8).saturating_mul(64);
            let mut layouts = WIDTHS.map(|width| {
                Buckets::new((bits / SLOTS / u64::from(width)).min(MOST_BUCKETS), width)
            });
            let widest = layouts.rfind(|layout| layout.count >= fewest_buckets(capacity));
            let too_few = || Error::invalid_parameter("bytes", bytes, "enough for 7.4 bits a key");
            let layout = widest.ok_or_else(too_few)?;
            (layout, Some(Target { capacity, fp_rate: fp_rate(layout, capacity) }))
        }
        Size::Shape { bits, .. } if !(1..=MOST_BUCKETS * SLOTS).contains(&bits) => {
            return Err(Error::invalid_parameter("bits", bits, "from 1 to 2^56 slots"));
        }
        Size::Shape { hashes, .. } if !WIDTHS.contains(&hashes) => {
            return Err(Error::invalid_parameter(
                "hashes",
                hashes,
                "a fingerprint's width, from 7 to 56",
            ));
        }
        Size::Shape { bits, hashes } => (Buckets::new(bits.div_ceil(SLOTS), hashes), None),
    };
    require_within(settings.max_memory, layout.bytes()).map(|()| (layout, target))
}
