//! The timed filter that grows.

use std::time::Duration;

use maybeset::Error;
use maybeset::prelude::*;
use maybeset_conformance::{Subject, conformance, count_hits};

const TTL: Duration = Duration::from_secs(1_000);
const QUARTER: Duration = Duration::from_secs(250);

fn subject() -> Subject<WindowFilter> {
    Subject::new(|capacity, fp_rate, hasher| {
        WindowFilter::growing_with_config(Config::new(capacity, fp_rate).hasher(hasher), TTL)
    })
}

// While its clock stands still, it is a set.
conformance!(subject(); membership, everyday, parameters, persist, damage);

fn measured_rate(filter: &WindowFilter) -> f64 {
    count_hits(filter, 1 << 40..(1 << 40) + 100_000) as f64 / 100_000.0
}

fn memory(filter: &WindowFilter) -> u64 {
    filter.stats().memory_bytes
}

/// Gives each quarter `counts` fresh keys, and calls `after` with the keys of the last ttl.
fn run(
    filter: &mut WindowFilter,
    counts: &[u64],
    mut after: impl FnMut(usize, &WindowFilter, std::ops::Range<u64>),
) {
    let mut starts = vec![0];
    for (quarter, count) in counts.iter().enumerate() {
        filter.advance_to(QUARTER * quarter as u32);
        let (start, end) = (starts[quarter], starts[quarter] + count);
        filter.extend(start..end);
        starts.push(end);
        after(quarter, filter, starts[quarter.saturating_sub(4)]..end);
    }
}

#[test]
fn a_key_lasts_its_ttl_and_no_longer_whatever_the_load_the_clock_or_a_reload_does() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut filter = WindowFilter::growing(10, 1e-9, TTL).unwrap();
    let (mut now, mut stamps) = (Duration::ZERO, Vec::new());
    for step in 0..600 {
        now += Duration::from_millis(random.u64(..[1, 30_000, 300_000, 1_500_000][step % 7 % 4]));
        filter.advance_to(now);
        filter.advance_to(now / 2);
        let count = if step % 47 == 0 { 3_000 } else { random.usize(..20) };
        filter.extend(stamps.len()..stamps.len() + count);
        stamps.resize(stamps.len() + count, now);
        let reloaded = WindowFilter::from_bytes(&filter.to_bytes()).unwrap();
        assert!(reloaded == filter && reloaded.now() == Some(now));
        filter = reloaded;

        let since = |age: Duration| stamps.partition_point(|&stamp| stamp + age < now);
        assert_eq!(filter.keep_absent(since(TTL)..stamps.len()).count(), 0);
        let gone = since(TTL * 5 / 4);
        assert_eq!(filter.keep_present(gone.saturating_sub(300)..gone).count(), 0);
        assert!(filter.stats().meets_target);
    }
    filter.advance_to(Duration::MAX);
    assert!(filter.is_empty() && filter.ttl() == Some(TTL));
}

#[test]
fn batches_match_single_calls_across_quarters_with_and_without_a_cap() {
    for cap in [u64::MAX, 8_000] {
        let mut random = fastrand::Rng::with_seed(2);
        let config = Config::new(50, 0.01).max_memory(cap);
        let mut single = WindowFilter::growing_with_config(config, TTL).unwrap();
        let mut batch = single.clone();
        for step in 0..60 {
            let len = [0, 70, 300, 2_500][random.usize(..4)];
            let keys: Vec<u32> = (0..len).map(|_| random.u32(..6_000)).collect();
            single.advance_to(QUARTER * step / 2);
            batch.advance_to(QUARTER * step / 2);
            let mut new = vec![false; len];
            batch.insert_batch_report(&keys, &mut new);
            for (key, is_new) in keys.iter().zip(new) {
                assert_eq!(!single.contains(key), is_new);
                assert_eq!(single.insert(key), is_new);
            }
            assert_eq!(single, batch);
        }
    }
}

#[test]
fn repeats_within_a_quarter_change_nothing() {
    let mut filter = WindowFilter::growing(100, 0.01, TTL).unwrap();
    filter.extend(0..20_000);
    let after_one_pass = filter.clone();
    filter.extend(0..20_000);
    assert_eq!(filter, after_one_pass);
}

#[test]
fn a_steady_stream_settles_at_a_layer_a_quarter_from_any_start() {
    for (start, fp_rate) in [(1, 0.01), (1_000_000, 0.01), (1, 1e-6), (1_000_000, 1e-6)] {
        let mut growing = WindowFilter::growing(start, fp_rate, TTL).unwrap();
        let mut bounded = WindowFilter::with_ttl(40_000, fp_rate, TTL).unwrap();
        run(&mut growing, &[10_000; 7], |_, _, _| {});
        run(&mut bounded, &[10_000; 7], |_, _, _| {});
        assert_eq!(growing.stats().layers, Some(5));
        assert!(memory(&growing) * 2 <= memory(&bounded) * 3, "{}", growing.stats());
    }
}

