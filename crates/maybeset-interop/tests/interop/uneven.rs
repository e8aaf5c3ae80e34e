//! Arrays that fill unevenly: by a 31-bit value modulo their size, by a shard, or by an intersection.

use maybeset_core::{FilterExt, Lookup, Merge};
use maybeset_interop::{ForeignFilter, Format, KeyType};

fn expected_over_target(format: Format, capacity: u64) -> f64 {
    let filter = ForeignFilter::new(format, KeyType::Int64, capacity, 1e-4).unwrap();
    filter.expected_fp_rate(capacity) / 1e-4
}

#[test]
fn only_large_filters_of_the_old_formats_expect_to_miss_their_rate() {
    for format in [Format::SparkV1, Format::GuavaLegacy] {
        assert!(expected_over_target(format, 75_000_000) > 1.9);
        // Up to 20 MiB.
        assert!((1..88).all(|step| expected_over_target(format, step * 100_000) < 1.03));
    }
    assert!(expected_over_target(Format::SparkV2 { seed: 0 }, 75_000_000) < 1.01);
}

#[test]
#[ignore]
fn long_the_stats_of_a_large_spark_filter_tell_its_real_rate() {
    const KEYS: u64 = 75_000_000;
    const PROBES: u64 = 10_000_000;
    let mut filter = ForeignFilter::new(Format::SparkV1, KeyType::Int64, KEYS, 1e-4).unwrap();
    filter.extend(0..KEYS);
    let hits = (KEYS..KEYS + PROBES).filter(|key| filter.contains(key)).count() as f64;
    let stats = filter.stats();
    let expected = stats.current_fp_rate * PROBES as f64;
    assert!((hits - expected).abs() < 4.0 * expected.sqrt(), "{hits} hits for\n{stats}");
    assert!(!stats.meets_target && (stats.estimated_len / KEYS as f64 - 1.0).abs() < 0.01);
}

#[test]
fn the_stats_of_a_parquet_filter_of_one_shard_of_its_hash_say_that_it_is_ruined() {
    let is_ours = |key: &u64| xxhash_rust::xxh64::xxh64(&key.to_le_bytes(), 0) >> 60 == 0;
    let mut keys = (0..).filter(is_ours);
    let mut filter = ForeignFilter::new(Format::Parquet, KeyType::Int64, 10_000, 0.01).unwrap();
    filter.extend(keys.by_ref().take(10_000));
    assert!(filter.keep_present(keys.take(1_000)).count() > 900 && !filter.stats().meets_target);
}

#[test]
fn a_parquet_intersection_that_no_key_passes_is_empty() {
    let [mut ours, theirs] = [0..20, 20..40].map(|keys| {
        let mut filter = ForeignFilter::new(Format::Parquet, KeyType::Int64, 200, 0.01).unwrap();
        filter.extend(keys);
        filter
    });
    assert!(!ours.is_empty());
    ours.intersect_with(&theirs).unwrap();
    let stats = ours.stats();
    assert!(ours.is_empty() && stats.current_fp_rate == 0.0 && stats.bits_set > 0, "{stats}");
}
