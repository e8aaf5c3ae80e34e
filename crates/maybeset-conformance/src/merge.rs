//! Union and intersection.

use maybeset_core::{Error, KeyHasher, Merge};

use crate::Subject;
use crate::bulk::count_hits;
use crate::subject::{answers, assert_holds};

fn union<F: Merge>(mut ours: F, theirs: &F) -> F {
    ours.union_with(theirs).expect("filters made alike can be merged");
    ours
}

/// Filters built apart merge into the one that would have been built from all their keys.
pub fn union_equals_inserting_both<F: Merge + PartialEq>(subject: &Subject<F>) {
    let merged = union(subject.holding(1_000, 0..600), &subject.holding(1_000, 400..1_000));
    assert_holds(&merged, 0..1_000);
    assert_eq!(merged, subject.holding(1_000, (0..600).chain(400..1_000)));
}

/// An intersection holds the common keys, and only what both filters claimed.
pub fn intersection_keeps_common_keys<F: Merge>(subject: &Subject<F>) {
    let (mut ours, theirs) = (subject.holding(1_000, 0..600), subject.holding(1_000, 400..1_000));
    let probes: Vec<u64> = (0..20_000).collect();
    let in_both = answers(&ours, &probes).into_iter().zip(answers(&theirs, &probes));
    let in_both: Vec<bool> = in_both.map(|(ours, theirs)| ours && theirs).collect();

    ours.intersect_with(&theirs).expect("filters made alike can be merged");
    assert_holds(&ours, 400..600);
    assert!(answers(&ours, &probes) == in_both);
}

/// After a union, the stats count shared keys once, and show the rate of an overfull filter.
pub fn union_stats_are_honest<F: Merge>(subject: &Subject<F>) {
    let stats = union(subject.holding(1_000, 0..600), &subject.holding(1_000, 400..1_000)).stats();
    assert!((960.0..1_040.0).contains(&stats.estimated_len), "{stats}");

    const PROBES: u64 = 200_000;
    let full = |keys| subject.holding(50_000, keys);
    let overfull = union(full(0..50_000), &full(50_000..100_000));
    let stats = overfull.stats();
    let hits = count_hits(&overfull, 100_000..100_000 + PROBES) as f64;
    let expected = stats.current_fp_rate * PROBES as f64;
    assert!((hits - expected).abs() <= 4.0 * expected.sqrt(), "{hits} hits for\n{stats}");
    assert!(stats.current_fp_rate > 0.05 && !stats.meets_target, "{stats}");
}

/// Merging with another size is an error that says so, and changes nothing.
pub fn other_shapes_are_refused<F: Merge + Clone + PartialEq>(subject: &Subject<F>) {
    assert_refused(subject, &subject.holding(5_000, 500..1_000), "bits");
}

/// Merging with another seed, secret or algorithm is an error that says so, and changes nothing.
pub fn other_hashers_are_refused<F: Merge + Clone + PartialEq>(subject: &Subject<F>) {
    let hashers = [KeyHasher::seeded(1), KeyHasher::keyed([1; 16]), KeyHasher::quick()];
    for hasher in hashers.into_iter().filter(|&hasher| hasher != subject.hasher) {
        assert_refused(subject, &subject.with_hasher(hasher).holding(1_000, 500..1_000), "hasher");
    }
}

fn assert_refused<F: Merge + Clone + PartialEq>(subject: &Subject<F>, other: &F, cause: &str) {
    let before = subject.holding(1_000, 0..500);
    for merge in [F::union_with, F::intersect_with] {
        let mut ours = before.clone();
        match merge(&mut ours, other) {
            Err(Error::Incompatible { what, .. }) => assert_eq!(what, cause),
            outcome => panic!("expected an error about the {cause}, got {outcome:?}"),
        }
        assert_eq!(ours, before);
    }
}
