//! Removing a key never loses another.

use maybeset_core::{FilterExt, Remove};
use proptest::prelude::*;

use crate::subject::assert_holds;
use crate::{Subject, model};

#[derive(Clone, Debug)]
enum Step {
    Insert(u64),
    InsertCopies(u64, usize),
    Remove(prop::sample::Index),
}

fn for_all_steps(check: &dyn Fn((u64, f64), Vec<Step>)) {
    let step = prop_oneof![
        8 => model::keys().prop_map(Step::Insert),
        1 => (model::keys(), 0..20usize).prop_map(|(key, copies)| Step::InsertCopies(key, copies)),
        12 => any::<prop::sample::Index>().prop_map(Step::Remove),
    ];
    model::for_all((model::sizes(), prop::collection::vec(step, 0..150)), |(size, steps)| {
        check(size, steps)
    });
}

/// After any inserts, and removes of inserted keys, the filter holds all that a multiset does.
pub fn behaves_like_a_multiset<F: Remove>(subject: &Subject<F>) {
    for_all_steps(&|size, steps| {
        let (mut filter, mut multiset) = (subject.empty(size.0, size.1), Vec::new());
        for step in steps {
            match step {
                Step::Insert(key) => {
                    filter.insert(key);
                    multiset.push(key);
                }
                Step::InsertCopies(key, copies) => {
                    filter.insert_batch(&vec![key; copies]);
                    multiset.extend(vec![key; copies]);
                }
                Step::Remove(_) if multiset.is_empty() => {}
                Step::Remove(index) => {
                    assert!(filter.remove(multiset.swap_remove(index.index(multiset.len()))));
                }
            }
            assert_holds(&filter, &multiset);
        }
    });
}

/// A key inserted more often than a counter can count, and removed once less, is still there.
pub fn overflow_loses_no_key<F: Remove>(subject: &Subject<F>) {
    for copies in [16, 17, 256, 1_000] {
        let mut filter = subject.holding(100, 0..100);
        filter.insert_batch(&vec!["often"; copies]);
        assert!((1..copies).all(|_| filter.remove("often")));
        assert!(filter.contains("often"));
        assert_holds(&filter, 0..100);
    }
}

/// Removing keys that test absent leaves every count as it was.
pub fn absent_keys_change_nothing<F: Remove>(subject: &Subject<F>) {
    let mut filter = subject.holding(500, 0..500);
    let before = filter.stats();
    for key in 500..20_000 {
        assert!(filter.contains(key) || !filter.remove(key));
    }
    assert_eq!(filter.stats(), before);
    // A count that was too low would run out here, and one too high would be left over.
    assert!((0..500).all(|key| filter.remove(key)));
    assert_eq!(filter.stats().bits_set, 0);
}

/// Remove undoes insert exactly, even in a filter so small that a key's probes coincide.
pub fn removal_undoes_insertion<F: Remove>(subject: &Subject<F>) {
    let mut filter = subject.empty(1, 0.01);
    for key in 0..1_000 {
        assert!(filter.insert(key) && filter.remove(key) && !filter.remove(key));
        assert_eq!(filter.stats().bits_set, 0);
    }
}
