//! Every check that each format can pass. They have no hasher to choose, so none merges by one.

use maybeset_conformance::{Subject, membership, merge, parameters, rate};
use maybeset_core::{Error, Lookup, Merge};
use maybeset_interop::{ForeignFilter, Format, KeyEncoding, KeyType};

const FORMATS: [Format; 5] = [
    Format::Parquet,
    Format::Guava,
    Format::GuavaLegacy,
    Format::SparkV1,
    Format::SparkV2 { seed: 7 },
];

fn subject(format: Format, keys: impl Into<KeyEncoding>) -> Subject<ForeignFilter> {
    let keys = keys.into();
    println!("{format} with {keys}");
    Subject::new(move |capacity, fp_rate, _| ForeignFilter::new(format, keys, capacity, fp_rate))
}

fn check_membership<F: maybeset_core::Filter>(subject: &Subject<F>) {
    membership::behaves_like_a_set(subject);
    membership::equal_keys_of_any_type_agree(subject);
    membership::tuples_are_framed(subject);
    membership::batches_match_single_calls(subject);
    membership::digests_work_with_any_hasher(subject);
    membership::overfilling_keeps_every_key(subject);
    membership::stats_follow_the_contents(subject);
    membership::debug_hides_bits_and_secret(subject);
}

#[test]
fn no_format_loses_a_key() {
    for format in FORMATS {
        check_membership(&subject(format, KeyType::Int32));
        check_membership(&subject(format, KeyType::Text).as_dyn_filter());
    }
    check_membership(&subject(Format::Guava, KeyType::Utf16));
    check_membership(&subject(Format::Parquet, KeyType::Float));
    check_membership(&subject(Format::SparkV1, KeyType::Double.xxhash64()));
}

#[test]
fn every_format_merges() {
    for format in FORMATS {
        let subject = subject(format, KeyType::Int64);
        merge::union_equals_inserting_both(&subject);
        merge::intersection_keeps_common_keys(&subject);
        merge::other_shapes_are_refused(&subject);
    }
}

#[test]
fn other_formats_seeds_and_key_types_do_not_merge() {
    let make = |format, keys| ForeignFilter::with_shape(format, keys, 512, 8).unwrap();
    let mut ours = make(Format::SparkV2 { seed: 0 }, KeyType::Text);
    for (theirs, cause) in [
        (make(Format::SparkV1, KeyType::Text), "format"),
        (make(Format::SparkV2 { seed: 1 }, KeyType::Text), "format"),
        (make(Format::SparkV2 { seed: 0 }, KeyType::Int64), "key type"),
    ] {
        assert!(
            matches!(ours.union_with(&theirs), Err(Error::Incompatible { what, .. }) if what == cause)
        );
    }
    ours.union_with(&make(Format::SparkV2 { seed: 0 }, KeyType::Bytes)).unwrap();
}

#[test]
fn every_format_meets_ordinary_rates() {
    for format in FORMATS {
        let subject = subject(format, KeyType::Int64);
        rate::ordinary_rates_are_met(&subject);
        rate::patterned_keys_meet_the_rate(&subject);
    }
}

#[test]
fn parquet_meets_every_rate_at_the_least_power_of_two() {
    let subject = subject(Format::Parquet, KeyType::Int64);
    rate::tiny_filters_meet_the_rate(&subject);
    rate::loose_rates_work(&subject);

    // 10.5 bits per key give 1%. Parquet's writers would put all 108,000 keys in 128 KiB.
    let kibibytes = |capacity| {
        ForeignFilter::new(Format::Parquet, KeyType::Int64, capacity, 0.01).unwrap().stats().bits
            / 8_192
    };
    assert_eq!([kibibytes(99_000), kibibytes(100_000), kibibytes(108_000)], [128, 256, 256]);
    let too_large = ForeignFilter::new(Format::Parquet, KeyType::Int64, 200_000_000, 0.01);
    assert!(matches!(too_large, Err(Error::MemoryLimit { .. })));
}

/// The limit that docs/interop.md states.
#[test]
#[should_panic = "allowed"]
fn guava_misses_the_rate_of_tiny_filters() {
    rate::tiny_filters_meet_the_rate(&subject(Format::Guava, KeyType::Int64));
}

#[test]
fn stats_tell_the_real_rate() {
    FORMATS
        .into_iter()
        .for_each(|format| rate::stats_tell_the_real_rate(&subject(format, KeyType::Int64)));
}

/// Guava alone takes a capacity of 0, as 1.
#[test]
fn bad_parameters_are_named() {
    for format in [Format::Parquet, Format::SparkV1] {
        parameters::bad_capacity_and_rate_are_named(&subject(format, KeyType::Text));
    }
    for format in FORMATS {
        for (bits, hashes) in [(0, 8), (512, 0), (512, 3_000), (u64::MAX, 8)] {
            assert!(ForeignFilter::with_shape(format, KeyType::Text, bits, hashes).is_err());
        }
        assert!(ForeignFilter::new(format, KeyType::Text, u64::MAX, 1e-9).is_err());
    }
}
