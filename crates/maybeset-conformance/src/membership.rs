//! No key is ever lost, however it is put in or asked for.

use std::borrow::Cow;
use std::collections::HashSet;

use maybeset_core::{Filter, FilterExt, HashKey, KeyHasher, Lookup, SerdeKey};
use proptest::prelude::*;

use crate::bulk::unanswered;
use crate::subject::{answers, assert_holds};
use crate::{Subject, model};

#[derive(Clone, Debug)]
enum Step {
    Insert(u64),
    InsertBatch(Vec<u64>),
    Extend(Vec<u64>),
    Clear,
}

fn for_all_steps(check: &dyn Fn((u64, f64), Vec<Step>)) {
    let batch = || prop::collection::vec(model::keys(), 0..80);
    let step = prop_oneof![
        8 => model::keys().prop_map(Step::Insert),
        2 => batch().prop_map(Step::InsertBatch),
        2 => batch().prop_map(Step::Extend),
        1 => Just(Step::Clear),
    ];
    model::for_all((model::sizes(), prop::collection::vec(step, 0..30)), |(size, steps)| {
        check(size, steps)
    });
}

/// After any sequence of calls, the filter holds every key that a `HashSet` does.
pub fn behaves_like_a_set<F: Filter>(subject: &Subject<F>) {
    for_all_steps(&|size, steps| {
        let (mut filter, mut set) = (subject.empty(size.0, size.1), HashSet::new());
        for step in steps {
            match step {
                Step::Insert(key) => {
                    let was_absent = !filter.contains(key);
                    assert_eq!(filter.insert(key), was_absent, "insert says if the key was new");
                    set.insert(key);
                }
                Step::InsertBatch(keys) => {
                    filter.insert_batch(&keys);
                    set.extend(keys);
                }
                Step::Extend(keys) => {
                    (&mut filter as &mut dyn Filter).extend(&keys);
                    set.extend(keys);
                }
                Step::Clear => {
                    filter.clear();
                    assert!(set.drain().all(|key| !filter.contains(key)), "clear left a key");
                }
            }
            assert_holds(&filter, &set);
        }
    });
}

/// Equal integers are one key whatever their width, and so is equal text whatever holds it.
pub fn equal_keys_of_any_type_agree<F: Filter>(subject: &Subject<F>) {
    let mut filter = subject.empty(100, 1e-6);
    filter.insert(5u64);
    filter.insert(-7i8);
    filter.insert("a");
    filter.insert("");
    filter.insert(u128::MAX / 3);
    filter.insert(1.5f32);
    filter.insert(HashKey(Some("b")));
    filter.insert(SerdeKey::new(&Some("c")).expect("postcard can write an option"));

    assert!(filter.contains(5) && filter.contains(5u8) && filter.contains(5i16));
    assert!(filter.contains(5usize) && filter.contains(5u128) && filter.contains(5i128));
    assert!(filter.contains(-7) && filter.contains(-7i64) && filter.contains(-7i128));
    assert!(filter.contains(i128::MAX / 3 * 2 + 1) && filter.contains(1.5f64));
    assert_holds(&filter, [5u16]);
    assert_holds(&filter, [-7isize]);
    assert!(filter.contains(b"a") && filter.contains(&b"a"[..]) && filter.contains(vec![b'a']));
    assert!(filter.contains('a') && filter.contains(Cow::from("a")) && filter.contains(b""));
    assert_holds(&filter, [String::from("a"), String::new()]);
    assert!(filter.contains(HashKey(Some(String::from("b")))));
    assert!(filter.contains(SerdeKey::new(&Some('c')).expect("postcard can write an option")));
    assert!(!filter.contains(6) && !filter.contains("5") && !filter.contains(249u8));
}

/// `("ab", "c")` is not `("a", "bc")`.
pub fn tuples_are_framed<F: Filter>(subject: &Subject<F>) {
    let mut filter = subject.empty(100, 1e-6);
    filter.insert(("ab", "c"));
    filter.insert((1u8, "x".repeat(1_000)));
    assert!(filter.contains((b"ab", String::from("c"))));
    assert!(filter.contains((1i64, vec![b'x'; 1_000])));
    assert!(!filter.contains(("a", "bc")) && !filter.contains("abc"));
}

