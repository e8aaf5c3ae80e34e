//! The conformance suite at both counter widths, and what only a counting filter does.

use maybeset::Error;
use maybeset::prelude::*;
use maybeset_conformance::{Subject, conformance};

conformance!(
    Subject::<CountingFilter>::built();
    membership, everyday, parameters, build, merge, remove, persist, damage
);

mod eight_bit {
    use super::*;

    fn subject() -> Subject<CountingFilter> {
        Subject::new(|capacity, fp_rate, hasher| {
            let config = Config::new(capacity, fp_rate).hasher(hasher);
            CountingFilter::with_config(config.counter_bits(8))
        })
    }

    conformance!(subject(); membership, merge, remove, persist);
}

fn with_width(counter_bits: u8) -> CountingFilter {
    CountingFilter::with_config(Config::new(1_000, 0.01).counter_bits(counter_bits)).unwrap()
}

#[test]
fn counts_rise_to_the_limit_and_stick() {
    for (width, limit) in [(4, 15), (8, 255)] {
        let mut filter = with_width(width);
        for count in 0..limit + 5 {
            assert_eq!(filter.count("a"), count.min(limit));
            assert_eq!(filter.stats().stuck_counters, Some(if count < limit { 0 } else { 7 }));
            filter.insert("a");
        }
        assert!((0..1_000).all(|_| filter.remove("a")));
        assert_eq!(filter.count("a"), limit);
    }
}

#[test]
fn a_count_is_never_too_low() {
    let mut filter = with_width(8);
    (0..1_000).for_each(|key| filter.insert_batch(&vec![key; key % 7]));
    assert!((0..1_000).all(|key| filter.count(key) >= key % 7));
}

#[test]
fn union_adds_counts_and_intersection_takes_the_least() {
    for (width, sum) in [(4, 15), (8, 21)] {
        let (mut ours, mut theirs) = (with_width(width), with_width(width));
        ours.extend(["a"; 9]);
        theirs.extend(["a"; 12]);
        let mut least = theirs.clone();
        least.intersect_with(&ours).unwrap();
        ours.union_with(&theirs).unwrap();
        assert_eq!((least.count("a"), ours.count("a")), (9, sum));
    }
}

#[test]
fn removing_an_absent_key_leaves_the_bytes_unchanged() {
    let mut filter = with_width(4);
    filter.extend(0..1_000);
    let before = filter.clone();
    (1_000..9_000).filter(|key| !before.contains(key)).for_each(|key| _ = filter.remove(key));
    assert_eq!(filter, before);
}

#[test]
fn removing_a_false_positive_never_wraps_a_counter() {
    for key in 1..200 {
        let mut filter = CountingFilter::with_shape(2, 3).unwrap();
        filter.insert(0);
        filter.remove(key);
        assert!((0..50).all(|key| filter.count(key) <= 3));
    }
}

#[test]
fn it_converts_to_the_classic_filter_of_the_same_keys() {
    let mut classic = ClassicFilter::new(1_000, 0.01).unwrap();
    classic.extend(0..900);
    for width in [4, 8] {
        let mut filter = with_width(width);
        filter.extend(0..1_000);
        assert!((900..1_000).all(|key| filter.remove(key)));
        assert_eq!(filter.to_classic().unwrap(), classic);
    }
}

#[test]
fn other_widths_are_refused() {
    let odd = CountingFilter::with_config(Config::new(10, 0.1).counter_bits(5));
    assert!(matches!(odd, Err(Error::InvalidParameter { name: "counter_bits", .. })));
    let merged = with_width(4).union_with(&with_width(8));
    assert!(matches!(merged, Err(Error::Incompatible { what: "counter bits", .. })));
}

#[test]
fn a_batch_removes_as_a_loop_does() {
    for (width, capacity) in [(4, 1_000), (8, 1_000), (4, 300_000)] {
        let config = Config::new(capacity, 0.01).counter_bits(width);
        let mut batch = CountingFilter::with_config(config).unwrap();
        batch.extend((0..1_000).chain(0..300));
        let (mut single, keys) =
            (batch.clone(), (0..3_000).map(|at| at % 1_200).collect::<Vec<_>>());
        assert_eq!(batch.remove_batch(&keys), keys.iter().filter(|key| single.remove(key)).count());
        assert_eq!(batch, single);
    }
}
