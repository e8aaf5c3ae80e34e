//! Builders.

use allocation_counter::measure;
use maybeset::prelude::*;
use maybeset::{Error, Sizing};

const TEN_BITS: Sizing = Sizing::BitsPerKey(10.0);

/// The same tests for each variant that has a builder.
macro_rules! builder_tests {
    ($($module:ident: $filter:ty, keeps_repeats $keeps_repeats:literal;)+) => {$(
        mod $module {
            use super::*;

            fn build(keys: std::ops::Range<u64>, sizing: Sizing) -> $filter {
                let mut builder = <$filter>::builder();
                builder.extend(keys);
                builder.build(sizing).unwrap()
            }

            #[test]
            fn it_makes_what_from_keys_does() {
                for count in [0, 1, 1_000] {
                    let mut builder = <$filter>::builder();
                    (0..count).for_each(|key| builder.push(key));
                    assert_eq!((builder.len(), builder.is_empty()), (count, count == 0));
                    assert_eq!(builder.build(0.01).unwrap(), <$filter>::from_keys(0..count, 0.01).unwrap());
                }
            }

            #[test]
            fn a_repeat_of_the_last_two_keys_is_dropped_unless_removals_need_it() {
                let mut builder = <$filter>::builder();
                builder.extend(["a", "a", "b", "b", "b", "a", "c", "d", "a"]);
                assert_eq!(builder.len(), if $keeps_repeats { 9 } else { 5 });

                let mut builder = <$filter>::builder();
                for key in 0..1_000 {
                    builder.extend([("key", key), ("key", key), ("prefix", key / 100)]);
                }
                assert_eq!(builder.len(), if $keeps_repeats { 3_000 } else { 1_010 });
                let filter = builder.build(0.01).unwrap();
                assert!((0..1_000).all(|key| filter.contains(("key", key)) && filter.contains(("prefix", key / 100))));
            }

            #[test]
            fn the_estimate_refuses_just_what_building_does() {
                let rates = [0.99, 1e-15, 1e-16, 1e-17, 1e-18, 1e-19].map(Sizing::Rate);
                let bits = [0.01, 0.1, 0.3, 0.7, 1.3, 1.6, 2.0, 6.0, 7.4, 7.45, 7.5, 7.9, 70.0, 500.0];
                for sizing in rates.into_iter().chain(bits.map(Sizing::BitsPerKey)) {
                    let asked = <$filter>::builder();
                    for count in [0, 1, 10, 200, 999, 1_000, 1_024, 1_100, 1_900, 2_048, 3_000] {
                        let mut builder = <$filter>::builder();
                        builder.extend(0..count);
                        let estimate = asked.estimated_bytes_for(count, sizing).map_err(|error| error.to_string());
                        let built = builder.build(sizing).map_err(|error| error.to_string());
                        assert_eq!(estimate.err(), built.err(), "{count} keys, {sizing:?}");
                    }
                }
            }

            #[test]
            fn every_hasher_finds_its_keys() {
                for hasher in [KeyHasher::seeded(0), KeyHasher::seeded(7), KeyHasher::quick(), KeyHasher::keyed([1; 16])] {
                    let mut builder = <$filter>::builder_with_hasher(hasher);
                    builder.extend((0..500).map(|key| KeyHasher::seeded(9).digest(key)));
                    builder.push("text");
                    let filter = builder.build(0.01).unwrap();
                    assert_eq!(filter.stats().hasher, Some(hasher));
                    assert!(filter.contains("text") && filter.keep_absent(0..500).count() == 0);
                }
            }

            #[test]
            fn bits_per_key_are_what_it_takes() {
                for count in (0..70).chain([500]) {
                    assert_eq!(build(0..count, TEN_BITS).keep_absent(0..count).count(), 0);
                }
                let filter = build(0..20_000, TEN_BITS);
                let stats = filter.stats();
                assert!((22_000..=25_024).contains(&stats.memory_bytes), "{stats}");
                let measured = filter.keep_present(20_000..220_000).count() as f64 / 200_000.0;
                assert!(measured < 1.15 * stats.target_fp_rate.unwrap(), "{measured}\n{stats}");
            }

            #[test]
            fn the_estimate_is_within_a_tenth() {
                let mut builder = <$filter>::builder();
                for count in [1_000, 2_047, 4_000, 30_000] {
                    builder.extend(builder.len() as u64..count);
                    for sizing in [0.01.into(), 1e-6.into(), Sizing::BitsPerKey(16.0)] {
                        let stored = build(0..count, sizing).to_bytes().len() as f64;
                        let ratio = builder.estimated_bytes(sizing).unwrap() as f64 / stored;
                        assert!((0.9..1.1).contains(&ratio), "{count} {sizing:?}: {ratio}");
                    }
                }
            }

            #[test]
            fn a_size_that_cannot_be_had_is_an_error() {
                for value in [0.0, -1.0, f64::NAN, f64::INFINITY] {
                    for sizing in [Sizing::Rate(value), Sizing::BitsPerKey(value)] {
                        let builder = <$filter>::builder();
                        assert!(matches!(builder.estimated_bytes(sizing), Err(Error::InvalidParameter { .. })));
                        assert!(matches!(builder.build(sizing), Err(Error::InvalidParameter { .. })));
                    }
                }
                assert!(<$filter>::builder().estimated_bytes_for(u64::MAX, 0.01).is_err());
            }
        }
    )+};
}

