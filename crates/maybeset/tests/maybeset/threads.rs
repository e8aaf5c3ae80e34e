use std::sync::{Barrier, mpsc};
use std::thread;

use maybeset::Error;
use maybeset::prelude::*;

/// Each test body is compiled for each filter; `Atomic`'s bound has no public name.
macro_rules! atomic_tests {
    ($module:ident, $plain:ty, $atomic:ty) => {
        mod $module {
            use maybeset_conformance::{Subject, conformance};

            use super::*;

            conformance!(Subject::<$atomic>::built(); membership, everyday, parameters, build, persist);

            #[test]
            fn racing_threads_set_the_bits_of_a_serial_build() {
                assert_races_lose_nothing::<$plain, $atomic>(
                    |filter, keys, way| match way {
                        0 => keys.iter().for_each(|key| _ = filter.insert(key)),
                        1 => filter.insert_batch(keys),
                        _ => filter.insert_batch_report(keys, &mut vec![false; keys.len()]),
                    },
                    <$atomic>::into_inner,
                );
            }

            #[test]
            fn a_key_is_present_for_a_thread_that_is_told_of_it() {
                let filter = &<$atomic>::new(20_000, 0.01).unwrap();
                let (tell, told) = mpsc::channel();
                thread::scope(|threads| {
                    threads.spawn(move || {
                        for key in 0..20_000 {
                            filter.insert(key);
                            tell.send(key).unwrap();
                        }
                    });
                    assert_eq!(told.iter().filter(|key| filter.contains(key)).count(), 20_000);
                });
            }

            #[test]
            fn a_filter_is_stored_whole_while_threads_insert() {
                let filter = &<$atomic>::from_keys((0..200_000).filter(|key| key % 2 == 0), 0.01).unwrap();
                assert!(filter.to_bytes() == filter.snapshot().unwrap().to_bytes());
                thread::scope(|threads| {
                    threads.spawn(|| filter.keep_new(0..200_000).count());
                    let json = serde_json::to_vec(filter).unwrap();
                    let copies = [<$plain>::from_bytes(&filter.to_bytes()).unwrap(), serde_json::from_slice(&json).unwrap()];
                    for copy in copies {
                        assert_eq!(copy.keep_absent((0..200_000).step_by(2)).count(), 0);
                    }
                });
            }

            #[test]
            fn a_shared_filter_takes_the_keys_of_others_and_is_cleared() {
                // Large enough to be read in several chunks.
                const KEYS: u64 = 300_000;
                let holding = |keys: std::ops::Range<u64>| {
                    let mut filter = <$plain>::new(KEYS, 0.01).unwrap();
                    filter.extend(keys);
                    filter
                };
                let (plain, atomic) = (holding(0..9_000), <$atomic>::from(holding(9_000..18_000)));
                let shared = <$atomic>::new(KEYS, 0.01).unwrap();
                thread::scope(|threads| {
                    threads.spawn(|| shared.union_shared(&plain).unwrap());
                    threads.spawn(|| shared.union_shared(&atomic).unwrap());
                    threads.spawn(|| (18_000..27_000).for_each(|key| _ = shared.insert(key)));
                });
                assert!(shared.snapshot().unwrap() == holding(0..27_000));
                shared.clear_shared();
                assert!(shared.is_empty() && shared.snapshot().unwrap() == holding(0..0));
            }

            #[test]
            fn a_shared_filter_takes_nothing_from_one_that_differs() {
                let config = Config::new(1_000, 0.01);
                let mut shared = <$atomic>::with_config(config).unwrap();
                shared.set_key_label(Some("text")).unwrap();
                let mut labelled = AnyFilter::from(<$plain>::with_config(config).unwrap());
                labelled.set_key_label(Some("int64")).unwrap();
                let others = [
                    ("variant", config.build(Kind::Counting).unwrap()),
                    ("bits", <$plain>::new(2_000, 0.01).unwrap().into()),
                    ("hasher", <$plain>::with_config(config.seed(1)).unwrap().into()),
                    ("key label", labelled),
                ];
                for (cause, mut other) in others {
                    other.insert("apple");
                    let outcome = shared.union_shared(&other);
                    assert!(matches!(outcome, Err(Error::Incompatible { what, .. }) if what == cause), "{outcome:?}");
                    assert!(shared.is_empty());
                }
            }

            #[test]
            fn conversions_keep_the_keys_and_copy_nothing() {
                let plain = <$plain>::from_keys(0..1_000u32, 0.01).unwrap();
                assert_eq!(<$atomic>::from(plain.clone()).snapshot().unwrap(), plain);

                let mut converted = Some(plain.clone());
                let allocations = allocation_counter::measure(|| {
                    converted = converted.take().map(|plain| <$atomic>::from(plain).into_inner());
                });
                assert_eq!((allocations.count_total, converted), (0, Some(plain)));
            }
        }
    };
}

atomic_tests!(classic, ClassicFilter, AtomicClassicFilter);
atomic_tests!(blocked, BlockedFilter, AtomicBlockedFilter);
atomic_tests!(register, RegisterFilter, AtomicRegisterFilter);

/// The filters are small and stay half empty, so threads meet in words where a loss would show.
fn assert_races_lose_nothing<Plain: Build + PartialEq, Shared: Build>(
    insert: impl Fn(&Shared, &[u64], usize) + Sync,
    into_plain: impl Fn(Shared) -> Plain,
) {
    const THREADS: usize = 3;
    const KEYS: u64 = 3_000;
    for round in 0..200 {
        let keys: Vec<u64> = (round * KEYS..(round + 1) * KEYS).collect();
        let shared = Shared::new(KEYS, 0.01).unwrap();
        let start = Barrier::new(THREADS);
        thread::scope(|threads| {
            for (way, keys) in keys.chunks(keys.len() / THREADS).enumerate() {
                let (insert, shared, start) = (&insert, &shared, &start);
                threads.spawn(move || {
                    start.wait();
                    insert(shared, keys, way);
                });
            }
        });
        let mut serial = Plain::new(KEYS, 0.01).unwrap();
        serial.insert_batch(&keys);
        assert!(into_plain(shared) == serial, "an update was lost");
    }
}
