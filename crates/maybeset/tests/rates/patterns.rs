//! Every variant meets its rate on patterned integers, with every hasher.

use maybeset::prelude::*;
use maybeset::{EncodedKey, Prehashed, Stats};
use maybeset_conformance::rate::assert_rate_on_patterned_integers;

fn holding(kind: Kind, keys: &[u64], fp_rate: f64, hasher: KeyHasher) -> Box<dyn Lookup> {
    // These start small, so that they have grown.
    let capacity =
        if matches!(kind, Kind::Scalable | Kind::Elastic) { 5_000 } else { keys.len() as u64 };
    match kind {
        Kind::Static => {
            Box::new(StaticFilter::from_keys_with_hasher(keys, fp_rate, hasher).unwrap())
        }
        Kind::StaticMap => {
            let pairs = keys.iter().map(|key| (key, key % 7));
            Box::new(StaticMap::from_pairs_with_hasher(pairs, fp_rate, hasher).unwrap())
        }
        _ => {
            let mut filter = Config::new(capacity, fp_rate).hasher(hasher).build(kind).unwrap();
            filter.insert_batch(keys);
            Box::new(filter)
        }
    }
}

fn assert_every_variant_meets(fp_rate: f64, hasher: KeyHasher) {
    for &kind in Kind::KNOWN {
        println!("{kind}");
        assert_rate_on_patterned_integers(fp_rate, |keys| holding(kind, keys, fp_rate, hasher));
    }
}

#[test]
fn with_xxh3() {
    assert_every_variant_meets(0.01, KeyHasher::default());
}

#[test]
fn with_siphash() {
    assert_every_variant_meets(0.01, KeyHasher::keyed([1; 16]));
}

#[test]
fn with_the_quick_hasher() {
    assert_every_variant_meets(0.01, KeyHasher::quick());
}

/// A key now has several lines or words, which use other bits of its digest.
#[test]
fn with_the_quick_hasher_at_a_lower_rate() {
    assert_every_variant_meets(5e-4, KeyHasher::quick());
}

/// Passes integers off as hashes, so that they get only the quick hasher's first multiplication.
#[derive(Debug)]
struct HalfHashed(RegisterFilter);

impl Lookup for HalfHashed {
    fn contains_encoded(&self, key: EncodedKey<'_>) -> bool {
        self.0.contains(Prehashed(key.as_integer().unwrap() as u64))
    }

    fn stats(&self) -> Stats {
        self.0.stats()
    }
}

#[test]
#[should_panic = "allowed"]
fn one_multiplication_is_caught() {
    assert_rate_on_patterned_integers(0.01, |keys| {
        let config = Config::new(keys.len() as u64, 0.01).hasher(KeyHasher::default());
        let mut filter = RegisterFilter::with_config(config).unwrap();
        filter.extend(keys.iter().copied().map(Prehashed));
        HalfHashed(filter)
    });
}
