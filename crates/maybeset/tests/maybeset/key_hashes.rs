//! `KeyHashes`.

use allocation_counter::measure;
use maybeset::prelude::*;
use maybeset::{EncodedKey, Error, Stats};

use crate::kinds;

const HASHERS: [KeyHasher; 3] =
    [KeyHasher::seeded(0), KeyHasher::quick(), KeyHasher::keyed([9; 16])];

fn hashes_of(hasher: KeyHasher, keys: impl IntoIterator<Item = u64>) -> KeyHashes {
    let mut hashes = KeyHashes::new(hasher);
    hashes.extend(keys);
    hashes
}

fn sent(hashes: &KeyHashes) -> KeyHashes {
    postcard::from_bytes(&postcard::to_allocvec(hashes).unwrap()).unwrap()
}

#[test]
fn a_replica_of_any_kind_stays_equal() {
    let mut random = fastrand::Rng::with_seed(3);
    for kind in kinds::inserting() {
        for hasher in HASHERS {
            let mut filter = Config::new(500, 0.01).hasher(hasher).build(kind).unwrap();
            let mut replica = filter.clone();
            let counts_repeats = matches!(kind, Kind::Counting | Kind::Cuckoo | Kind::Window);
            for len in [0, 1, 30, 3_000] {
                let keys: Vec<String> = (0..len).map(|_| random.u32(..4_000).to_string()).collect();
                let mut news = KeyHashes::new(hasher);
                news.extend(keys.iter().filter(|key| filter.insert(key) || counts_repeats));
                sent(&news).insert_into(&mut replica as &mut dyn Filter).unwrap();
                assert_eq!(replica, filter);

                let mut gone = KeyHashes::new(hasher);
                gone.extend(&keys[..len / 2]);
                let removed = sent(&gone).remove_from(&mut replica);
                assert_eq!(removed.ok(), filter.try_remove_batch(&keys[..len / 2]).ok());
                assert_eq!(replica, filter);
            }
        }
    }
}

#[test]
fn concrete_and_shared_filters_take_hashes() {
    let hashes = hashes_of(KeyHasher::default(), 0..100);
    let mut atomic = AtomicBlockedFilter::new(100, 0.01).unwrap();
    let mut concurrent = ConcurrentElasticFilter::new(100, 0.01).unwrap();
    let mut live: Box<dyn Remove> = Box::new(CuckooFilter::new(100, 0.01).unwrap());
    hashes.insert_into(&mut atomic).unwrap();
    hashes.insert_into(&mut concurrent).unwrap();
    hashes.insert_into(&mut live).unwrap();
    assert!(
        (0..100).all(|key| atomic.contains(key) && concurrent.contains(key) && live.contains(key))
    );
    assert_eq!(hashes.remove_from(&mut *live).unwrap(), 100);
    assert!(live.is_empty());
}

#[test]
fn another_hasher_changes_nothing() {
    let mut ours = hashes_of(KeyHasher::seeded(1), 0..100);
    for kind in kinds::inserting() {
        let mut filter = Config::new(500, 0.01).build(kind).unwrap();
        filter.extend(0..100);
        let before = filter.clone();
        assert!(matches!(
            ours.insert_into(&mut filter),
            Err(Error::Incompatible { what: "hasher", .. })
        ));
        assert!(matches!(ours.remove_from(&mut filter), Err(Error::Incompatible { .. })));
        assert_eq!(filter, before);
    }
    let mut theirs = hashes_of(KeyHasher::seeded(2), 0..5);
    assert!(matches!(ours.append(&mut theirs), Err(Error::Incompatible { .. })));
    assert_eq!((ours.len(), theirs.len()), (100, 5));
}

/// It would take a hash for an integer key, and then deny the real key.
#[test]
fn a_filter_of_another_crate_is_refused() {
    #[derive(Debug)]
    struct Folding(BlockedFilter);

    impl Lookup for Folding {
        fn contains_encoded(&self, key: EncodedKey<'_>) -> bool {
            key.with_bytes(|bytes| self.0.contains(bytes.to_ascii_lowercase()))
        }
        fn stats(&self) -> Stats {
            self.0.stats()
        }
    }

    impl Filter for Folding {
        fn insert_encoded(&mut self, key: EncodedKey<'_>) -> bool {
            key.with_bytes(|bytes| self.0.insert(bytes.to_ascii_lowercase()))
        }
        fn clear(&mut self) {
            self.0.clear();
        }
    }

    let mut filter = Folding(BlockedFilter::new(10, 0.01).unwrap());
    let outcome = hashes_of(KeyHasher::default(), 0..5).insert_into(&mut filter);
    assert!(matches!(outcome, Err(Error::Unsupported(_))) && filter.is_empty());
}

#[test]
fn shares_build_one_filter_for_their_distinct_keys() {
    let mut all = KeyHashes::default();
    for start in [0, 2_000, 1_000] {
        let mut share = hashes_of(KeyHasher::default(), start..start + 2_000);
        all.append(&mut share).unwrap();
        assert!(share.is_empty());
    }
    assert_eq!(all.len(), 6_000);
    assert_eq!(
        all.build::<BlockedFilter>(0.01).unwrap(),
        BlockedFilter::from_keys(0..4_000, 0.01).unwrap()
    );
    assert_eq!(
        all.build::<StaticFilter>(0.01).unwrap(),
        StaticFilter::from_keys(0..4_000, 0.01).unwrap()
    );
    let live: CuckooFilter = all.build(1e-6).unwrap();
    assert_eq!((live.count(0), live.count(1_500)), (1, 2));
    assert!(matches!(
        all.build::<BlockedFilter>(2.0),
        Err(Error::InvalidParameter { name: "fp_rate", .. })
    ));
}

/// Logs keep this form.
#[test]
fn the_serde_form_is_fixed() {
    let hashes = hashes_of(KeyHasher::seeded(7), [1, 2]);
    let json = r#"{"hasher":{"xxh3":{"seed":"7"}},"hashes":"xKwQ7z6qtaZReetgJdZIVQ==","checksum":4004385046}"#;
    assert_eq!(serde_json::to_string(&hashes).unwrap(), json);
    assert_eq!(serde_json::from_str::<KeyHashes>(json).unwrap(), hashes);
    let many = hashes_of(KeyHasher::default(), 0..30_000);
    assert!(postcard::to_allocvec(&many).unwrap().len() < 240_016);
    assert!(!format!("{:?}", KeyHashes::new(KeyHasher::keyed([171; 16]))).contains("171"));
}

#[test]
fn damage_is_refused_and_a_forged_length_allocates_nothing() {
    let bytes = postcard::to_allocvec(&hashes_of(KeyHasher::seeded(7), 0..4)).unwrap();
    for at in 0..bytes.len() {
        let mut flipped = bytes.clone();
        flipped[at] ^= 1;
        assert!(postcard::from_bytes::<KeyHashes>(&flipped).is_err(), "byte {at}");
        assert!(postcard::from_bytes::<KeyHashes>(&bytes[..at]).is_err(), "{at} bytes");
    }
    assert_eq!(bytes[2], 32, "the length follows the hasher");
    let forged = [&bytes[..2], &[0xf8, 0xff, 0xff, 0xff, 0x07], &bytes[3..]].concat();
    let allocated = measure(|| assert!(postcard::from_bytes::<KeyHashes>(&forged).is_err()));
    assert_eq!(allocated.bytes_total, 0);
}
