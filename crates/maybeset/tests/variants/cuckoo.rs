//! The conformance suite, and the inserts that find no slot.

use maybeset::Error;
use maybeset::prelude::*;
use maybeset_conformance::{Subject, conformance};

conformance!(
    Subject::<CuckooFilter>::built();
    membership, everyday, parameters, remove, persist, damage,
    build(
        plans_match_filters => a_plan_leaves_room_for_the_overflow,
        shapes_are_checked => a_shape_is_slots_and_a_width,
        impossible_requests_fail => impossible_requests_fail,
    )
);

fn a_plan_leaves_room_for_the_overflow(_: &Subject<CuckooFilter>) {
    let by_rate = (Config::new(1_234, 0.01), 768);
    let others = [Config::with_budget(1_000, 9_000), Config::with_shape(999, 9)];
    for (config, room) in others.map(|config| (config, 0)).into_iter().chain([by_rate]) {
        let plan = CuckooFilter::plan(config).unwrap();
        let stats = CuckooFilter::with_config(config).unwrap().stats();
        assert_eq!(
            (plan.bits, plan.hashes, plan.memory_bytes, plan.target_fp_rate),
            (stats.bits, stats.hashes, stats.memory_bytes + room, stats.target_fp_rate)
        );
    }
}

fn a_shape_is_slots_and_a_width(_: &Subject<CuckooFilter>) {
    for (slots, width) in [(1, 7), (1, 56), (63, 16), (65, 17)] {
        let mut filter = CuckooFilter::with_shape(slots, width).unwrap();
        filter.extend(0..3);
        assert_eq!((filter.stats().hashes, filter.keep_absent(0..3).count()), (width, 0));
    }
    for (slots, width) in [(0, 7), (u64::MAX, 7), (10, 6), (10, 57)] {
        let refused = CuckooFilter::with_shape(slots, width);
        assert!(matches!(refused, Err(Error::InvalidParameter { .. })), "{slots}, {width}");
    }
}

/// As the group's, but a shape of 2^60 slots is out of range, and not merely too large.
fn impossible_requests_fail(_: &Subject<CuckooFilter>) {
    let floor = CuckooFilter::new(500_000_000, 1e-12);
    assert!(matches!(floor, Err(Error::BelowCollisionFloor { .. })));
    assert!(matches!(CuckooFilter::new(1 << 52, 0.01), Err(Error::OutOfMemory { .. })));
    assert!(CuckooFilter::new(u64::MAX, 0.5).is_err());
    let capped = CuckooFilter::with_config(Config::new(1_000_000, 0.01).max_memory(1_000));
    assert!(matches!(capped, Err(Error::MemoryLimit { limit: 1_000, .. })));
}

#[test]
fn any_large_capacity_fits_in_few_bits() {
    for capacity in [20_000, 65_537, 300_001] {
        for (fp_rate, most_bits) in [(0.01, 10.7), (0.001, 14.0)] {
            let stats = CuckooFilter::from_keys(0..capacity, fp_rate).unwrap().stats();
            assert!(stats.memory_bytes as f64 * 8.0 <= most_bits * f64::from(capacity), "{stats}");
        }
    }
}

#[test]
fn one_key_a_million_times_takes_one_entry() {
    let mut filter = CuckooFilter::new(1_000, 0.01).unwrap();
    filter.extend((0..900).chain(std::iter::repeat_n(7, 1_000_000)));
    assert!(filter.count(7) > 1_000_000 && filter.stats().memory_bytes < 2_000);
    assert_eq!(filter.remove_batch(&vec![7; 1_000_000]), 1_000_000);
    assert_eq!(filter.keep_absent(0..900).count(), 0);
}

#[test]
fn repeats_up_to_the_capacity_keep_the_rate() {
    for copies in [2, 3, 8, 9] {
        let keys = 60_000 / copies;
        let filter = CuckooFilter::from_keys((0..60_000).map(|at| at % keys), 0.01).unwrap();
        assert!((0..keys).all(|key| filter.count(key) >= copies) && filter.stats().meets_target);
        assert!(filter.keep_present(keys..keys + 100_000).count() < 1_000);
    }
}