builder_tests! {
    classic: ClassicFilter, keeps_repeats false;
    partitioned: PartitionedFilter, keeps_repeats false;
    blocked: BlockedFilter, keeps_repeats false;
    register: RegisterFilter, keeps_repeats false;
    counting: CountingFilter, keeps_repeats true;
    cuckoo: CuckooFilter, keeps_repeats true;
    fixed: StaticFilter, keeps_repeats false;
}

#[test]
fn a_builder_keeps_eight_bytes_a_key() {
    let mut builder = BlockedFilter::builder();
    let counted = measure(|| builder.extend(0..100_000));
    assert_eq!(counted.bytes_current, 800_000);

    // One at a time, it grows by a quarter.
    let mut builder = BlockedFilter::builder();
    let pushed = measure(|| (0..300_000).for_each(|key| builder.push(key / 3)));
    assert!((800_000..=1_001_000).contains(&pushed.bytes_current), "{pushed:?}");
}

#[test]
fn from_keys_still_counts_repeats() {
    let unsized_keys = || "a\na\na".lines();
    assert_eq!(BlockedFilter::from_keys(unsized_keys(), 0.01).unwrap().stats().capacity, Some(3));
    assert_eq!(CuckooFilter::from_keys(unsized_keys(), 0.01).unwrap().count("a"), 3);
}

#[test]
fn too_few_bits_per_key_are_named_as_the_cause() {
    let mut builder = CuckooFilter::builder();
    builder.extend(0..2_000);
    let estimate = builder.estimated_bytes(Sizing::BitsPerKey(6.0)).unwrap_err();
    for error in [estimate, builder.build(Sizing::BitsPerKey(6.0)).unwrap_err()] {
        assert_eq!(error.to_string(), "bits_per_key must be enough for 7.4 bits a key, but is 6.0");
    }
}

#[test]
fn threads_that_share_a_builder_each_get_their_own_estimate() {
    let shared = &BlockedFilter::builder();
    std::thread::scope(|threads| {
        for (keys, fp_rate) in [(5_000, 0.01), (5_000, 1e-6), (1 << 40, 0.01)] {
            let alone = BlockedFilter::builder().estimated_bytes_for(keys, fp_rate).unwrap();
            threads.spawn(move || {
                assert!(
                    (0..2_000).all(|_| shared.estimated_bytes_for(keys, fp_rate).unwrap() == alone)
                );
            });
        }
    });
}
