//! The width of a fingerprint, and the number of buckets.

use core::ops::RangeInclusive;

use maybeset_core::Error;
use maybeset_core::engine::{Settings, Size, Target, memory_limit, packed, require_within, sizing};

use crate::buckets::{Buckets, SLOTS};
use crate::overflow::ENTRY_BYTES;

/// Narrower fingerprints have too few other buckets to fill a large table.
pub const WIDTHS: RangeInclusive<u32> = 7..=packed::WIDEST;
/// It keeps the place of every bit within a `u64`.
pub const MOST_BUCKETS: u64 = 1 << 54;
const LOAD: f64 = 0.95;
/// Even within its capacity, a table can leave a few keys with no slot: up to this many, in some
/// millions of trials.
pub const MOST_STRAYS: u64 = 10;
/// For those, this lets the overflow grow from 16 entries to 32, and so hold 24.
const OVERFLOW_ROOM: u64 = (16 + 32) * ENTRY_BYTES;

/// A bound: an absent key is compared with the fingerprints in two buckets.
fn fp_rate(layout: Buckets, keys: u64) -> f64 {
    2.0 * keys as f64 / (layout.count as f64 * layout.fingerprints() as f64)
        + sizing::collision_floor(keys)
}

fn fewest_buckets(keys: u64) -> u64 {
    libm::ceil(keys as f64 / (LOAD * SLOTS as f64)) as u64
}

/// The slots that moving fingerprints aside can fill.
pub fn slots_within_reach(layout: Buckets) -> u64 {
    (LOAD * layout.slots() as f64) as u64
}

/// Past its capacity a table still has free slots, but filling them all could cost the rate.
pub fn slots_within_rate(layout: Buckets, target: Option<Target>) -> u64 {
    let Some(Target { capacity, fp_rate }) = target else { return layout.slots() };
    let allowed = fp_rate - sizing::collision_floor(capacity);
    let keys = allowed * layout.count as f64 * layout.fingerprints() as f64 / 2.0;
    (keys as u64).max(capacity).min(layout.slots())
}

/// A cap of this size leaves the overflow its room. A budget must not be passed, so there
/// [`resolve`] takes the room from the buckets.
pub fn planned_bytes(layout: Buckets, settings: &Settings) -> u64 {
    match settings.size {
        Size::Rate { .. } => {
            (layout.bytes() + OVERFLOW_ROOM).min(settings.max_memory.unwrap_or(u64::MAX))
        }
        Size::Budget { .. } | Size::Shape { .. } => layout.bytes(),
    }
}

pub fn resolve(settings: &Settings) -> Result<(Buckets, Option<Target>), Error> {
    let (layout, target) = match settings.size {
        Size::Rate { capacity, fp_rate } => {
            let target = Target { capacity, fp_rate };
            (smallest_for(target)?, Some(target))
        }
        Size::Budget { capacity, bytes } => {
            let layout = within_budget(capacity, bytes, settings.max_memory)?;
            (layout, Some(Target { capacity, fp_rate: fp_rate(layout, capacity) }))
        }
        Size::Shape { bits, hashes } => (of_shape(bits, hashes)?, None),
    };
    require_within(settings.max_memory, layout.bytes())?;
    Ok((layout, target))
}

/// An emptier table can be smaller than one with a wider fingerprint.
fn smallest_for(target: Target) -> Result<Buckets, Error> {
    sizing::check_target(target)?;
    let Target { capacity, fp_rate } = target;
    let layouts = WIDTHS.map(|width| {
        let allowed = (fp_rate - sizing::collision_floor(capacity))
            * Buckets::new(1, width).fingerprints() as f64;
        let for_rate = libm::ceil(2.0 * capacity as f64 / allowed) as u64;
        Buckets::new(fewest_buckets(capacity).max(for_rate), width)
    });
    let smallest =
        layouts.filter(|layout| layout.count <= MOST_BUCKETS).min_by_key(|layout| layout.bytes());
    smallest.ok_or_else(|| {
        Error::invalid_parameter("capacity", capacity, "small enough to need at most 2^56 slots")
    })
}

fn within_budget(capacity: u64, bytes: u64, max_memory: Option<u64>) -> Result<Buckets, Error> {
    sizing::check_capacity(capacity)?;
    let layout = widest_within(capacity, bytes)
        .ok_or_else(|| Error::invalid_parameter("bytes", bytes, "enough for 7.4 bits a key"))?;
    require_within(max_memory, layout.bytes())?;
    let needed = layout.bytes() + OVERFLOW_ROOM;
    match max_memory {
        Some(cap) if cap < needed => widest_within(capacity, cap.saturating_sub(OVERFLOW_ROOM))
            .ok_or_else(|| memory_limit(needed, cap)),
        _ => Ok(layout),
    }
}

fn widest_within(capacity: u64, bytes: u64) -> Option<Buckets> {
    let bits = (bytes.saturating_sub(16) / 8).saturating_mul(64);
    WIDTHS
        .map(|width| Buckets::new((bits / SLOTS / u64::from(width)).min(MOST_BUCKETS), width))
        .rfind(|layout| layout.count >= fewest_buckets(capacity))
}

fn of_shape(slots: u64, width: u32) -> Result<Buckets, Error> {
    if !(1..=MOST_BUCKETS * SLOTS).contains(&slots) {
        return Err(Error::invalid_parameter("bits", slots, "from 1 to 2^56 slots"));
    }
    if !WIDTHS.contains(&width) {
        let expected = "a fingerprint's width, from 7 to 56";
        return Err(Error::invalid_parameter("hashes", width, expected));
    }
    Ok(Buckets::new(slots.div_ceil(SLOTS), width))
}
