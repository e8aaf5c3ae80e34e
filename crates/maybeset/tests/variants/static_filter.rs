//! The conformance suite, and building.

use maybeset::prelude::*;
use maybeset::{Error, Key, Prehashed};
use maybeset_conformance::{ReadOnlySubject, conformance};

conformance!(
    ReadOnlySubject::new(|keys, fp_rate, hasher| StaticFilter::from_keys_with_hasher(keys, fp_rate, hasher));
    read_only, read_only_persist
);

mod map {
    use super::*;

    fn subject() -> ReadOnlySubject<StaticMap> {
        ReadOnlySubject::new(|keys, fp_rate, hasher| {
            let value = |key: &[u8]| key.first().map_or(0, |&byte| byte.into());
            StaticMap::from_pairs_with_hasher(
                keys.iter().map(|key| (key, value(key))),
                fp_rate,
                hasher,
            )
        })
    }

    conformance!(subject(); read_only, read_only_persist);
}

#[test]
fn order_and_repeats_make_no_difference() {
    for len in [3u64, 100, 30_000] {
        let shuffled =
            || (0..3 * len).map(|at| at * 7 % len).chain(std::iter::repeat_n(1, 50_000)).rev();
        assert!(
            StaticFilter::from_keys(0..len, 0.01).unwrap().to_bytes()
                == StaticFilter::from_keys(shuffled(), 0.01).unwrap().to_bytes()
        );
        let pair = |key| (key, key % 5);
        assert_eq!(
            StaticMap::from_pairs((0..len).map(pair), 0.01).unwrap(),
            StaticMap::from_pairs(shuffled().map(pair), 0.01).unwrap()
        );
    }
}

#[test]
fn a_million_keys_take_few_bits_and_build_in_little_memory() {
    const KEYS: u64 = 1_000_000;
    let unknown_length = || (0..KEYS).filter(|_| true);
    for (fp_rate, most_bits) in [(0.01, 7.6), (0.001, 10.9)] {
        let mut filter = None;
        let memory = allocation_counter::measure(|| {
            filter = StaticFilter::from_keys(unknown_length(), fp_rate).ok()
        });
        let (bytes, filter) =
            (Config::new(KEYS, fp_rate).plan(Kind::Static).unwrap().memory_bytes, filter.unwrap());
        assert!(
            memory.bytes_max < 32 * KEYS && bytes as f64 * 8.0 <= most_bits * KEYS as f64,
            "{memory:?}"
        );
        assert_eq!((filter.stats().memory_bytes, filter.keep_absent(0..KEYS).count()), (bytes, 0));
    }
    let mut map = None;
    let memory = allocation_counter::measure(|| {
        map = StaticMap::from_pairs((0..KEYS).map(|key| (key, key % 2)), 1.0).ok()
    });
    assert!(
        memory.bytes_max < 32 * KEYS && map.unwrap().stats().memory_bytes * 8 < 1_090_000,
        "{memory:?}"
    );
    let wide = || StaticMap::from_pairs((0..KEYS).map(|key| (key, !key)), 0.01).map(drop).unwrap();
    let memory = allocation_counter::measure(wide);
    assert!(memory.bytes_max < 32 * KEYS, "{memory:?}");
}

#[test]
fn values_of_every_width_come_back() {
    let keys: Vec<u64> = (0..300).collect();
    for (bits, fp_rate) in (0..=64).zip([1.0, 0.01, 1e-15].into_iter().cycle()) {
        let value = |key: u64| key.wrapping_mul(0x9e37_79b9_7f4a_7c15).unbounded_shr(64 - bits);
        let map = StaticMap::from_pairs((0..200).map(|key| (key, value(key))), fp_rate).unwrap();
        assert!((0..200).all(|key| map.get(key) == Some(value(key))), "{bits} bits");
        let (mut values, bytes) = (vec![None; keys.len()], map.to_bytes());
        map.get_batch(&keys, &mut values);
        let view = FilterView::from_bytes(&bytes).unwrap();
        assert!(keys.iter().map(|key| view.get(key).unwrap()).eq(values));
    }
}

#[test]
fn two_values_for_one_key_or_one_digest_are_an_error() {
    assert!(matches!(StaticMap::from_pairs([("a", 1), ("a", 2)], 0.01), Err(Error::InvalidKey(_))));
    let (one, other) = (Prehashed(0xdbc095777a5cf72c), 0x84ee0938ed2ae4ceu64);
    assert_eq!(KeyHasher::default().hash(one), KeyHasher::default().hash(other));
    let build = |seed| {
        one.encode(|one| {
            other.encode(|other| {
                StaticMap::from_pairs_with_hasher(
                    [(one, 1), (other, 2)],
                    0.01,
                    KeyHasher::seeded(seed),
                )
            })
        })
    };
    assert!(matches!(build(0), Err(Error::InvalidKey(_))));
    let map = build(1).unwrap();
    assert_eq!([map.get(one), map.get(other)], [Some(1), Some(2)]);
}

#[test]
fn loading_it_as_a_filter_that_inserts_says_what_to_use() {
    let bytes = StaticFilter::from_keys([1], 0.01).unwrap().to_bytes();
    for error in [
        AnyFilter::from_bytes(&bytes).unwrap_err(),
        Config::new(1, 0.1).build(Kind::Static).unwrap_err(),
    ] {
        assert!(
            matches!(&error, Error::Unsupported(cause) if cause.contains("StaticFilter")),
            "{error}"
        );
    }
    assert!(BlockedFilter::from_bytes(&bytes).unwrap_err().to_string().contains("StaticFilter"));
    assert_eq!(FilterView::from_bytes(&bytes).unwrap().kind(), Kind::Static);
}

/// One key at a time takes the portable code, and a batch any vector kernel that suits it.
#[test]
fn batches_answer_as_single_keys_do() {
    let keys = Vec::from_iter(0..3_000u64);
    let assert_same = |filter: &dyn Lookup, len: usize| {
        let mut found = vec![false; len];
        filter.contains_batch(&keys[..len], &mut found);
        assert!(keys[..len].iter().map(|key| filter.contains(key)).eq(found), "{len} keys");
    };
    let evens = |count: u64| (0..count).map(|key| 2 * key);
    // Many of the small ones need a second seed.
    for count in 1..600 {
        let fp_rate = 0.5f64.powi(1 + count as i32 % 28);
        assert_same(&StaticFilter::from_keys(evens(count), fp_rate).unwrap(), 100 + count as usize);
    }
    assert_same(&StaticFilter::from_keys(evens(200_000), 1e-7).unwrap(), 3_000);
    for fp_rate in [1.0, 0.1] {
        let pairs = evens(1_000).map(|key| (key, key << 50));
        assert_same(&StaticMap::from_pairs(pairs, fp_rate).unwrap(), 3_000);
    }
}
