//! Filters that are given more keys than they were made for, with and without a cap. These make
//! millions of single calls, so they are here, where tests are optimised.

use std::ops::Range;

use maybeset_cuckoo::prelude::*;
use maybeset_cuckoo::{Error, Stats};

const CAPACITY: u64 = 10_000;

fn capped(config: Config, cap: u64) -> CuckooFilter {
    CuckooFilter::with_config(config.max_memory(cap)).unwrap()
}

fn measured_rate(filter: &impl Lookup) -> f64 {
    filter.keep_present(1u64 << 40..(1 << 40) + 400_000).count() as f64 / 400_000.0
}

fn remove_all(filter: &mut CuckooFilter, keys: Range<u64>) {
    let keys = Vec::from_iter(keys);
    assert_eq!(filter.remove_batch(&keys), keys.len());
}

/// Replaces the oldest of the `live` keys with a new one, `steps` times.
fn churn(filter: &mut CuckooFilter, live: Range<u64>, steps: u64) {
    for step in 0..steps {
        assert!(filter.remove(live.start + step), "a key was lost");
        filter.insert(live.end + step);
    }
    assert_eq!(filter.keep_absent(live.start + steps..live.end + steps).count(), 0);
}

#[test]
fn churn_after_an_overload_sticks_no_more_buckets() {
    for overload in [10_500, 11_000, 14_000] {
        for load in [CAPACITY / 5, CAPACITY * 9 / 10, CAPACITY] {
            let mut filter = capped(Config::new(CAPACITY, 0.01), 15_000);
            filter.extend(0..overload);
            let overloaded = filter.stats();
            assert!(overloaded.stuck_counters > Some(20), "{overloaded}");

            remove_all(&mut filter, 0..overload);
            let stuck_slots = 4 * overloaded.stuck_counters.unwrap();
            assert_eq!(filter.stats().bits_set, stuck_slots, "slots leaked");

            filter.extend(overload..overload + load);
            churn(&mut filter, overload..overload + load, 10 * CAPACITY);
            let stats = filter.stats();
            assert_eq!(stats.stuck_counters, overloaded.stuck_counters, "{overload}, {load}");
            assert!(measured_rate(&filter) < 1.03 * overloaded.current_fp_rate, "{stats}");
        }
    }
}

#[test]
fn a_cap_of_the_planned_size_holds_the_capacity() {
    let mut overflowed = 0;
    for capacity in [19, 57, 95, 190, 1_000] {
        let budget = Config::with_budget(capacity, 800 + 3 * capacity);
        for config in [Config::new(capacity, 0.01), budget] {
            let cap = CuckooFilter::plan(config).unwrap().memory_bytes;
            let mut filter = capped(config, cap);
            filter.extend(0..capacity);
            churn(&mut filter, 0..capacity, 20_000);
            let stats = filter.stats();
            assert!(stats.stuck_counters.is_none() && stats.memory_bytes <= cap, "{stats}");
            overflowed += stats.overflow_keys.unwrap();
        }
    }
    assert!(overflowed > 0, "the room was never needed");
    let no_room = CuckooFilter::with_config(Config::with_budget(100, 200).max_memory(200));
    assert!(matches!(no_room, Err(Error::MemoryLimit { limit: 200, .. })));
}

/// The stats after keys of `copies` copies each have come and gone, beside others of one copy. The
/// filter is always full, and its cap is the planned size and `room` bytes for each repeat.
fn after_churn_with_repeats(capacity: u64, repeated: u64, copies: u64, room: u64) -> Stats {
    let config = Config::new(capacity, 0.01);
    let planned = CuckooFilter::plan(config).unwrap().memory_bytes;
    let mut filter = capped(config, planned + room * repeated * (copies - 1));
    let copies_of = |key: u64| vec![("repeated", key); copies as usize];
    filter.extend(0..capacity - repeated * copies);
    filter.extend((0..repeated).flat_map(copies_of));
    for oldest in 0..5 * repeated.max(200) {
        assert_eq!(filter.remove_batch(&copies_of(oldest)), copies as usize);
        filter.insert_batch(&copies_of(oldest + repeated));
    }
    filter.stats()
}

#[test]
fn a_cap_needs_24_more_bytes_for_each_repeat() {
    for capacity in [200, 400, 2_000] {
        for copies in [2, 3, 5, 8, 9, 30] {
            for percent in [15, 30, 60, 100] {
                let repeated = capacity * percent / 100 / copies;
                let stats = after_churn_with_repeats(capacity, repeated, copies, 24);
                let is_sound = stats.meets_target && stats.stuck_counters.is_none();
                assert!(is_sound, "{repeated} keys of {copies} copies:\n{stats}");
            }
        }
    }
    assert!(after_churn_with_repeats(20_000, 100, 9, 24).meets_target);
    assert!(!after_churn_with_repeats(20_000, 100, 9, 0).meets_target);
}

#[test]
fn the_cap_holds_even_while_the_overflow_is_moved() {
    /// Each of three arrays is padded to start on a cache line.
    const PADDING: u64 = 3 * 64;
    for cap in [280_000, 400_000, 410_000] {
        let memory = allocation_counter::measure(|| {
            let mut filter = capped(Config::new(CAPACITY, 0.01), cap);
            filter.extend(0..30_000);
            assert!((0..30_000).all(|key| filter.remove(key)));
        });
        assert!((cap / 2..=cap + PADDING).contains(&memory.bytes_max), "{cap}: {memory:?}");
    }
}

#[test]
fn the_overflow_shrinks_in_memory_and_stored() {
    let empty = CuckooFilter::new(CAPACITY, 0.01).unwrap();
    let mut filter = empty.clone();
    filter.extend(0..200_000);
    for start in (0..200_000).step_by(10_000) {
        remove_all(&mut filter, start..start + 10_000);
        let most = 64 * filter.stats().overflow_keys.unwrap();
        assert!(filter.stats().memory_bytes <= empty.stats().memory_bytes + most);
        assert!(filter.to_bytes().len() <= empty.to_bytes().len() + most as usize);
        assert_eq!(filter.keep_absent(start + 10_000..200_000).count(), 0);
    }
    assert_eq!(filter, empty);
}

#[test]
fn an_overfull_filter_keeps_its_rate() {
    // At these rates the buckets are sized to stay well short of full.
    let sized = [0.053, 0.027, 0.0136].map(|fp_rate| Config::new(CAPACITY, fp_rate));
    for config in sized.into_iter().chain([Config::with_budget(CAPACITY, 10_000)]) {
        let mut filter = CuckooFilter::with_config(config).unwrap();
        filter.extend(0..5 * CAPACITY);
        filter = CuckooFilter::from_bytes(&filter.to_bytes()).unwrap();
        filter.extend(5 * CAPACITY..10 * CAPACITY);
        let stats = filter.stats();
        assert!(stats.meets_target, "{stats}");
        assert!(measured_rate(&filter) < 1.04 * stats.target_fp_rate.unwrap(), "{stats}");
    }
}

#[test]
fn at_its_cap_it_fills_the_spare_slots_before_a_bucket_sticks() {
    let config = Config::new(CAPACITY, 0.027);
    let mut filter = capped(config, CuckooFilter::plan(config).unwrap().memory_bytes);
    filter.extend(0..11_000);
    assert_eq!(filter.stats().stuck_counters, None);
    remove_all(&mut filter, 0..11_000);
    assert!(filter.is_empty());
}
