//! The conformance suite, and growth.

use maybeset_conformance::{Subject, conformance};
use maybeset_core::{Build, Config, Error, FilterExt, Lookup};
use maybeset_scalable::ScalableFilter;

conformance!(
    Subject::<ScalableFilter>::built();
    membership, everyday, rate, parameters, build, persist, damage
);

fn count_present(filter: &ScalableFilter, keys: std::ops::Range<u64>) -> u64 {
    let keys: Vec<u64> = keys.collect();
    let mut found = vec![false; keys.len()];
    filter.contains_batch(&keys, &mut found);
    found.into_iter().map(u64::from).sum()
}

fn assert_rate_holds_while_growing(config: Config, up_to: u64) {
    const PROBES: u64 = 200_000;
    let mut filter = ScalableFilter::with_config(config).unwrap();
    let expected = filter.stats().target_fp_rate.unwrap() * PROBES as f64;
    let mut len = 0;
    while len < up_to {
        let next = (len * 3 / 2).clamp(1_000, up_to);
        filter.extend(len..next);
        len = next;
        let (hits, stats) = (count_present(&filter, up_to..up_to + PROBES), filter.stats());
        assert!(hits as f64 <= expected + 4.0 * expected.sqrt(), "{hits} hits for\n{stats}");
        assert!(stats.meets_target, "{stats}");
    }
    assert_eq!(count_present(&filter, 0..up_to), up_to);
    assert!((filter.stats().estimated_len / up_to as f64 - 1.0).abs() < 0.02);
}

#[test]
fn the_rate_holds_at_every_size() {
    assert_rate_holds_while_growing(Config::new(1_000, 0.01), 300_000);
    assert_rate_holds_while_growing(Config::new(1, 0.01), 50_000);
    assert_rate_holds_while_growing(Config::new(1_000, 0.3).growth(4).tightening(0.5), 100_000);
    assert_rate_holds_while_growing(Config::with_shape(4_096, 8), 50_000);
}

#[test]
#[ignore]
fn long_the_rate_holds_up_to_ten_million_keys() {
    assert_rate_holds_while_growing(Config::new(1_000, 0.01), 10_000_000);
}

#[test]
fn a_layer_is_added_only_when_a_new_key_needs_it() {
    let mut filter = ScalableFilter::new(1_000, 1e-6).unwrap();
    filter.extend(0..1_000);
    let full = filter.clone();
    for _ in 0..50 {
        filter.extend(0..1_000);
        assert!((0..1_000).all(|key| !filter.insert(key) && !filter.try_insert(key).unwrap()));
    }
    assert_eq!((&filter, filter.stats().layers), (&full, Some(1)));
    filter.insert(1_000);
    assert_eq!((filter.stats().layers, filter.stats().capacity), (Some(2), Some(3_000)));
}

#[test]
fn bad_growth_is_refused() {
    let refused = |config, parameter| match ScalableFilter::with_config(config) {
        Err(Error::InvalidParameter { name, .. }) => assert_eq!(name, parameter),
        other => panic!("{other:?}"),
    };
    let config = Config::new(1_000, 0.01);
    [0, 1, 17].into_iter().for_each(|growth| refused(config.growth(growth), "growth"));
    for tightening in [0.0, 1.0, -0.5, f64::NAN] {
        refused(config.tightening(tightening), "tightening");
    }
}

#[test]
fn at_its_cap_try_insert_refuses_and_insert_overfills() {
    const CAP: u64 = 1 << 20;
    let mut filter = ScalableFilter::with_config(Config::new(1_000, 0.01).max_memory(CAP)).unwrap();
    let refused = (0u64..).find(|key| filter.try_insert(key).is_err()).unwrap();
    let before = filter.clone();
    assert!(matches!(filter.try_insert(refused), Err(Error::MemoryLimit { limit: CAP, .. })));
    assert_eq!(filter, before);
    assert!(filter.stats().meets_target && filter.stats().memory_bytes > CAP / 3);

    let mut one_at_a_time = filter.clone();
    (refused..2 * refused).for_each(|key| _ = one_at_a_time.insert(key));
    filter.extend(refused..2 * refused);
    assert_eq!(filter, one_at_a_time);
    assert_eq!(count_present(&filter, 0..2 * refused), 2 * refused);
    assert!(!filter.stats().meets_target && filter.stats().memory_bytes <= CAP);

    filter.set_max_memory(None);
    assert!((2 * refused..2 * refused + 100).all(|key| filter.try_insert(key).is_ok()));
    assert!(filter.stats().memory_bytes > CAP);
}

#[test]
fn at_the_collision_floor_try_insert_refuses_and_insert_grows() {
    let mut filter = ScalableFilter::new(100, 1e-15).unwrap();
    let refusal = (0..100_000).find_map(|key| filter.try_insert(key).err());
    assert!(matches!(refusal, Some(Error::BelowCollisionFloor { .. })));
    filter.extend(0..100_000);
    let stats = filter.stats();
    assert!(stats.current_fp_rate < 1e-13 && !stats.meets_target, "{stats}");
}
