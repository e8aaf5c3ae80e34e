//! The search for the smallest shape whose model meets a rate.
//!
//! It uses `libm` throughout, so that every platform finds the same shape and filters built apart
//! can be merged.

use super::{Layout, MAX_HASHES, Shape, Target};
use crate::error::{Error, require_within};
use crate::filter::{Plan, Settings, Size};

/// Leaves room to count the bits of 8-bit counters in a `u64`.
pub const MAX_BITS: u64 = 1 << 60;

#[inline]
pub fn check_capacity(capacity: u64) -> Result<(), Error> {
    if capacity == 0 {
        return Err(Error::invalid_parameter("capacity", capacity, "at least 1"));
    }
    Ok(())
}

#[inline]
pub fn check_fp_rate(fp_rate: f64) -> Result<(), Error> {
    check_fraction("fp_rate", fp_rate)
}

#[inline]
pub fn check_fraction(name: &'static str, value: f64) -> Result<(), Error> {
    if value > 0.0 && value < 1.0 {
        return Ok(());
    }
    Err(Error::invalid_parameter(name, value, "above 0 and below 1"))
}

pub fn check_target(Target { capacity, fp_rate }: Target) -> Result<(), Error> {
    check_capacity(capacity)?;
    check_fp_rate(fp_rate)?;
    let floor = collision_floor(capacity);
    if fp_rate <= floor {
        return Err(Error::BelowCollisionFloor { capacity, fp_rate, floor });
    }
    Ok(())
}

/// The chance that an absent key has the very digest of one of `keys` present ones.
pub fn collision_floor(keys: u64) -> f64 {
    keys as f64 / (u64::MAX as f64)
}

/// The size of a filter with a fractional number of hashes, where every search starts.
pub(super) fn ideal_bits(capacity: u64, fp_rate: f64) -> Result<u64, Error> {
    use core::f64::consts::LN_2;
    let bits = libm::ceil(-(capacity as f64) * libm::log(fp_rate) / (LN_2 * LN_2));
    if bits >= u64::MAX as f64 {
        let expected = "small enough to need under 2^64 bits";
        return Err(Error::invalid_parameter("capacity", capacity, expected));
    }
    Ok(bits as u64)
}

/// The chance that a given cell of `cells` is hit by at least one of `throws` uniform throws.
pub fn hit_chance(cells: u64, throws: f64) -> f64 {
    -libm::expm1(throws * libm::log1p(-1.0 / cells as f64))
}

/// A bound on the chance that a probe finds its bit set, given that `earlier` probes into the same
/// `bits` did. It may repeat one of them, which the textbook `fill^k` ignores, and which dominates
/// in tiny arrays; otherwise their luck only makes its own worse.
pub fn pass_chance(fill: f64, earlier: u32, bits: u64) -> f64 {
    let repeat = (f64::from(earlier) / bits as f64).min(1.0);
    fill + (1.0 - fill) * repeat
}

/// Past this many patterns per block a rate is over 98%, and [`for_each_block_fill`] underflows.
pub const HOPELESS_LOAD: f64 = 400.0;

/// Patterns fall at random on blocks, and each sets one bit in every word of its block. For each
/// load that a block may have, this calls `visit` with its chance, and the fill of its words.
pub fn for_each_block_fill(
    blocks: f64,
    patterns: f64,
    word_bits: u32,
    mut visit: impl FnMut(f64, f64),
) {
    if blocks == 1.0 {
        return visit(1.0, hit_chance(word_bits.into(), patterns));
    }
    // The load is binomial.
    let mut weight = libm::exp(patterns * libm::log1p(-1.0 / blocks));
    let (mut load, mut empty) = (0.0, 1.0);
    while load <= patterns / blocks || weight > 1e-30 {
        visit(weight, 1.0 - empty);
        weight *= (patterns - load) / ((load + 1.0) * (blocks - 1.0));
        empty *= 1.0 - 1.0 / f64::from(word_bits);
        load += 1.0;
    }
}

pub fn expected_fp_rate<L: Layout>(shape: Shape, keys: u64) -> f64 {
    L::fp_rate(shape, keys) + collision_floor(keys)
}

/// The most keys at which `shape` is expected to keep `fp_rate`. The search starts from `guess`.
pub fn most_keys<L: Layout>(shape: Shape, fp_rate: f64, guess: u64) -> u64 {
    let is_too_many = |keys| expected_fp_rate::<L>(shape, keys) > fp_rate;
    least(guess, MAX_BITS, is_too_many).map_or(MAX_BITS, |keys| keys - 1)
}

/// Some keys fewer. With the most that a rate allows on average, half of all filters are over it.
pub fn less_margin(keys: u64) -> u64 {
    keys.saturating_sub(keys / 32 + keys.isqrt().div_ceil(2))
}

/// The keys that a shape surely holds at its target rate. Since a shape is rounded up, a small one
/// can hold many more than its capacity.
pub fn keys_held<L: Layout>(shape: Shape, Target { capacity, fp_rate }: Target) -> u64 {
    let has_slack = expected_fp_rate::<L>(shape, capacity.saturating_add(capacity / 32)) <= fp_rate;
    if !has_slack {
        return capacity;
    }
    less_margin(most_keys::<L>(shape, fp_rate, capacity)).max(capacity)
}

