use std::panic::catch_unwind;
use std::sync::Barrier;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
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
fn of_updates_that_race_to_create_the_file_one_does_and_none_loses_its_key() {
    const THREADS: usize = 6;
    let directory = tempfile::tempdir().unwrap();
    let path = &directory.path().join("seen");
    let (start, created) = (&Barrier::new(THREADS), &AtomicUsize::new(0));
    let create = || {
        created.fetch_add(1, Relaxed);
        // Time for the others to find no file too, if they could look.
        std::thread::sleep(Duration::from_millis(50));
        BlockedFilter::new(100, 1e-6)
    };
    std::thread::scope(|threads| {
        for key in 0..THREADS {
            threads.spawn(move || {
                start.wait();
                AnyFilter::update_or_create(path, create, |filter| filter.insert(key)).unwrap()
            });
        }
    });
    assert_eq!(created.load(Relaxed), 1);
    assert_eq!(AnyFilter::load(path).unwrap().keep_absent(0..THREADS).count(), 0);
}

#[test]
fn a_failed_creation_leaves_no_file_and_a_damaged_file_is_not_replaced() {
    let directory = tempfile::tempdir().unwrap();
    let path = &directory.path().join("seen");
    let update =
        |capacity| AnyFilter::update_or_create(path, || BlockedFilter::new(capacity, 0.01), |_| ());
    assert!(matches!(update(0), Err(Error::InvalidParameter { name: "capacity", .. })));
    assert_eq!(directory.path().read_dir().unwrap().count(), 0);

    std::fs::write(path, "my notes").unwrap();
    assert!(matches!(update(10), Err(Error::NotAFilter)));
    assert_eq!(std::fs::read(path).unwrap(), b"my notes");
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
