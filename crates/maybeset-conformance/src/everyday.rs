//! The iterator adaptors, and `is_empty`.

use std::cell::Cell;

use maybeset_core::{Filter, FilterExt};

use crate::Subject;

/// Each adaptor yields, in order, the keys that single calls would choose.
pub fn adaptors_match_single_calls<F: Filter>(subject: &Subject<F>) {
    for (capacity, len) in
        [(2_000, 0), (2_000, 5), (2_000, 64), (2_000, 65), (2_000, 4_000), (10, 900)]
    {
        let keys = || (0..len).map(|at: u64| at / 2 * (at % 3));
        let [mut adapted, mut single] =
            [(); 2].map(|()| subject.holding(capacity, 0..capacity / 2));
        assert!(adapted.keep_present(keys()).eq(keys().filter(|key| single.contains(key))));
        assert!(adapted.keep_absent(keys()).eq(keys().filter(|key| !single.contains(key))));
        let expected = keys().filter(|key| !single.contains(key) && single.insert(key));
        assert!(adapted.keep_new(keys()).eq(expected), "other keys were new");
        assert_eq!(adapted.stats(), single.stats());
    }
}

/// Stopping early leaves every later key new.
pub fn keep_new_marks_only_what_it_yields<F: Filter>(subject: &Subject<F>) {
    let mut filter = subject.empty(1_000, 1e-6);
    assert!(filter.keep_new(0..500).take(10).eq(0..10));
    assert!(filter.keep_new(0..500).eq(10..500));
}

/// Nothing is read until a key is asked for, and then at most 1,024 more.
pub fn adaptors_read_a_bounded_way_ahead<F: Filter>(subject: &Subject<F>) {
    let (filter, read) = (subject.empty(10, 0.01), Cell::new(0));
    let absent = filter.keep_absent((0u64..).inspect(|_| read.set(read.get() + 1)));
    assert_eq!(read.get(), 0);
    assert!(absent.take(5_000).all(|key| read.get() <= key + 1_024));
}

/// A filter is empty until its first key, and again once cleared.
pub fn only_an_empty_filter_is_empty<F: Filter>(subject: &Subject<F>) {
    let mut filter = subject.empty(1_000, 0.01);
    for key in 0..20 {
        assert!(filter.is_empty() && filter.insert(key) && !filter.is_empty());
        filter.clear();
    }
}