#[test]
fn a_burst_keeps_the_rate_and_its_memory_comes_back() {
    let mut counts = [500; 14];
    counts[6] = 200_000;
    let (mut filter, mut sizes) = (WindowFilter::growing(2_000, 0.01, TTL).unwrap(), Vec::new());
    run(&mut filter, &counts, |_, filter, recent| {
        assert_eq!(filter.keep_absent(recent).count(), 0);
        assert!(measured_rate(filter) <= 0.01 && filter.stats().meets_target);
        sizes.push(memory(filter));
    });
    assert!(sizes[6] > 50 * sizes[5] && sizes[12] <= sizes[5] + 320, "{sizes:?}");
}

#[test]
fn quarters_that_each_grow_from_nothing_can_still_be_stored() {
    let mut filter = WindowFilter::growing(1, 0.01, TTL).unwrap();
    run(&mut filter, &[300_000, 0, 300_000, 0, 300_000], |_, filter, recent| {
        let bytes = filter.to_bytes();
        assert_eq!(FilterView::from_bytes(&bytes).unwrap().keep_absent(recent).count(), 0);
        assert!(measured_rate(filter) <= 0.01 && filter.stats().meets_target);
    });
    assert!(filter.stats().layers > Some(24), "{}", filter.stats());
}

#[test]
fn a_cap_costs_the_rate_only_until_the_excess_expires_and_never_a_key() {
    const CAP: u64 = 40_000;
    let config = Config::new(1_000_000, 0.01).max_memory(CAP);
    let mut filter = WindowFilter::growing_with_config(config, TTL).unwrap();
    let counts = [[60_000; 8], [1_000; 8]].concat();
    run(&mut filter, &counts, |quarter, filter, recent| {
        assert_eq!(filter.keep_absent(recent).count(), 0);
        assert!(memory(filter) <= CAP && filter.check_memory().is_ok());
        let is_overloaded = quarter < 12;
        assert_eq!(filter.stats().meets_target, !is_overloaded, "{quarter}");
        assert_eq!(measured_rate(filter) > 0.01, is_overloaded, "{quarter}");
    });
}

#[test]
fn a_lowered_cap_is_reached_as_quarters_expire() {
    let mut filter = WindowFilter::growing(100_000, 0.01, TTL).unwrap();
    filter.insert("old");
    filter.limit_memory(10_000).unwrap();
    run(&mut filter, &[50; 7], |_, filter, recent| {
        assert_eq!(filter.keep_absent(recent).count(), 0)
    });
    assert!(memory(&filter) <= 10_000 && !filter.contains("old"));
}

#[test]
fn clearing_keeps_the_time() {
    let mut filter = WindowFilter::growing(100, 0.01, TTL).unwrap();
    filter.advance_to(TTL * 7);
    let empty = filter.clone();
    filter.extend(0..5_000);
    assert_eq!(filter.empty_like().unwrap(), empty);
    filter.clear();
    assert_eq!((filter.now(), filter.stats().now), (Some(TTL * 7), Some(TTL * 7)));
    assert_eq!(filter, empty);
}

#[test]
fn bad_parameters_are_named() {
    let make = |config| WindowFilter::growing_with_config(config, TTL);
    let no_ttl = WindowFilter::growing(1, 0.1, Duration::ZERO);
    assert!(matches!(no_ttl, Err(Error::InvalidParameter { name: "ttl", .. })));
    assert!(matches!(make(Config::new(1, 0.1).max_memory(100)), Err(Error::MemoryLimit { .. })));
    assert!(matches!(make(Config::with_budget(1, 1_000)), Err(Error::Unsupported(_))));
    assert!(matches!(make(Config::new(1 << 40, 1e-9)), Err(Error::BelowCollisionFloor { .. })));
    assert!(matches!(make(Config::new(1 << 50, 0.1)), Err(Error::OutOfMemory { .. })));
}

#[test]
fn a_saturated_bounded_filter_says_that_its_estimate_is_a_lower_bound() {
    let mut bounded = WindowFilter::with_ttl(1_000, 0.01, TTL).unwrap();
    let mut growing = WindowFilter::growing(1_000, 0.01, TTL).unwrap();
    bounded.extend(0..20_000);
    growing.extend(0..20_000);
    let (bounded, growing) = (bounded.stats(), growing.stats());
    assert!(bounded.len_is_lower_bound && bounded.estimated_len < 20_000.0);
    assert!(bounded.to_string().contains(" or more"), "{bounded}");
    assert!(!growing.len_is_lower_bound && (19_500.0..20_500.0).contains(&growing.estimated_len));
}
