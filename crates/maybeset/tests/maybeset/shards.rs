//! Keys that were sent to a filter by its own hash.

use maybeset::prelude::*;

use crate::kinds;

const KEYS: usize = 5_000;
const STRANGERS: usize = 10_000;

/// The first keys whose hash starts with `bits` ones, as in the last of 2^`bits` shards.
fn routed(router: KeyHasher, bits: u32) -> Vec<u64> {
    let is_ours = |key: &u64| router.hash(key).leading_ones() >= bits;
    (0..).filter(is_ours).take(KEYS + STRANGERS).collect()
}

/// A filter of each variant that inserts, which holds `keys` at its capacity.
fn filters(keys: &[u64], fp_rate: f64) -> impl Iterator<Item = AnyFilter> {
    let config = Config::new(keys.len() as u64, fp_rate).hasher(KeyHasher::default());
    let timed = [WindowFilter::growing_with_config, WindowFilter::with_config_and_ttl]
        .map(|make| make(config, std::time::Duration::from_secs(1)).unwrap().into());
    let untimed = kinds::inserting().map(move |kind| config.build(kind).unwrap());
    untimed.chain(timed).map(|mut filter| {
        filter.insert_batch(keys);
        filter
    })
}

#[test]
fn the_stats_of_a_ruined_shard_say_so() {
    for bits in [1, 4, 6] {
        let keys = routed(KeyHasher::default(), bits);
        let (members, strangers) = keys.split_at(KEYS);
        for fp_rate in [0.4, 0.01] {
            for filter in filters(members, fp_rate) {
                let (hits, stats) = (filter.keep_present(strangers).count() as f64, filter.stats());
                let (promised, stated) =
                    (fp_rate * STRANGERS as f64, stats.current_fp_rate * STRANGERS as f64);
                assert!(hits < 2.0 * promised || !stats.meets_target, "{hits} hits for\n{stats}");
                assert!(stated < 1.5 * hits + 4.0 * stated.sqrt(), "{hits} hits for\n{stats}");
            }
        }
    }
}

#[test]
fn one_shard_of_a_thousand_is_noticed_though_nearly_all_of_it_is_empty() {
    let mut filter = BlockedFilter::new(1_000_000, 0.01).unwrap();
    filter.extend((0..800_000).filter(|key| KeyHasher::default().hash(key) >> 54 == 500));
    assert!(filter.stats().meets_target, "its part is not yet as full as it was made to be");
    filter.extend((0..3_000_000).filter(|key| KeyHasher::default().hash(key) >> 54 == 500));
    let stats = filter.stats();
    assert!(!stats.meets_target && stats.fill_ratio < 0.001, "{stats}");
}

#[test]
fn routing_with_another_seed_keeps_the_rate() {
    let keys = routed(KeyHasher::seeded(1), 4);
    let (members, strangers) = keys.split_at(KEYS);
    for filter in filters(members, 0.01) {
        let (hits, stats) = (filter.keep_present(strangers).count(), filter.stats());
        assert!(hits < 150 && stats.meets_target, "{hits} hits for\n{stats}");
    }
}

/// The rate of a classic filter is its fill to a power, unless it is taken to be crowded.
#[test]
fn an_even_load_is_never_taken_for_a_crowded_one() {
    for capacity in [1u64, 30, 300, 3_000] {
        for start in (0..40).map(|round| round * capacity) {
            let keys = Vec::from_iter(start..start + capacity);
            for filter in [0.4, 0.01, 1e-7].into_iter().flat_map(|rate| filters(&keys, rate)) {
                let stats = filter.stats();
                // A tiny filter's own rate is often over its target by chance.
                assert!(stats.meets_target || capacity < 300, "{stats}");
                if filter.kind() == Kind::Classic {
                    let even_rate = stats.fill_ratio.powi(stats.hashes as i32);
                    assert!(stats.current_fp_rate < 1.000_001 * even_rate, "{stats}");
                }
            }
        }
    }
}
