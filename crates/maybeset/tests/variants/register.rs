//! The conformance suite, and what only a register filter does.

use std::sync::Barrier;
use std::thread;

use maybeset::prelude::*;
use maybeset_conformance::{Subject, conformance, count_hits};

conformance!(
    Subject::<RegisterFilter>::built();
    membership, everyday, parameters, build, merge, persist, damage
);

fn words_per_key(config: Config) -> u32 {
    RegisterFilter::plan(config).unwrap().hashes / 6
}

#[test]
fn a_key_takes_one_word_at_one_percent_and_above() {
    for capacity in [1, 2, 5, 6, 11, 100, 12_345, 100_000_000] {
        for fp_rate in [0.01, 0.02, 0.1, 0.9] {
            assert_eq!(words_per_key(Config::new(capacity, fp_rate)), 1, "{capacity} at {fp_rate}");
        }
    }
    for bytes in (500..3_000).step_by(20) {
        let plan = RegisterFilter::plan(Config::with_budget(1_000, bytes)).unwrap();
        assert!(plan.hashes == 6 || plan.target_fp_rate.unwrap() < 0.01, "{plan:?}");
    }
}

#[test]
fn sizes_are_those_of_the_manual() {
    for (fp_rate, words, bits_per_key) in [(0.01, 1, 12.1), (1e-3, 2, 17.0), (1e-6, 5, 33.9)] {
        let config = Config::new(1_000_000, fp_rate);
        let bits = RegisterFilter::plan(config).unwrap().bits;
        assert_eq!(words_per_key(config), words);
        assert!((bits as f64 / 1e6 - bits_per_key).abs() < 0.05, "{bits} bits at {fp_rate}");
    }
}

#[test]
fn a_shape_is_rounded_up_to_whole_words_and_is_stored() {
    for (asked, expected) in [((65, 1), (128, 6)), ((129, 7), (256, 12)), ((1, 64), (704, 66))] {
        let mut filter = RegisterFilter::with_shape(asked.0, asked.1).unwrap();
        assert_eq!((filter.stats().bits, filter.stats().hashes), expected);
        assert_eq!(RegisterFilter::with_shape(expected.0, expected.1).unwrap(), filter);
        filter.insert("apple");
        assert_eq!(filter.stats().bits_set, u64::from(expected.1));
        assert_eq!(RegisterFilter::from_bytes(&filter.to_bytes()).unwrap(), filter);
        assert!(FilterView::from_bytes(&filter.to_bytes()).unwrap().contains("apple"));
    }
}

/// The model is exact, so the measured rate must not fall short of it either.
#[test]
fn the_measured_rate_is_the_models() {
    for (keys, bytes) in [(5, 8), (10, 16), (20_000, 20_000), (20_000, 36_000), (20_000, 48_000)] {
        let mut filter = RegisterFilter::with_budget(keys, bytes).unwrap();
        let rounds = 200_000 / keys;
        let (probes, mut next, mut hits) = (4_000_000 / rounds, 0, 0);
        for _ in 0..rounds {
            filter.clear();
            filter.extend(next..next + keys);
            hits += count_hits(&filter, next + keys..next + keys + probes);
            next += keys + probes;
        }
        let expected = 4e6 * filter.stats().target_fp_rate.unwrap();
        let allowed = 4.0 * expected.sqrt() + 0.02 * expected;
        assert!((hits as f64 - expected).abs() < allowed, "{bytes} bytes: {hits}, not {expected}");
    }
}

#[test]
fn the_hasher_is_quick_unless_another_is_chosen() {
    let hasher = |config: Config, kind: Kind| config.build(kind).unwrap().stats().hasher.unwrap();
    let config = Config::new(100, 0.01);
    assert_eq!(hasher(config, Kind::Register), KeyHasher::quick());
    assert_eq!(hasher(config, Kind::Blocked), KeyHasher::default());
    assert_eq!(hasher(config.hasher(KeyHasher::quick()), Kind::Blocked), KeyHasher::quick());
    assert_eq!(hasher(config.hasher(KeyHasher::default()), Kind::Register), KeyHasher::default());
    for seed in [0, 7] {
        assert_eq!(hasher(config.seed(seed), Kind::Register), KeyHasher::seeded(seed));
    }
}

#[test]
fn every_constructor_makes_the_same_filter() {
    let mut expected = RegisterFilter::new(1_000, 0.01).unwrap();
    (0..1_000u32).for_each(|key| _ = expected.insert(key));
    let uncounted = || (0..2_000u32).filter(|&key| key < 1_000);
    assert_eq!(RegisterFilter::from_keys(0..1_000u32, 0.01).unwrap(), expected);
    assert_eq!(RegisterFilter::from_keys(uncounted(), 0.01).unwrap(), expected);
    assert_eq!(<RegisterFilter as Build>::from_keys(0..1_000u32, 0.01).unwrap(), expected);
    assert_eq!(AtomicRegisterFilter::from_keys(uncounted(), 0.01).unwrap().into_inner(), expected);
}

/// Threads insert the same keys in the same order. One that falls behind finds the words in the
/// cache and catches up, so they keep meeting on a key.
#[test]
fn a_key_is_new_to_at_most_one_of_the_threads_that_race_for_it() {
    const KEYS: usize = 20_000;
    let keys: Vec<usize> = (0..KEYS).collect();
    for _ in 0..30 {
        let (filter, start) =
            (AtomicRegisterFilter::new(KEYS as u64, 0.01).unwrap(), Barrier::new(3));
        let race = |way| {
            let mut new = vec![false; KEYS];
            start.wait();
            match way {
                0 => keys.iter().for_each(|&key| new[key] = filter.insert(key)),
                1 => filter.insert_batch_report(&keys, &mut new),
                _ => filter.keep_new(&keys).for_each(|&key| new[key] = true),
            }
            new
        };
        let answers = thread::scope(|threads| {
            [0, 1, 2].map(|way| threads.spawn(move || race(way))).map(|it| it.join().unwrap())
        });
        let winners = |key: usize| answers.iter().filter(|new| new[key]).count();
        assert!((0..KEYS).all(|key| winners(key) <= 1), "a key was new to two threads");
        assert!((0..KEYS).filter(|&key| winners(key) == 1).count() > KEYS * 99 / 100);
    }
}

#[test]
fn the_new_kind_moves_no_other() {
    let released = "classic partitioned blocked counting scalable window cuckoo static static-map";
    for (number, name) in released.split(' ').chain(["register"]).enumerate() {
        let kind: Kind = name.parse().unwrap();
        assert_eq!((kind as usize, Kind::KNOWN[number]), (number, kind));
    }
    assert_eq!(Kind::ALL, &Kind::KNOWN[..5]);
}
