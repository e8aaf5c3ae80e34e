//! A forged filter whose checksums are right takes memory in proportion to its size and its keys.

use std::time::Duration;

use allocation_counter::measure;
use fastrand::Rng;
use maybeset::StoredFilter;
use maybeset::prelude::*;
use maybeset_conformance::forgery::Forgery;

use crate::kinds;

const ROUNDS: u32 = 40;
const KEYS: u64 = 21_000;
const TTL: Duration = Duration::from_secs(40);

fn originals() -> Vec<StoredFilter> {
    let config = Config::new(100, 0.01);
    let mut empty: Vec<AnyFilter> =
        kinds::inserting().map(|kind| config.build(kind).unwrap()).collect();
    // These have several buckets in a segment, so that some can be forged while others take keys.
    for fp_rate in [0.01, 1e-6] {
        empty.push(Config::new(2_000, fp_rate).build(Kind::Elastic).unwrap());
    }
    empty.push(WindowFilter::with_config_and_ttl(config, TTL).unwrap().into());
    empty.push(WindowFilter::growing_with_config(config, TTL).unwrap().into());
    let mut overfull = empty.clone();
    overfull.iter_mut().for_each(|filter| filter.extend((0..400).map(|key| ("old", key))));

    let fixed = [
        StoredFilter::Static(StaticFilter::from_keys(0..100, 0.01).unwrap()),
        StoredFilter::StaticMap(StaticMap::from_pairs((0..100).zip(0..), 0.01).unwrap()),
    ];
    empty.into_iter().chain(overfull).map(StoredFilter::Any).chain(fixed).collect()
}

fn odd_number(random: &mut Rng, old: u64) -> u64 {
    match random.u8(..5) {
        0 => random.u64(..17),
        1 => old.saturating_mul(random.u64(2..20)),
        2 => old / random.u64(2..20),
        3 => 1 << random.u32(..64),
        _ => u64::MAX >> random.u32(..64),
    }
}

/// Repeats one slot of `width` bits over a stretch of the array.
fn repeat_a_slot(random: &mut Rng, width: usize, array: &mut [u8]) {
    let top_bit = 1 << (width - 1);
    let odd_slots = [1 << random.usize(..width), u64::MAX, random.u64(..)];
    let slot = if random.bool() { top_bit } else { odd_slots[random.usize(..3)] };
    let ends =
        [array.len(), array.len().saturating_sub(64), random.usize(..=array.len() / 64) * 64];
    let end = ends[random.usize(..3)];
    for (at, byte) in array[..end].iter_mut().enumerate() {
        *byte = (0..8).map(|bit| ((slot >> ((at % 64 * 8 + bit) % width) & 1) as u8) << bit).sum();
    }
}

fn forge(random: &mut Rng, original: &StoredFilter) -> Forgery {
    Forgery::with_arrays(original, |header, arrays| {
        // Every variant's parameters start with the width of a cell.
        let width = header.parameters[0].clamp(1, 64) as usize;
        for _ in 0..random.u8(1..3) {
            match (random.u8(..5), &mut header.target) {
                (0, Some(target)) => target.capacity = odd_number(random, target.capacity),
                (1, Some(target)) => target.fp_rate = 0.5f64.powi(random.i32(1..50)),
                (2, _) => {
                    let at = random.usize(..header.parameters.len());
                    header.parameters[at] = odd_number(random, header.parameters[at]);
                }
                _ => {
                    let at = if random.bool() { 0 } else { random.usize(..arrays.len()) };
                    repeat_a_slot(random, width, &mut arrays[at]);
                }
            }
        }
    })
}

fn use_fully(filter: StoredFilter, keys: &[u64]) {
    assert!(filter.stats().memory_bytes > 0);
    let StoredFilter::Any(mut filter) = filter else { return };
    for (quarter, keys) in (0..).zip(keys.chunks(keys.len() / 3)) {
        filter.advance_to(TTL / 4 * quarter);
        filter.insert_batch(keys);
    }
    drop(filter.empty_like());
    drop(filter.shrink_to_fit());
    filter.clear();
}

#[test]
fn memory_follows_the_file_and_the_keys() {
    let keys: Vec<u64> = (0..KEYS).collect();
    let mut random = Rng::with_seed(5);
    for original in originals() {
        let mut loaded = 0;
        for _ in 0..ROUNDS {
            let forgery = forge(&mut random, &original);
            let bytes = forgery.to_bytes();
            let used = measure(|| {
                if let Ok(filter) = StoredFilter::from_bytes(&bytes) {
                    loaded += 1;
                    use_fully(filter, &keys);
                }
            });
            // At the lowest rates a key takes 16 bytes, and a layer can be 16 times the one before.
            let allowed = 16 * bytes.len() as u64 + 16 * 16 * KEYS;
            assert!(
                used.bytes_max <= allowed,
                "{} bytes for {} {forgery:?}",
                used.bytes_max,
                original.kind()
            );
        }
        assert!(loaded > 0, "no forged {} filter was tried", original.kind());
    }
}
