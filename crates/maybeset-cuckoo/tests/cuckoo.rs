//! The conformance suite, and the inserts that find no slot.

use maybeset::prelude::*;
use maybeset_conformance::{Subject, build, conformance};

conformance!(Subject::<CuckooFilter>::built(); membership, everyday, parameters, remove, persist, damage);

#[test]
fn it_is_built_as_the_others_are() {
    let subject = Subject::<CuckooFilter>::built();
    build::budgets_are_kept(&subject);
    build::every_way_in_sets_the_same_bits(&subject);
    build::empty_like_copies_all_but_the_keys(&subject);
    build::from_keys_sizes_exactly(&subject);
    assert!(CuckooFilter::with_shape(10, 6).is_err() && CuckooFilter::new(u64::MAX, 0.5).is_err());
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
