//! The conformance suite, and growth.

use maybeset::Error;
use maybeset::prelude::*;
use maybeset_conformance::{Subject, conformance};

conformance!(
    Subject::<ScalableFilter>::built();
    membership, everyday, parameters, build, persist, damage
);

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
    assert_eq!(filter.keep_absent(0..2 * refused).count(), 0);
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
