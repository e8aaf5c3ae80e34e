//! The rate of a scalable filter as it grows.

use maybeset::prelude::*;
use maybeset_conformance::count_hits;

fn assert_rate_holds_while_growing(config: Config, up_to: u64) {
    const PROBES: u64 = 200_000;
    let mut filter = ScalableFilter::with_config(config).unwrap();
    let expected = filter.stats().target_fp_rate.unwrap() * PROBES as f64;
    let mut len = 0;
    while len < up_to {
        let next = (len * 3 / 2).clamp(1_000, up_to);
        filter.extend(len..next);
        len = next;
        let (hits, stats) = (count_hits(&filter, up_to..up_to + PROBES), filter.stats());
        assert!(hits as f64 <= expected + 4.0 * expected.sqrt(), "{hits} hits for\n{stats}");
        assert!(stats.meets_target, "{stats}");
    }
    assert_eq!(filter.keep_absent(0..up_to).count(), 0);
    assert!((filter.stats().estimated_len / up_to as f64 - 1.0).abs() < 0.02);
}

#[test]
fn the_rate_holds_at_every_size() {
    assert_rate_holds_while_growing(Config::new(1_000, 0.01), 300_000);
    assert_rate_holds_while_growing(Config::new(1, 0.01), 50_000);
    assert_rate_holds_while_growing(Config::new(1_000, 0.3).growth(4).tightening(0.5), 100_000);
    assert_rate_holds_while_growing(Config::with_shape(4_096, 8), 50_000);
}

#[test]
#[ignore]
fn long_the_rate_holds_up_to_ten_million_keys() {
    assert_rate_holds_while_growing(Config::new(1_000, 0.01), 10_000_000);
}
