use std::collections::HashSet;
use std::io::{self, ErrorKind};
use std::net::Ipv4Addr;

use maybeset::prelude::*;
use maybeset::{Error, Prehashed};

use crate::kinds;

#[test]
fn the_everyday_sample_runs() -> Result<(), Error> {
    let (text, ids, urls) = ("a\nb\nc", vec![1u64, 2], ["x", "y", "x"]);
    let mut seen = ScalableFilter::default();
    let words = BlockedFilter::from_keys(text.lines(), 0.01)?;
    let maybe: Vec<u64> = words.keep_present(ids.iter().copied()).collect();
    let surely_not = words.keep_absent(&ids).count();
    assert!(seen.keep_new(urls).eq(["x", "y"]));
    assert!(seen.insert(Ipv4Addr::LOCALHOST) && seen.insert(Prehashed(7)));
    let other = BlockedFilter::from_keys(["a", "b", "c"], 0.01)?;
    assert_eq!((seen.is_empty(), words.is_subset(&other)?), (false, true));
    assert_eq!((maybe.len(), surely_not, words), (0, 2, other));
    Ok(())
}

#[test]
fn an_iterator_of_unknown_length_gives_the_filter_that_a_list_does() {
    let odd = || (0..5_000).filter(|key| key % 2 == 1).map(|key| key.to_string());
    let list: Vec<_> = odd().collect();
    let expected = <CountingFilter as Build>::from_keys(&list, 0.01).unwrap();
    assert_eq!(CountingFilter::from_keys(odd(), 0.01).unwrap(), expected);
    assert_eq!(CountingFilter::from_keys(&list, 0.01).unwrap(), expected);
    assert!(ClassicFilter::from_keys("".lines(), 0.01).unwrap().is_empty());
    assert!(ClassicFilter::from_keys((0u64..).filter(|_| true), 2.0).is_err());
}

#[test]
fn a_subset_is_told_from_any_other_filter() {
    for kind in kinds::merging() {
        let holding = |keys: &[u32]| {
            let mut filter = Config::new(100, 1e-4).build(kind).unwrap();
            filter.extend(keys);
            filter
        };
        let (some, more) = (holding(&[1, 1, 2]), holding(&[1, 2, 2, 3]));
        assert!(some.is_subset(&more).unwrap() && !more.is_subset(&some).unwrap());
        let other = Config::new(100, 1e-4).seed(1).build(kind).unwrap();
        assert!(matches!(some.is_subset(&other), Err(Error::Incompatible { .. })));
    }
}

#[test]
fn any_filter_removes_or_says_why_not() {
    for kind in kinds::inserting() {
        let mut filter = Config::new(100, 1e-6).build(kind).unwrap();
        filter.extend(0..3);
        match (filter.try_remove(0), filter.try_remove_batch(&[1, 9])) {
            (Ok(true), Ok(1)) => {
                assert!(matches!(kind, Kind::Counting | Kind::Cuckoo));
                assert!(filter.keep_present(0..3).eq([2]));
            }
            (Err(Error::Unsupported(cause)), Err(_)) => assert!(cause.contains(kind.name())),
            other => panic!("{kind}: {other:?}"),
        }
    }
}

#[test]
fn errors_become_io_errors_of_a_fitting_kind() {
    let load = |bytes: &[u8]| io::Error::from(AnyFilter::from_bytes(bytes).unwrap_err());
    assert_eq!(
        [load(b"text").kind(), load(b"MAY").kind()],
        [ErrorKind::InvalidData, ErrorKind::UnexpectedEof]
    );
    assert!(matches!(load(b"text").downcast(), Ok(Error::NotAFilter)));
    assert_eq!(
        io::Error::from(AnyFilter::load("/no/such").unwrap_err()).kind(),
        ErrorKind::NotFound
    );
}

#[test]
fn prehashed_keys_meet_the_rate_and_depend_on_the_hasher() {
    let hashers = [
        KeyHasher::default(),
        KeyHasher::seeded(1),
        KeyHasher::seeded(2),
        KeyHasher::keyed([1; 16]),
    ];
    assert_eq!(HashSet::from(hashers.map(|hasher| hasher.hash(Prehashed(5)))).len(), 4);
    assert_eq!(hashers[0].hash(Prehashed(5)), 0xc4ee178ac580ba83);
    for kind in kinds::inserting() {
        let mut random = fastrand::Rng::with_seed(1);
        let keys: Vec<_> = (0..500_000).map(|_| Prehashed(random.u64(..))).collect();
        let mut filter = Config::new(100_000, 0.01).build(kind).unwrap();
        filter.insert_batch(&keys[..100_000]);
        assert!(keys[..100_000].iter().all(|key| filter.contains(key)));
        assert!(filter.keep_present(&keys[100_000..]).count() < 4_380, "{kind}");
    }
}

/// Other tests' filters fit in the cache, where nothing is prefetched.
#[test]
fn batches_of_every_length_match_single_calls_in_large_filters() {
    for kind in kinds::inserting() {
        for fp_rate in [0.01, 1e-5] {
            let config = Config::new(if kind == Kind::Scalable { 1_000 } else { 500_000 }, fp_rate);
            let mut single = config.build(kind).unwrap();
            single.extend(0..300_000);
            let (mut batch, mut next) = (single.clone(), 299_000);
            for len in [1, 15, 16, 17, 64, 65, 511, 513, 1_025, 2_500] {
                let keys: Vec<u64> = (0..len).map(|at| (next + at / 2) >> (at % 3)).collect();
                let mut answers = vec![false; keys.len()];
                batch.contains_batch(&keys, &mut answers);
                assert!(keys.iter().map(|key| single.contains(key)).eq(answers.iter().copied()));
                batch.insert_batch_report(&keys, &mut answers);
                assert!(keys.iter().map(|key| single.insert(key)).eq(answers));
                next += 1_000;
            }
            assert_eq!(batch, single);
        }
    }
}
