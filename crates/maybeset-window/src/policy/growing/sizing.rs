//! How large each layer of a growing timed filter is.

use maybeset_blocked::growth::shape_for;
use maybeset_blocked::layer_stats::PlannedLayer;
use maybeset_core::engine::Target;
use maybeset_core::engine::format::MAX_ARRAYS;

use crate::clock::QUARTERS;

/// Under a cap, a quarter may take half of what the others leave, so each of the five gets at
/// least this fraction.
const LEAST_FRACTION: u64 = 1 << QUARTERS;
const LINE_BYTES: u64 = 64;
/// The least cap that leaves a line for every quarter.
pub const LEAST_CAP: u64 = LEAST_FRACTION * LINE_BYTES;

/// The keys to start a quarter with. A quarter of headroom keeps a steady stream in one layer.
pub fn first_capacity(held_by_last_quarter: u64) -> u64 {
    const LEAST: u64 = 64;
    held_by_last_quarter.saturating_add(held_by_last_quarter / 4).max(LEAST)
}

/// The keys that the next layer adds to a quarter that is full.
///
/// A quarter doubles. A stored filter has at most 64 layers, so one that already has many grows in
/// larger steps, and memory runs out before the layers do.
pub fn next_capacity(quarter_capacity: u64, all_layers: usize) -> u64 {
    let factor = match all_layers {
        0..24 => 2,
        24..40 => 4,
        _ => 16,
    };
    quarter_capacity.saturating_mul(factor - 1)
}

/// The rate of a quarter's layer. Its shares of the quarter's rate are 1/2, 1/6, 1/12 and so on,
/// which add up to less than 1, and give most to the only layer of a steady stream.
pub fn layer_rate(fp_rate: f64, index: usize) -> f64 {
    fp_rate / (QUARTERS * (index + 1) * (index + 2)) as f64
}

/// What the stats hold a layer to. One that is under this rate cannot be why the filter misses its own.
pub fn layer_target(capacity: u64, fp_rate: f64) -> Target {
    Target { capacity, fp_rate: fp_rate / MAX_ARRAYS as f64 }
}

/// The bytes that the filling quarter may have, when the earlier ones take `earlier_bytes`.
///
/// If it took all that is left, the next quarter would have to reuse its layer, which would then
/// never expire. The least fraction matters only after a cap has been lowered.
pub fn allowance(max_memory: Option<u64>, earlier_bytes: u64) -> u64 {
    let Some(cap) = max_memory else { return u64::MAX };
    (cap.saturating_sub(earlier_bytes) / 2).max(cap / LEAST_FRACTION)
}

/// The layer that was `wanted`, or a smaller one at the same rate that fits in `bytes`.
pub fn fit(wanted: Target, bytes: u64) -> Option<PlannedLayer> {
    let bytes = bytes - bytes % LINE_BYTES;
    let mut capacity = wanted.capacity;
    while capacity > 0 {
        let shape = shape_for(Target { capacity, ..wanted }).ok()?;
        if shape.bytes() <= bytes {
            return Some(PlannedLayer { shape, capacity });
        }
        capacity = (u128::from(capacity) * u128::from(bytes) / u128::from(shape.bytes())) as u64;
    }
    None
}
