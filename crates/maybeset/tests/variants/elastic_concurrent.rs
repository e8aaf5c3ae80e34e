//! The elastic filter that threads share.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Barrier;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;

use maybeset::prelude::*;
use maybeset::{EncodedKey, Error, Key, KeyHashes};
use maybeset_conformance::{Subject, conformance};

use crate::elastic::{
    a_budget_leaves_room_for_the_overflow, a_plan_gives_the_narrowest_slot_that_keeps_the_rate,
};

conformance!(
    Subject::<ConcurrentElasticFilter>::built();
    membership, everyday, parameters,
    build(
        plans_match_filters => a_plan_gives_the_narrowest_slot_that_keeps_the_rate,
        budgets_are_kept => a_budget_leaves_room_for_the_overflow,
    )
);

const THREADS: u64 = 4;

/// What `work` returns on each thread, given that thread's number. They start together.
fn on_threads<R: Send>(work: impl Fn(u64) -> R + Sync) -> Vec<R> {
    let start = Barrier::new(THREADS as usize);
    let run = |number| {
        start.wait();
        work(number)
    };
    thread::scope(|threads| {
        let running: Vec<_> =
            (0..THREADS).map(|number| threads.spawn(move || run(number))).collect();
        running.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}

/// Inserts `keys` in one of four ways, and returns those that were new.
fn insert_by(way: u64, filter: &ConcurrentElasticFilter, keys: &[u64]) -> Vec<u64> {
    let each = keys.iter().copied();
    match way {
        0 => each.filter(|key| filter.insert(key)).collect(),
        1 => each.filter(|key| filter.try_insert(key).unwrap()).collect(),
        2 => filter.keep_new(each).collect(),
        _ => {
            let mut new = vec![false; keys.len()];
            filter.insert_batch_report(keys, &mut new);
            each.zip(new).filter_map(|(key, is_new)| is_new.then_some(key)).collect()
        }
    }
}

#[test]
fn one_thread_gets_the_answers_and_the_bytes_of_the_plain_filter() {
    let mut random = fastrand::Rng::with_seed(1);
    for fp_rate in [0.01, 1e-3, 1e-6, 1e-9] {
        let mut plain = ElasticFilter::new(100, fp_rate).unwrap();
        plain.set_key_label(Some("int64")).unwrap();
        let shared = ConcurrentElasticFilter::from(plain.clone());
        for len in [0, 1, 23, 24, 1_023, 1_024, 2_500] {
            for way in 0..4 {
                let keys: Vec<u64> = (0..len).map(|_| random.u64(..20_000)).collect();
                let new: Vec<u64> = keys.iter().copied().filter(|key| plain.insert(key)).collect();
                assert_eq!(insert_by(way, &shared, &keys), new);
            }
        }
        assert!(shared.keep_present(0..40_000).eq(plain.keep_present(0..40_000)));
        assert_eq!(shared.stats(), plain.stats());
        assert_eq!(shared.snapshot().unwrap().to_bytes(), plain.to_bytes());
        assert_eq!(shared.into_inner(), plain);
    }
}

#[test]
fn exactly_one_thread_wins_each_key() {
    let keys: Vec<u64> = (0..40_000).collect();
    let filter = ConcurrentElasticFilter::new(1, 1e-9).unwrap();
    let mut won = Vec::new();
    for keys in keys.chunks(2_000) {
        won.extend(on_threads(|way| insert_by(way, &filter, keys)).concat());
    }
    won.sort_unstable();
    assert_eq!(won, keys);
    assert_eq!(filter.keep_absent(&keys).count(), 0);
    assert_eq!(filter.stats().estimated_len.round(), 40_000.0);
}

#[test]
fn a_snapshot_and_a_lookup_have_every_key_whose_insert_has_returned() {
    const KEYS: u64 = 60_000;
    let filter = ConcurrentElasticFilter::new(1, 1e-6).unwrap();
    let inserted = [AtomicU64::new(0), AtomicU64::new(0)];
    let keys_of = |writer: u64, count: u64| writer * KEYS..writer * KEYS + count;
    on_threads(|number| {
        let writer = number % 2;
        let progress = &inserted[writer as usize];
        if number < 2 {
            let keys: Vec<u64> = keys_of(writer, KEYS).collect();
            for keys in keys.chunks(100) {
                insert_by(3 * writer, &filter, keys);
                progress.fetch_add(100, Ordering::Release);
            }
            return;
        }
        for _ in 0..20 {
            let keys = keys_of(writer, progress.load(Ordering::Acquire));
            let stored = filter.snapshot().unwrap().to_bytes();
            let loaded = ElasticFilter::from_bytes(&stored).unwrap();
            assert_eq!(loaded.keep_absent(keys.clone()).count(), 0);
            assert_eq!(filter.keep_absent(keys.clone()).count(), 0);
            assert!(keys.rev().take(100).all(|key| filter.contains(key)));
        }
    });
}

#[test]
fn threads_keep_the_cap_together_and_lose_no_key() {
    const CAP: u64 = 150_000;
    let filter =
        ConcurrentElasticFilter::with_config(Config::new(100, 1e-6).max_memory(CAP)).unwrap();
    let room = filter.stats().room.unwrap();
    let share_of = |number: u64, keys: u64| (number..keys).step_by(THREADS as usize);

    // The second round shows that clearing gives the memory back.
    for _ in 0..2 {
        on_threads(|number| filter.insert_batch(&share_of(number, room).collect::<Vec<_>>()));
        assert!(filter.stats().meets_target, "{}", filter.stats());

        let refusals = on_threads(|number| {
            share_of(number, 2 * room).find_map(|key| Some((key, filter.try_insert(key).err()?)))
        });
        assert!(filter.stats().meets_target);
        for (key, error) in refusals.into_iter().map(Option::unwrap) {
            assert!(matches!(error, Error::MemoryLimit { limit: CAP, .. }));
            assert!(!filter.contains(key));
        }

        on_threads(|number| share_of(number, 2 * room).for_each(|key| _ = filter.insert(key)));
        let stats = filter.stats();
        assert!((CAP * 3 / 4..=CAP).contains(&stats.memory_bytes), "{stats}");
        assert_eq!((stats.meets_target, stats.room), (false, Some(0)));
        assert_eq!(filter.keep_absent(0..2 * room).count(), 0);
        filter.check_memory().unwrap();

        filter.clear_shared();
        assert!(filter.is_empty());
    }
}

#[test]
fn at_the_collision_floor_try_insert_refuses() {
    let filter = ConcurrentElasticFilter::new(100, 1e-15).unwrap();
    let refusals: Vec<_> = (0..30_000).filter_map(|key| filter.try_insert(key).err()).collect();
    assert!(refusals.iter().all(|error| matches!(error, Error::BelowCollisionFloor { .. })));
    let stats = filter.stats();
    assert!(stats.meets_target && stats.current_fp_rate > 0.99e-15, "{stats}");
}

struct PanicsAt500(u64);

impl Key for PanicsAt500 {
    fn encode<R>(&self, then: impl FnOnce(EncodedKey<'_>) -> R) -> R {
        assert_ne!(self.0, 500);
        self.0.encode(then)
    }
}

#[test]
fn a_panic_in_a_key_or_an_iterator_poisons_nothing() {
    let filter: ConcurrentElasticFilter = (1_000..2_000).collect();
    let keys: Vec<_> = (0..1_000).map(PanicsAt500).collect();
    let calls: [&dyn Fn(); 5] = [
        &|| _ = filter.insert(&keys[500]),
        &|| _ = filter.try_insert(&keys[500]),
        &|| filter.insert_batch(&keys),
        &|| filter.contains_batch(&keys, &mut [false; 1_000]),
        &|| _ = filter.keep_new((0..1_000).inspect(|&key| assert_ne!(key, 500))).count(),
    ];
    for call in calls {
        assert!(catch_unwind(AssertUnwindSafe(call)).is_err());
    }
    filter.insert_batch(&(0..1_000).collect::<Vec<_>>());
    assert_eq!(filter.snapshot().unwrap().keep_absent(0..2_000).count(), 0);
}

#[test]
fn a_key_may_use_the_filter_while_it_is_hashed() {
    struct Nosy<'a>(&'a ConcurrentElasticFilter, u64);

    impl Key for Nosy<'_> {
        fn encode<R>(&self, then: impl FnOnce(EncodedKey<'_>) -> R) -> R {
            self.0.insert(self.1 + 5_000);
            self.1.encode(then)
        }
    }

    let filter = ConcurrentElasticFilter::default();
    filter.insert_batch(&(0..5_000).map(|key| Nosy(&filter, key)).collect::<Vec<_>>());
    assert_eq!(filter.keep_absent(0..10_000).count(), 0);
}

#[test]
fn it_takes_key_hashes_and_has_the_serde_form_of_the_plain_filter() {
    let mut hashes = KeyHashes::default();
    hashes.extend(0..3_000);
    let mut shared = ConcurrentElasticFilter::default();
    hashes.insert_into(&mut shared).unwrap();

    let message = postcard::to_allocvec(&shared).unwrap();
    let plain: ElasticFilter = (0..3_000).collect();
    assert_eq!(message, postcard::to_allocvec(&plain).unwrap());
    assert_eq!(postcard::from_bytes::<ConcurrentElasticFilter>(&message).unwrap(), shared);
    assert_ne!(shared, ConcurrentElasticFilter::default());
}