#[test]
fn at_ten_times_its_capacity_memory_per_key_is_bounded_and_the_stats_say_so() {
    let mut filter = CuckooFilter::new(20_000, 0.01).unwrap();
    filter.extend(0..200_000);
    let stats = filter.stats();
    assert!(
        stats.memory_bytes < 43 * 200_000
            && stats.load_factor > Some(9.8)
            && stats.overflow_keys > Some(170_000),
        "{stats}"
    );
    assert_eq!(filter.remove_batch(&Vec::from_iter(0..200_000)), 200_000);
    assert!(filter.is_empty());
}

/// Narrow fingerprints in a small table, so that keys often share one.
#[test]
fn it_holds_all_that_a_multiset_does_when_overfull_capped_and_reloaded() {
    let mut random = fastrand::Rng::with_seed(1);
    for (width, cap) in [
        (7, u64::MAX),
        (7, 700),
        (7, 200),
        (15, 1_000),
        (16, u64::MAX),
        (17, 1_200),
        (56, u64::MAX),
    ] {
        let mut filter =
            CuckooFilter::with_config(Config::with_shape(200, width).max_memory(cap)).unwrap();
        let mut held = Vec::new();
        for step in 0..12_000 {
            if held.is_empty() || random.u8(..100) < [60, 40][step / 2_000 % 2] {
                held.push(random.u64(..600));
                filter.insert(held[held.len() - 1]);
            } else {
                assert!(filter.remove(held.swap_remove(random.usize(..held.len()))));
            }
            if step % 20 == 0 {
                filter = CuckooFilter::from_bytes(&filter.to_bytes()).unwrap();
                assert!(
                    filter.keep_absent(&held).count() == 0 && filter.stats().memory_bytes <= cap
                );
            }
        }
        assert_eq!(filter.stats().stuck_counters.is_some(), cap < u64::MAX);
    }
}

#[test]
fn at_its_cap_the_rate_rises_as_the_stats_say() {
    let mut filter =
        CuckooFilter::with_config(Config::new(20_000, 0.01).max_memory(30_000)).unwrap();
    filter.extend(0..21_000);
    let (stats, hits) = (filter.stats(), filter.keep_present(100_000..200_000).count() as f64);
    assert!(
        !stats.meets_target && (hits / 1e5 / stats.current_fp_rate - 1.0).abs() < 0.05,
        "{hits} for\n{stats}"
    );
    assert!(filter.keep_absent(0..21_000).count() == 0 && filter.check_memory().is_ok());
}

#[test]
fn every_kernel_answers_as_the_portable_one_at_every_width() {
    let keys = Vec::from_iter(0..9_000);
    // The last table does not fit the cache.
    for (slots, width) in (7..=18).map(|width| (4_001, width)).chain([(4, 7), (700_000, 7)]) {
        let answers = |kernel, len| {
            let config = Config::with_shape(slots, width).kernel(kernel);
            let (mut filter, mut found) =
                (CuckooFilter::with_config(config).unwrap(), vec![false; len]);
            filter.extend((0..slots * 3 / 4).map(|key| 2 * key));
            assert_eq!(filter.stats().overflow_keys, Some(0));
            filter.contains_batch(&keys[..len], &mut found);
            found
        };
        for len in [9_000, 128 + 11 * width as usize] {
            let mut all = maybeset::Kernel::supported().map(|kernel| answers(kernel, len));
            let portable = all.next().unwrap();
            assert!(
                portable.contains(&false) && all.all(|found| found == portable),
                "{width} bits"
            );
        }
    }
}

#[test]
fn an_unverified_view_answers_from_an_overflow_that_it_has_not_read() {
    let mut filter = CuckooFilter::new(100, 0.01).unwrap();
    filter.extend(0..1_000);
    let mut bytes = filter.to_bytes();
    let view = FilterView::from_bytes_unverified(&bytes).unwrap();
    assert_eq!((view.keep_absent(0..1_000).count(), view.stats()), (0, filter.stats()));

    // Reading this overflow would show that it has no free entry. Lookups must still end.
    let empty = filter.empty_like().unwrap();
    let overflow_bytes = (filter.stats().memory_bytes - empty.stats().memory_bytes) as usize;
    let checksum_at = bytes.len() - 4;
    bytes[checksum_at - overflow_bytes..checksum_at].fill(1);
    let view = FilterView::from_bytes_unverified(&bytes).unwrap();
    assert!(view.keep_present(1_000..1_100).count() < 10);
}
