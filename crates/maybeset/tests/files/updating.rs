use std::panic::catch_unwind;
use std::time::Duration;

use maybeset::prelude::*;
use maybeset::{Error, StoredFilter};

#[test]
fn updates_wait_for_each_other_and_lose_no_key() {
    let directory = tempfile::tempdir().unwrap();
    let path = &directory.path().join("seen");
    ScalableFilter::new(10, 1e-6).unwrap().save(path).unwrap();
    std::thread::scope(|threads| {
        for thread in 0..4 {
            threads.spawn(move || {
                for key in 0..10 {
                    assert!(
                        AnyFilter::update(path, |filter| filter.insert((thread, key))).unwrap()
                    );
                }
            });
        }
    });
    let filter = AnyFilter::load(path).unwrap();
    assert!((0..40).all(|number| filter.contains((number / 10, number % 10))));
    assert_eq!(directory.path().read_dir().unwrap().count(), 1);
}

#[test]
fn an_update_that_fails_changes_nothing_and_lets_the_next_one_in() {
    let directory = tempfile::tempdir().unwrap();
    let path = &directory.path().join("seen");
    assert!(matches!(AnyFilter::update(path, |_| ()), Err(Error::Io(_))));

    StaticFilter::from_keys(["a"], 0.01).unwrap().save(path).unwrap();
    assert!(matches!(AnyFilter::update(path, |_| ()), Err(Error::Unsupported(_))));
    assert!(matches!(StoredFilter::load(path), Ok(StoredFilter::Static(it)) if it.contains("a")));

    BlockedFilter::new(10, 0.01).unwrap().save(path).unwrap();
    let panics = || AnyFilter::update(path, |filter| assert!(!filter.insert("a")));
    assert!(catch_unwind(panics).is_err());
    assert!(AnyFilter::update(path, |filter| filter.is_empty()).unwrap());
    assert_eq!(directory.path().read_dir().unwrap().count(), 1);
}

#[test]
fn any_filter_takes_the_time_and_only_a_timed_one_forgets() {
    let hour = Duration::from_secs(3_600);
    let untimed = Kind::KNOWN.iter().filter_map(|&kind| Config::new(10, 0.01).build(kind).ok());
    let timed = [WindowFilter::growing(10, 0.01, hour), WindowFilter::with_ttl(10, 0.01, hour)];
    for mut filter in untimed.chain(timed.map(|filter| filter.unwrap().into())) {
        filter.insert("a");
        filter.advance_to(2 * hour);
        filter.check_memory().unwrap();
        assert_eq!(filter.contains("a"), filter.stats().ttl.is_none(), "{}", filter.kind());
    }
}