/// Batches give the answers of single calls, with repeated keys and keys that share a cache line.
pub fn batches_match_single_calls<F: Filter>(subject: &Subject<F>) {
    let probes: Vec<u64> = (0..3_000).collect();
    for (capacity, fp_rate) in [(1, 0.01), (40, 0.3), (700, 0.01), (700, 1e-6)] {
        for len in [0, 1, 2, 63, 64, 65, 129, 511, 512, 513, 1_500] {
            let keys: Vec<u64> = (0..len).map(|at| at / 2 * (at % 3)).collect();
            let [mut single, mut batch, mut reporting] =
                [(); 3].map(|()| subject.empty(capacity, fp_rate));

            let expected: Vec<bool> = keys.iter().map(|key| single.insert(key)).collect();
            let mut new = unanswered(keys.len());
            reporting.insert_batch_report(&keys, &mut new);
            assert!(new == expected, "a batch of {len} reported other keys as new");
            batch.insert_batch(&keys);

            let expected: Vec<bool> = probes.iter().map(|key| single.contains(key)).collect();
            for filter in [&batch, &reporting] {
                assert_eq!(filter.stats(), single.stats(), "a batch of {len} set other bits");
                assert!(answers(filter, &probes) == expected, "a batch gave other answers");
            }
            let len = keys.len();
            assert!(answers(&single, &probes[..len]) == expected[..len], "{len} other answers");
        }
    }
}

/// A key hashed once is found by every filter that holds it, whichever hasher made the digest.
pub fn digests_work_with_any_hasher<F: Filter>(subject: &Subject<F>) {
    let mut filter = subject.holding(1_000, 0..500);
    let others = [KeyHasher::seeded(99), KeyHasher::keyed([1; 16]), KeyHasher::quick()];
    for hasher in [subject.hasher].into_iter().chain(others) {
        assert_holds(&filter, (0..500).map(|key| hasher.digest(key)));
        let text = format!("{hasher}");
        filter.insert(hasher.digest(&text));
        assert!(filter.contains(&text));
    }
}

/// A filter filled far past its capacity still holds every key.
pub fn overfilling_keeps_every_key<F: Filter>(subject: &Subject<F>) {
    assert_holds(&subject.holding(100, 0..20_000), 0..20_000);
}

/// The stats start at zero, count distinct keys, and go back to zero.
pub fn stats_follow_the_contents<F: Filter>(subject: &Subject<F>) {
    let mut filter = subject.empty(20_000, 0.01);
    let empty = filter.stats();
    assert_eq!((empty.bits_set, empty.estimated_len, empty.current_fp_rate), (0, 0.0, 0.0));
    assert!(empty.meets_target && empty.memory_bytes * 8 >= empty.bits);

    filter.insert_batch(&(0..10_000).chain(0..10_000).collect::<Vec<u64>>());
    let stats = filter.stats();
    assert!((9_800.0..10_200.0).contains(&stats.estimated_len), "{stats}");
    assert_eq!(stats.fill_ratio, stats.bits_set as f64 / stats.bits as f64);
    assert!(stats.load_factor.is_none_or(|load| (0.49..0.51).contains(&load)), "{stats}");
    assert!(stats.meets_target && stats.to_string().contains(stats.variant), "{stats}");

    filter.clear();
    assert_eq!(filter.stats(), empty);
}

/// Neither `Debug` nor the stats show the array or a secret key.
pub fn debug_hides_bits_and_secret<F: Filter>(subject: &Subject<F>) {
    assert_discreet(&subject.holding(10_000, 0..10_000));
}

pub(crate) fn assert_discreet(filter: &impl Lookup) {
    let stats = filter.stats();
    assert!(format!("{filter:?}").len() < 500, "Debug is long enough to hold the array");
    let text = format!("{filter:?} {stats:?} {stats}").to_lowercase();
    let half = u64::from_le_bytes([crate::subject::SECRET[0]; 8]).to_string();
    for secret in ["215, 215", "d7d7", &half] {
        assert!(!text.contains(secret), "the secret shows in {text}");
    }
}
