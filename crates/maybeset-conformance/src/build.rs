//! The constructors of [`Build`].

use maybeset_core::{Build, Config, Error, FilterExt, Kernel};

use crate::Subject;
use crate::bulk::unanswered;
use crate::parameters::assert_names;
use crate::subject::{answers, assert_holds};

#[track_caller]
fn build<F: Build>(subject: &Subject<F>, config: Config) -> F {
    F::with_config(config.hasher(subject.hasher)).expect("the parameters are valid")
}

/// A plan gives the size of the filter, and can describe one too large to build.
pub fn plans_match_filters<F: Build>(subject: &Subject<F>) {
    let configs =
        [Config::new(1_234, 0.01), Config::with_budget(1_000, 9_000), Config::with_shape(999, 5)];
    for config in configs {
        let plan = F::plan(config).expect("the parameters are valid");
        let stats = build(subject, config).stats();
        assert_eq!(
            (plan.bits, plan.hashes, plan.memory_bytes, plan.target_fp_rate),
            (stats.bits, stats.hashes, stats.memory_bytes, stats.target_fp_rate)
        );
    }
    let huge = F::plan(Config::new(10_000_000_000, 1e-6)).expect("sizing does not overflow");
    assert!((28.7..36.0).contains(&(huge.bits as f64 / 1e10)), "{huge:?}");
}

/// A filter sized by memory uses nearly all of it and no more, and meets the rate that it states.
pub fn budgets_are_kept<F: Build>(subject: &Subject<F>) {
    let mut filter = build(subject, Config::with_budget(10_000, 50_001));
    filter.insert_batch(&(0..10_000).collect::<Vec<u64>>());
    let stats = filter.stats();
    assert!((49_900..=50_001).contains(&stats.memory_bytes), "{stats}");
    assert!(stats.meets_target && stats.target_fp_rate.is_some_and(|rate| rate < 0.01), "{stats}");

    assert_names(F::with_budget(0, 1_000), "capacity");
    assert_names(F::with_budget(1_000, 0), "bytes");
    assert_names(F::with_budget(1_000_000_000, 64), "bytes");
}

/// Any shape from one bit up works, and one out of range is refused by name.
pub fn shapes_are_checked<F: Build>(subject: &Subject<F>) {
    for (bits, hashes) in [(1, 1), (1, 64), (10, 3), (63, 2), (65, 7), (100, 64)] {
        let mut filter = build(subject, Config::with_shape(bits, hashes));
        assert!(filter.stats().bits >= bits && filter.stats().hashes >= hashes);
        filter.insert_batch(&[1, 2, 3]);
        assert_holds(&filter, [1, 2, 3]);
    }
    assert_names(F::with_shape(0, 3), "bits");
    assert_names(F::with_shape(u64::MAX, 3), "bits");
    assert_names(F::with_shape(1_000, 0), "hashes");
    assert_names(F::with_shape(1_000, 65), "hashes");
}

/// A rate under the collision floor, and more memory than can be had, are errors.
pub fn impossible_requests_fail<F: Build>(subject: &Subject<F>) {
    let floor = subject.try_empty(500_000_000, 1e-12).expect_err("the rate is under the floor");
    assert!(matches!(floor, Error::BelowCollisionFloor { .. }), "{floor}");
    assert!(floor.to_string().contains("64-bit collision floor"));

    assert!(matches!(subject.try_empty(1 << 52, 0.01), Err(Error::OutOfMemory { .. })));
    assert!(matches!(F::with_shape(1 << 60, 8), Err(Error::OutOfMemory { .. })));
    assert!(matches!(F::with_budget(1_000, u64::MAX), Err(Error::OutOfMemory { .. })));
    assert!(subject.try_empty(u64::MAX, 0.5).is_err());
    let capped = F::with_config(Config::new(1_000_000, 0.01).max_memory(1_000));
    assert!(matches!(capped, Err(Error::MemoryLimit { limit: 1_000, .. })));
}

/// Single inserts, both batch forms and `Extend` make equal filters, with every kernel.
pub fn every_way_in_sets_the_same_bits<F>(subject: &Subject<F>)
where
    F: Build + PartialEq + Extend<u64>,
{
    let keys: Vec<u64> = (0..3_000).map(|at| at / 2 * (at % 3)).collect();
    let probes: Vec<u64> = (0..10_000).collect();
    for fp_rate in [0.01, 1e-6] {
        let mut expected = subject.empty(1_000, fp_rate);
        expected.extend(keys.iter().copied());
        assert!(expected != subject.empty(1_000, fp_rate), "equality ignores the contents");

        for kernel in Kernel::supported() {
            let config = Config::new(1_000, fp_rate).kernel(kernel);
            let [mut single, mut batch, mut reporting] = [(); 3].map(|()| build(subject, config));
            assert_eq!(single.stats().kernel, Some(kernel));
            keys.iter().for_each(|key| _ = single.insert(key));
            batch.insert_batch(&keys);
            reporting.insert_batch_report(&keys, &mut unanswered(keys.len()));
            assert!([&single, &batch, &reporting] == [&expected; 3], "{kernel} set other bits");

            let found = answers(&expected, &probes);
            assert!(answers(&batch, &probes) == found, "{kernel} gave other batch answers");
            assert!(probes.iter().map(|key| batch.contains(key)).eq(found), "{kernel} differs");
        }
    }
}

/// `empty_like` and `clear` both give the filter as it was built, and a clone is independent.
pub fn empty_like_copies_all_but_the_keys<F: Build + Clone + PartialEq>(subject: &Subject<F>) {
    let full = subject.holding(100, 0..1_000);
    let mut cleared = full.clone();
    assert_eq!(cleared, full);
    cleared.clear();
    assert_eq!(cleared, subject.empty(100, 0.01));
    assert_eq!(full.empty_like().expect("it is small"), cleared);
    assert_holds(&full, 0..1_000);
}

/// `from_keys` sizes for the keys that it is given, even if there are none.
pub fn from_keys_sizes_exactly<F: Build + Extend<u64>>(_subject: &Subject<F>) {
    let keys: Vec<u64> = (0..1_234).collect();
    let filter = F::from_keys(keys.clone(), 0.01).expect("the parameters are valid");
    assert_eq!(filter.stats().capacity, Some(1_234));
    assert_holds(&filter, keys);
    assert!(!F::from_keys(Vec::new(), 0.01).expect("no keys is no error").contains(0));
}
