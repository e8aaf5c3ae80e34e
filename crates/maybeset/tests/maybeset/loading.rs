use std::collections::HashMap;

use maybeset::Error;
use maybeset::prelude::*;

use crate::kinds;

fn sample(kind: Kind, bits: u64) -> AnyFilter {
    let mut filter = kinds::of_shape(kind, bits, 1);
    filter.extend(0..20);
    filter
}

#[test]
fn odd_sizes_load_as_they_were() {
    for kind in kinds::inserting() {
        for bits in [1, 63, 65, 100] {
            let filter = sample(kind, bits);
            let loaded = AnyFilter::from_bytes(&filter.to_bytes()).unwrap();
            assert_eq!(loaded.stats(), filter.stats());
            assert!((0..500).all(|key| loaded.contains(key) == filter.contains(key)));
        }
    }
}

/// The validator must not be stricter than the constructors, however odd the request.
#[test]
fn whatever_can_be_built_can_be_loaded() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut built = HashMap::<Kind, u32>::new();
    for _ in 0..600 {
        let mut up_to = |bits: u32| random.u64(1..1 << bits) >> random.u32(..bits) | 1;
        let (capacity, size, hashes) = (up_to(12), up_to(16), up_to(6) as u32);
        let config = match random.u8(..4) {
            0 => Config::new(capacity, 1.0 - random.f64().powi(4)),
            1 => Config::new(capacity, random.f64().powi(20)),
            2 => Config::with_budget(capacity, size),
            _ => Config::with_shape(size, hashes),
        };
        let config = config.growth(random.u32(2..=16)).tightening(random.f64().powi(3));
        for mut filter in kinds::inserting().filter_map(|kind| config.build(kind).ok()) {
            filter.extend(0..300);
            assert_eq!(AnyFilter::from_bytes(&filter.to_bytes()).unwrap(), filter);
            *built.entry(filter.kind()).or_default() += 1;
        }
    }
    assert!(Kind::ALL.iter().map(|kind| built[kind]).sum::<u32>() > 2_000, "{built:?}");
    assert!(kinds::inserting().all(|kind| built[&kind] > 200), "{built:?}");
}

#[test]
fn asking_for_the_wrong_variant_says_which_was_found() {
    for kind in kinds::inserting_but([Kind::Classic]) {
        let filter = sample(kind, 512);
        match ClassicFilter::from_bytes(&filter.to_bytes()) {
            Err(Error::WrongVariant { expected: "classic", found, .. }) => {
                assert_eq!(found, kind.name())
            }
            other => panic!("{other:?}"),
        }
        let json = serde_json::to_string(&filter).unwrap();
        let error = serde_json::from_str::<ClassicFilter>(&json).unwrap_err();
        assert!(error.to_string().contains(kind.name()), "{error}");
    }
}

#[test]
fn a_loaded_filter_removes_and_merges() {
    let mut original = CountingFilter::from_keys(0..100u32, 1e-6).unwrap();
    let mut loaded = CountingFilter::from_bytes(&original.to_bytes()).unwrap();
    loaded.union_with(&original).unwrap();
    assert!((0..100).all(|key| loaded.remove(key)) && loaded.remove(7) && original.remove(7));
    assert_eq!(loaded, original);
}

#[test]
fn a_loaded_filter_keeps_its_memory_cap() {
    let capped = ScalableFilter::with_config(Config::new(10, 0.01).max_memory(1_000)).unwrap();
    let mut loaded = ScalableFilter::from_bytes(&capped.to_bytes()).unwrap();
    let refusal = (0..10_000).find_map(|key| loaded.try_insert(key).err());
    assert!(matches!(refusal, Some(Error::MemoryLimit { limit: 1_000, .. })));
}

#[test]
fn seeds_and_rates_survive_json_exactly() {
    for step in 1..300 {
        let config = Config::new(1, 1.0 / (f64::from(step) + 0.37)).seed(u64::MAX - 1);
        let filter = config.build(Kind::Classic).unwrap();
        let json = serde_json::to_string(&filter).unwrap();
        assert!(json.contains(r#""seed":"18446744073709551614""#));
        assert_eq!(serde_json::from_str::<AnyFilter>(&json).unwrap(), filter);
    }
}

#[test]
fn a_stream_peaks_at_a_tenth_over_the_filter() {
    let bytes = BlockedFilter::with_budget(1, 128 << 20).unwrap().to_bytes();
    let memory =
        allocation_counter::measure(|| drop(BlockedFilter::read_from(&bytes[..]).unwrap()));
    assert!(memory.bytes_max as usize <= bytes.len() / 10 * 11, "{memory:?}");
}
