//! The formats that take a 31-bit value modulo their size.

use maybeset_core::{FilterExt, Lookup};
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
