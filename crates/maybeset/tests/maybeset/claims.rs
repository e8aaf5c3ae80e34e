//! Statements of the manual that no other test makes.

use maybeset::prelude::*;

use crate::kinds;

#[test]
fn an_intersection_overestimates_and_the_overlap_does_not() {
    for kind in kinds::merging() {
        let holding = |keys: std::ops::Range<u32>| {
            let mut filter = Config::new(100_000, 0.01).build(kind).unwrap();
            filter.extend(keys);
            filter
        };
        for shared in [0, 30_000, 100_000] {
            let (mut ours, theirs) =
                (holding(0..100_000), holding(100_000 - shared..200_000 - shared));
            let overlap = ours.estimated_overlap(&theirs).unwrap();
            assert!((overlap - f64::from(shared)).abs() < 1_500.0, "{kind}: {overlap}");
            ours.intersect_with(&theirs).unwrap();
            assert!(ours.stats().estimated_len > 0.99 * f64::from(shared));
            if shared == 0 {
                let passing = (0..100_000).filter(|key| ours.contains(key)).count() as f64;
                assert!(passing / 1e5 > 10.0 * ours.stats().current_fp_rate && passing < 1_200.0);
            }
        }
    }
}

#[test]
fn a_filters_own_rate_spreads_as_the_manual_says() {
    const FILTERS: u64 = 200;
    for (kind, most) in [(Kind::Classic, 0.6), (Kind::Partitioned, 0.6), (Kind::Blocked, 1.5)] {
        for (keys, fp_rate) in [(1_000, 0.1), (1_000, 0.01), (3_000, 1e-3), (3_000, 1e-6)] {
            let mut filter = Config::new(keys, fp_rate).build(kind).unwrap();
            let rates = (0..FILTERS).map(|round| {
                filter.clear();
                filter.extend(round * keys..(round + 1) * keys);
                filter.stats().current_fp_rate
            });
            let rates: Vec<f64> = rates.collect();
            let mean = rates.iter().sum::<f64>() / FILTERS as f64;
            let squares = rates.iter().map(|rate| (rate / mean - 1.0).powi(2)).sum::<f64>();
            let unit = f64::from(filter.stats().hashes) / keys as f64;
            let spread = (squares / FILTERS as f64 / unit).sqrt();
            assert!(spread < most, "{kind}, {keys} keys at {fp_rate}: {spread}");
        }
    }
}

#[test]
fn an_intersection_is_empty_just_when_its_rate_is_zero() {
    for kind in kinds::merging() {
        let mut empty_with_bits = 0;
        for (count, fp_rate) in (1..60).flat_map(|count| [(count, 0.01), (count, 1e-5)]) {
            let holding = |keys: std::ops::Range<u32>| {
                let mut filter = Config::new(200, fp_rate).build(kind).unwrap();
                filter.extend(keys);
                filter
            };
            let mut both = holding(0..count);
            both.intersect_with(&holding(count..2 * count)).unwrap();
            let stats = both.stats();
            assert_eq!(both.is_empty(), stats.current_fp_rate == 0.0, "{stats}");
            empty_with_bits += u32::from(both.is_empty() && stats.bits_set > 0);
        }
        // In the other two, all of a key's probes may fall on one position.
        assert_eq!(empty_with_bits > 0, !matches!(kind, Kind::Classic | Kind::Counting), "{kind}");
    }
}
