//! `stats().room` on every kind, with and without a cap, and the stats as data.

use std::time::Duration;

use maybeset::prelude::*;
use maybeset_conformance::{Subject, conformance};

use crate::kinds;

const HOUR: Duration = Duration::from_secs(3_600);

fn of_kind(kind: Kind) -> Subject<AnyFilter> {
    Subject::new(move |capacity, fp_rate, hasher| {
        Config::new(capacity, fp_rate).hasher(hasher).build(kind)
    })
}

/// With a cap of `factor` times its planned size, and a little for the smallest filters.
fn capped_config(kind: Kind, factor: f64, config: Config) -> Result<Config, maybeset::Error> {
    Ok(config.max_memory((config.plan(kind)?.memory_bytes as f64 * factor) as u64 + 4_096))
}

fn capped(kind: Kind, factor: f64) -> Subject<AnyFilter> {
    Subject::new(move |capacity, fp_rate, hasher| {
        capped_config(kind, factor, Config::new(capacity, fp_rate).hasher(hasher))?.build(kind)
    })
}

/// A timed filter in its third quarter, with some keys in each of the first two.
fn in_use(mut filter: WindowFilter, capacity: u64) -> AnyFilter {
    for quarter in 1..3 {
        filter.extend((0..capacity / 8).map(|key| (quarter, key)));
        filter.advance_to(HOUR / 4 * quarter);
    }
    filter.into()
}

macro_rules! rooms {
    ($($name:ident: $subject:expr;)+) => {$(
        mod $name {
            use super::*;
            conformance!($subject; room, room_after_reloading);
        }
    )+};
}

rooms! {
    classic: of_kind(Kind::Classic);
    partitioned: of_kind(Kind::Partitioned);
    blocked: of_kind(Kind::Blocked);
    register: of_kind(Kind::Register);
    counting: of_kind(Kind::Counting);
    window: of_kind(Kind::Window);
    cuckoo: of_kind(Kind::Cuckoo);
    cuckoo_at_its_planned_size: capped(Kind::Cuckoo, 1.0);
    cuckoo_with_an_overflow: capped(Kind::Cuckoo, 12.0);
    scalable: of_kind(Kind::Scalable);
    scalable_that_cannot_grow: capped(Kind::Scalable, 1.0);
    scalable_with_a_cap: capped(Kind::Scalable, 9.0);
    elastic: of_kind(Kind::Elastic);
    elastic_that_can_hardly_grow: capped(Kind::Elastic, 1.2);
    elastic_with_a_cap: capped(Kind::Elastic, 11.0);
    bounded_timed: Subject::new(|capacity, fp_rate, hasher| {
        let config = Config::new(capacity, fp_rate).hasher(hasher);
        WindowFilter::with_config_and_ttl(config, HOUR).map(AnyFilter::from)
    });
    growing_timed: Subject::new(|capacity, fp_rate, hasher| {
        let config = Config::new(capacity, fp_rate).hasher(hasher);
        Ok(in_use(WindowFilter::growing_with_config(config, HOUR)?, capacity))
    });
    growing_timed_with_a_cap: Subject::new(|capacity, fp_rate, hasher| {
        let config = capped_config(Kind::Window, 16.0, Config::new(capacity, fp_rate))?;
        Ok(in_use(WindowFilter::growing_with_config(config.hasher(hasher), HOUR)?, capacity))
    });
}

mod concurrent_elastic_with_a_cap {
    use super::*;
    conformance!(
        Subject::new(|capacity, fp_rate, hasher| {
            let config = Config::new(capacity, fp_rate).hasher(hasher);
            ConcurrentElasticFilter::with_config(capped_config(Kind::Elastic, 5.0, config)?)
        });
        room
    );
}

mod counting_that_removes {
    use super::*;
    conformance!(Subject::<CountingFilter>::built().as_dyn_remove(); room_after_removals);
}

