//! The conformance suite, and what only a blocked filter does.

use maybeset::prelude::*;
use maybeset_conformance::{Subject, conformance};

conformance!(
    Subject::<BlockedFilter>::built();
    membership, everyday, parameters, build, merge, persist, damage
);

#[test]
fn a_shape_is_rounded_up_to_whole_lines() {
    let stats = BlockedFilter::with_shape(513, 9).unwrap().stats();
    assert_eq!((stats.bits, stats.hashes), (1_024, 16));
}

/// The mean of the real rate over many filters, as a fraction of the model's. It reaches rates far
/// too low to measure with lookups.
fn mean_rate_over_model(keys: u64, bytes: u64) -> f64 {
    let mut filter = BlockedFilter::with_budget(keys, bytes).unwrap();
    let rounds = 1_000_000 / keys;
    let mut sum = 0.0;
    for round in 0..rounds {
        filter.clear();
        filter.extend(round * keys..(round + 1) * keys);
        sum += filter.stats().current_fp_rate;
    }
    sum / rounds as f64 / filter.stats().target_fp_rate.unwrap()
}

#[test]
fn the_model_is_a_bound_when_probes_often_share_a_line() {
    for (keys, bytes) in [(30, 64), (40, 128), (40, 256), (100, 640)] {
        let ratio = mean_rate_over_model(keys, bytes);
        assert!(ratio < 1.03, "{keys} keys in {bytes} bytes: {ratio}");
    }
}

#[test]
fn the_model_is_tight_with_many_lines() {
    for bytes in [25_600, 51_200, 76_800, 115_200] {
        let ratio = mean_rate_over_model(20_000, bytes);
        assert!((0.95..1.03).contains(&ratio), "{bytes} bytes: {ratio}");
    }
}
