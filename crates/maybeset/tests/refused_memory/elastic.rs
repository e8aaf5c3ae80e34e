//! Elastic filters, plain and shared.

use std::sync::Barrier;
use std::thread;

use maybeset::Error;
use maybeset::prelude::*;

use crate::ALLOCATOR;

pub fn a_doubling_takes_at_most_a_quarter_more() {
    let mut filter = ElasticFilter::new(2_000, 0.01).unwrap();
    filter.extend(0..100_000);
    for keys in (100_000..220_000).step_by(1_000) {
        let quarter = filter.stats().memory_bytes as usize / 4;
        ALLOCATOR.set_limit(ALLOCATOR.allocated() + quarter).unwrap();
        filter.extend(keys..keys + 1_000);
        ALLOCATOR.set_limit(usize::MAX).unwrap();
        filter.check_memory().unwrap();
    }
}

pub fn a_refusal_loses_no_key_and_the_filter_grows_again() {
    // From nothing, through room for overflows alone, to room for a few doublings.
    for spare_bytes in [0, 300, 5_000, 13_000, 30_000] {
        let mut filter: ElasticFilter = (0..20_000).collect();
        let mut cleared = filter.clone();

        ALLOCATOR.set_limit(ALLOCATOR.allocated() + spare_bytes).unwrap();
        let refusal = (20_000..60_000).find_map(|key| filter.try_insert(key).err());
        let after_refusing = filter.check_memory();
        filter.extend(20_000..60_000);
        cleared.clear();
        ALLOCATOR.set_limit(usize::MAX).unwrap();

        assert!(matches!(refusal, Some(Error::OutOfMemory { .. })) && after_refusing.is_ok());
        assert!(matches!(filter.check_memory(), Err(Error::OutOfMemory { .. })));
        assert!(!filter.stats().meets_target, "{}", filter.stats());
        assert!(cleared.is_empty() && cleared.keep_present(0..20_000).count() == 0);

        let memory = filter.stats().memory_bytes;
        filter.extend(60_000..400_000);
        assert!(filter.stats().memory_bytes > memory, "{}", filter.stats());
        assert_eq!(filter.keep_absent(0..400_000).count(), 0);
        filter.clear();
        assert!(filter.check_memory().is_ok() && filter == ElasticFilter::default());
    }
}

pub fn a_shared_filter_reports_a_refusal_and_loses_no_key() {
    let filter: ConcurrentElasticFilter = (0..20_000).collect();
    let more: Vec<u64> = (20_000..60_000).collect();

    ALLOCATOR.set_limit(ALLOCATOR.allocated() + 5_000).unwrap();
    let refusal = more.iter().find_map(|key| filter.try_insert(key).err());
    let after_refusing = filter.check_memory();
    filter.insert_batch(&more);
    let snapshot = filter.snapshot();
    ALLOCATOR.set_limit(usize::MAX).unwrap();

    assert!(matches!(refusal, Some(Error::OutOfMemory { .. })) && after_refusing.is_ok());
    assert!(matches!(snapshot, Err(Error::OutOfMemory { .. })));
    assert!(matches!(filter.check_memory(), Err(Error::OutOfMemory { .. })));
    assert!(filter.snapshot().unwrap().check_memory().is_err());
    assert_eq!(filter.keep_absent(0..60_000).count(), 0);
    filter.clear_shared();
    filter.check_memory().unwrap();
}

/// The allocator would refuse if two segments doubled at once, each within the cap by itself.
pub fn threads_never_hold_more_than_the_cap() {
    const THREADS: usize = 4;
    for cap in (300_000..600_000).step_by(30_000) {
        let config = Config::new(1_000, 1e-6).max_memory(cap as u64);
        let filter = &ConcurrentElasticFilter::with_config(config).unwrap();
        // Only the filter allocates between the first meeting and the last.
        let meeting = &Barrier::new(THREADS + 1);
        thread::scope(|threads| {
            for number in 0..THREADS {
                threads.spawn(move || {
                    meeting.wait();
                    meeting.wait();
                    (number..cap / 5).step_by(THREADS).for_each(|key| _ = filter.insert(key));
                    meeting.wait();
                    meeting.wait();
                });
            }
            meeting.wait();
            // Each array is padded to a cache line.
            let spare = cap - filter.stats().memory_bytes as usize + 1_024;
            ALLOCATOR.set_limit(ALLOCATOR.allocated() + spare).unwrap();
            meeting.wait();
            meeting.wait();
            ALLOCATOR.set_limit(usize::MAX).unwrap();
            meeting.wait();
        });
        filter.check_memory().unwrap();
        assert!(!filter.stats().meets_target, "the cap was not reached");
    }
}
