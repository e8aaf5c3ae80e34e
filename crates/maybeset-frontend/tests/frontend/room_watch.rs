//! The watch warns in time, is silent in right use, and seldom reads the filter.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::time::Duration;

use maybeset::prelude::*;
use maybeset::{EncodedKey, Stats};
use maybeset_frontend::{NativeOrForeign, Overfill, RoomWatch};

const TTL: Duration = Duration::from_secs(400);
const FIXED: [Kind; 5] =
    [Kind::Classic, Kind::Partitioned, Kind::Blocked, Kind::Register, Kind::Counting];

struct Watched {
    filter: NativeOrForeign,
    watch: RoomWatch,
    looks: AtomicU32,
}

/// The filter, for a watch whose looks are counted.
#[derive(Debug)]
struct Spy<'a>(&'a NativeOrForeign, &'a AtomicU32);

impl Lookup for Spy<'_> {
    fn contains_encoded(&self, key: EncodedKey<'_>) -> bool {
        self.0.contains_encoded(key)
    }

    fn stats(&self) -> Stats {
        self.1.fetch_add(1, Relaxed);
        self.0.stats()
    }
}

impl Watched {
    fn new(filter: impl Into<AnyFilter>) -> Self {
        let filter = NativeOrForeign::Native(filter.into());
        Self { watch: RoomWatch::for_empty(&filter), filter, looks: 0.into() }
    }

    fn insert(&mut self, keys: Range<u64>) -> Option<Overfill> {
        let keys = Vec::from_iter(keys);
        let mut new = vec![false; keys.len()];
        self.filter.insert_batch_report(&keys, &mut new);
        self.watch.after_inserts(&Spy(&self.filter, &self.looks), &new)
    }

    fn advance_to(&mut self, now: Duration) {
        if let NativeOrForeign::Native(AnyFilter::Window(filter)) = &mut self.filter {
            filter.advance_to(now);
        }
    }

    /// Inserts new keys, 100 at a time and `pause` apart, up to the first warning.
    fn fill_until_warned(&mut self, pause: Duration) -> Overfill {
        for call in 0..5_000 {
            self.advance_to(pause * call);
            let before = self.filter.stats();
            let is_late = before.current_fp_rate >= 10.0 * before.target_fp_rate.unwrap();
            assert!(!is_late, "no warning yet, at call {call}:\n{before}");
            let first = u64::from(call) * 100;
            if let Some(overfill) = self.insert(first..first + 100) {
                return overfill;
            }
        }
        panic!("it never filled:\n{}", self.filter.stats())
    }
}

#[test]
fn a_fixed_filter_warns_past_its_capacity_and_before_ten_times_its_rate() {
    for kind in FIXED {
        for rate in [0.01, 1e-5] {
            let mut watched = Watched::new(Config::new(10_000, rate).build(kind).unwrap());
            let overfill = watched.fill_until_warned(Duration::ZERO);
            assert!(!overfill.stats.meets_target && !overfill.is_at_cap());
            assert!(overfill.stats.current_fp_rate < 10.0 * rate, "{}", overfill.stats);
            assert!(overfill.to_string().contains("capacity of 10000 keys"));
        }
    }
}

#[test]
fn a_capped_filter_warns_when_its_room_is_gone() {
    for kind in [Kind::Scalable, Kind::Elastic, Kind::Cuckoo] {
        for (rate, cap) in [(0.01, 30_000), (1e-6, 50_000), (1e-6, 70_000)] {
            let filter = Config::new(2_000, rate).max_memory(cap).build(kind).unwrap();
            let mut watched = Watched::new(filter);
            let overfill = watched.fill_until_warned(Duration::ZERO);
            assert!(overfill.is_at_cap() && overfill.stats.room == Some(0));
            assert!(watched.looks.into_inner() <= 8, "{kind}");
        }
    }
}

#[test]
fn a_timed_filter_warns_however_fast_the_keys_come() {
    for rate in [0.01, 1e-6] {
        for pause in [0, 1, 3].map(Duration::from_secs) {
            let config = Config::new(3_000, rate);
            Watched::new(WindowFilter::with_config_and_ttl(config, TTL).unwrap())
                .fill_until_warned(pause);
            Watched::new(
                WindowFilter::growing_with_config(config.max_memory(12_000), TTL).unwrap(),
            )
            .fill_until_warned(pause);
        }
    }
}

#[test]
fn repeats_in_a_full_filter_are_silent_and_free() {
    for kind in FIXED {
        let mut watched = Watched::new(Config::new(2_000, 0.01).build(kind).unwrap());
        for _ in 0..10 {
            assert!(watched.insert(0..2_000).is_none());
        }
        assert!(watched.looks.load(Relaxed) <= 1, "{kind}");
        assert!(watched.insert(2_000..4_000).is_some(), "{kind}");
    }
}

#[test]
fn a_filter_that_never_runs_out_is_read_once() {
    for kind in [Kind::Scalable, Kind::Elastic, Kind::Cuckoo, Kind::Window] {
        let mut watched = Watched::new(Config::new(100, 1e-6).build(kind).unwrap());
        for first in (0..20_000).step_by(100) {
            assert!(watched.insert(first..first + 100).is_none());
        }
        assert_eq!(watched.looks.into_inner(), 1, "{kind}");
    }
}

#[test]
fn removals_give_a_capped_filter_its_room_back() {
    let config = Config::new(2_000, 0.01);
    let cap = config.plan(Kind::Cuckoo).unwrap().memory_bytes;
    let mut watched = Watched::new(config.max_memory(cap).build(Kind::Cuckoo).unwrap());
    assert!(watched.insert(0..2_000).is_none());
    for oldest in (0..10_000).step_by(100) {
        let filter = watched.filter.native_mut().unwrap();
        let removed = filter.try_remove_batch(&Vec::from_iter(oldest..oldest + 100u64)).unwrap();
        watched.watch.count_removals(removed);
        assert!(watched.insert(oldest + 2_000..oldest + 2_100).is_none());
    }
    assert_eq!(watched.looks.load(Relaxed), 1);
    assert!(watched.insert(20_000..20_500).is_some());
}

#[test]
fn a_warning_is_repeated_for_a_far_worse_rate_or_another_burst() {
    let mut watched = Watched::new(BlockedFilter::new(1_000, 1e-6).unwrap());
    let warnings = (0..200).filter_map(|call| watched.insert(call * 100..call * 100 + 100));
    let rates: Vec<_> = warnings.map(|overfill| overfill.stats.current_fp_rate).collect();
    assert!(rates.len() > 1 && rates.is_sorted_by(|a, b| 100.0 * a < *b), "{rates:?}");

    let mut timed = Watched::new(WindowFilter::with_ttl(1_000, 0.01, TTL).unwrap());
    assert!(timed.insert(0..20_000).is_some());
    assert!(timed.insert(0..20_000).is_none());
    timed.advance_to(2 * TTL);
    assert!(timed.insert(0..20_000).is_some());
}

#[test]
fn a_filter_with_no_target_warns_when_it_is_crowded() {
    let mut watched = Watched::new(Config::with_shape(10_000, 4).build(Kind::Classic).unwrap());
    let overfill = (0..5_000).find_map(|key| watched.insert(key..key + 1)).unwrap();
    assert!((0.6..0.7).contains(&overfill.stats.fill_ratio));
}