mod capped_cuckoo_that_removes {
    use super::*;
    conformance!(
        Subject::new(|capacity, fp_rate, hasher| {
            let config = Config::new(capacity, fp_rate).hasher(hasher);
            CuckooFilter::with_config(capped_config(Kind::Cuckoo, 3.0, config)?)
        })
        .as_dyn_remove();
        room_after_removals
    );
}

#[test]
fn only_a_filter_with_a_limit_has_a_room() {
    for kind in kinds::inserting() {
        let config = Config::new(100_000, 0.01);
        let stats = config.build(kind).unwrap().stats();
        let has_no_limit =
            matches!(kind, Kind::Scalable | Kind::Elastic | Kind::Cuckoo | Kind::Window);
        assert_eq!(stats.room, (!has_no_limit).then_some(100_000), "{kind}");
        assert_eq!(stats.grows, matches!(kind, Kind::Scalable | Kind::Elastic).then_some(true));

        let capped = config.max_memory(10 << 20).build(kind).unwrap().stats();
        assert_eq!(capped.room.is_none(), kind == Kind::Window, "{kind}");
    }
    assert_eq!(BlockedFilter::with_shape(512, 8).unwrap().stats().room, None);
    assert_eq!(StaticFilter::from_keys(0..9, 0.01).unwrap().stats().room, None);
}

#[test]
fn a_new_cap_sets_the_room_of_an_overfilled_scalable_filter() {
    let mut filter = ScalableFilter::new(10_000, 0.01).unwrap();
    filter.set_max_memory(Some(1));
    filter.extend(0..12_000);
    let at_the_cap = filter.stats().room.unwrap();
    filter.set_max_memory(Some(200_000));
    let room = filter.stats().room.unwrap();
    assert!(at_the_cap < 3_000 && room > 50_000, "{at_the_cap}, then {room}");
    filter.extend(12_000..12_000 + room);
    assert!(filter.stats().meets_target);
}

#[test]
fn expiry_gives_a_timed_filter_its_room_back() {
    let mut filter = WindowFilter::with_ttl(10_000, 0.01, HOUR).unwrap();
    let empty = filter.stats().room;
    filter.extend(0..40_000);
    assert_eq!(filter.stats().room, Some(0));
    filter.advance_to(2 * HOUR);
    assert_eq!(filter.stats().room, empty);
}

#[test]
fn keys_that_crowd_into_one_part_leave_only_that_parts_room() {
    let in_first_eighth = |key: &u64| KeyHasher::default().hash(key) >> 61 == 0;
    let mut keys = (0..).filter(in_first_eighth);
    let mut filter = BlockedFilter::new(80_000, 0.01).unwrap();
    filter.extend(keys.by_ref().take(7_000));
    let room = filter.stats().room.unwrap();
    assert!((1_000..3_000).contains(&room), "{room}");
    filter.extend(keys.take(room as usize));
    assert!(filter.stats().meets_target);
}

#[test]
fn the_stats_serialize_without_the_secret() {
    let config = Config::new(1_000, 0.01).hasher(KeyHasher::keyed([0xab; 16]));
    let mut filter = WindowFilter::with_config_and_ttl(config, HOUR).unwrap();
    filter.advance_to(Duration::from_millis(1_500));
    let json = serde_json::to_value(filter.stats()).unwrap();
    assert_eq!(json["hasher"], "siphash13 (secret key)");
    assert_eq!(json["room"], filter.stats().room.unwrap());
    assert_eq!((json["ttl"].as_f64(), json["time"].as_f64()), (Some(3_600.0), Some(1.5)));
    assert_eq!(json["meets_target"], true);
    assert!(!postcard::to_allocvec(&filter.stats()).unwrap().windows(2).any(|it| it == [0xab; 2]));

    let without_target = ClassicFilter::with_shape(64, 2).unwrap().stats();
    assert!(serde_json::to_value(without_target).unwrap()["meets_target"].is_null());
}