/// Checks `settings` and finds their shape.
pub fn resolve<L: Layout>(settings: &Settings) -> Result<(Shape, Option<Target>), Error> {
    let counter_bits = L::counter_bits(settings)?;
    let (shape, target) = match settings.size {
        Size::Rate { capacity, fp_rate } => {
            let target = Target { capacity, fp_rate };
            (smallest_for::<L>(target, counter_bits)?, Some(target))
        }
        Size::Budget { capacity, bytes } => {
            let (shape, fp_rate) = best_within::<L>(capacity, bytes, counter_bits)?;
            (shape, Some(Target { capacity, fp_rate }))
        }
        Size::Shape { bits, hashes } => {
            (round_up::<L>(Shape { bits, hashes, counter_bits })?, None)
        }
    };
    require_within(settings.max_memory, shape.bytes())?;
    Ok((shape, target))
}

pub fn plan(shape: Shape, target: Option<Target>) -> Plan {
    Plan {
        bits: shape.bits,
        hashes: shape.hashes,
        memory_bytes: shape.bytes(),
        target_fp_rate: target.map(|target| target.fp_rate),
    }
}

/// The nearest shape, no smaller than `shape`, that the layout can have.
#[inline]
pub fn round_up<L: Layout>(shape: Shape) -> Result<Shape, Error> {
    // Rounding to whole probes may pass the limit, and a rounded shape must be valid in its turn.
    let rounded_limit = MAX_HASHES.next_multiple_of(L::HASHES_PER_PROBE);
    if !(1..=MAX_HASHES).contains(&shape.hashes) && shape.hashes != rounded_limit {
        return Err(Error::invalid_parameter("hashes", shape.hashes, "from 1 to 64"));
    }
    if !(1..=MAX_BITS).contains(&shape.bits) {
        return Err(Error::invalid_parameter("bits", shape.bits, "from 1 to 2^60"));
    }
    let hashes = shape.hashes.next_multiple_of(L::HASHES_PER_PROBE);
    Ok(Shape { bits: shape.bits.next_multiple_of(L::bit_step(hashes)), hashes, ..shape })
}

/// The layout's hash counts, from the fewest to the first that reaches `most`.
fn hash_counts<L: Layout>(most: u32) -> impl DoubleEndedIterator<Item = u32> {
    let probes = most.min(MAX_HASHES).div_ceil(L::HASHES_PER_PROBE);
    (1..=probes).map(|probes| probes * L::HASHES_PER_PROBE)
}

pub fn smallest_for<L: Layout>(target: Target, counter_bits: u8) -> Result<Shape, Error> {
    check_target(target)?;
    let Target { capacity, fp_rate } = target;
    let guess = ideal_bits(capacity, fp_rate)?;
    let ideal_hashes = libm::ceil(-libm::log2(fp_rate - collision_floor(capacity))) as u32;
    let most_hashes = if fp_rate >= L::ONE_PROBE_FROM { 1 } else { L::most_hashes(ideal_hashes) };

    // Downwards, so that the best size so far rules out most counts in one evaluation, and a tie
    // goes to the count that is faster.
    let mut best: Option<Shape> = None;
    for hashes in hash_counts::<L>(most_hashes).rev() {
        let step = L::bit_step(hashes);
        let shape = |steps: u64| Shape { bits: steps * step, hashes, counter_bits };
        let meets = |steps: u64| expected_fp_rate::<L>(shape(steps), capacity) <= fp_rate;
        let most = best.map_or(MAX_BITS, |best| best.bits) / step;
        best = least(guess / step, most, meets).map(shape).or(best);
    }
    best.ok_or_else(|| {
        Error::invalid_parameter("capacity", capacity, "small enough to need at most 2^60 bits")
    })
}

/// The least value in `1..=most` that `meets`, which must stay true once it is true.
pub(super) fn least(guess: u64, most: u64, meets: impl Fn(u64) -> bool) -> Option<u64> {
    if most == 0 || !meets(most) {
        return None;
    }
    let (mut fails, mut passes) = (0, guess.clamp(1, most));
    while !meets(passes) {
        (fails, passes) = (passes, most.min(passes * 2));
    }
    while passes - fails > 1 {
        let middle = fails + (passes - fails) / 2;
        if meets(middle) { passes = middle } else { fails = middle }
    }
    Some(passes)
}

fn best_within<L: Layout>(
    capacity: u64,
    bytes: u64,
    counter_bits: u8,
) -> Result<(Shape, f64), Error> {
    /// More hashes are slower, so they must lower the rate by at least this factor.
    const WORTHWHILE: f64 = 0.99;

    check_capacity(capacity)?;
    let most_bits = (bytes / 8).saturating_mul(64 / u64::from(counter_bits)).min(MAX_BITS);
    let mut best: Option<(Shape, f64)> = None;
    for hashes in hash_counts::<L>(MAX_HASHES) {
        let shape =
            Shape { bits: most_bits - most_bits % L::bit_step(hashes), hashes, counter_bits };
        if shape.bits > 0 {
            let fp_rate = expected_fp_rate::<L>(shape, capacity);
            let is_allowed = hashes == L::HASHES_PER_PROBE || fp_rate < L::ONE_PROBE_FROM;
            if is_allowed && fp_rate < best.map_or(1.0, |(_, best)| best) * WORTHWHILE {
                best = Some((shape, fp_rate));
            }
        }
    }
    best.ok_or_else(|| {
        Error::invalid_parameter("bytes", bytes, "enough for a rate below 99% at this capacity")
    })
}
