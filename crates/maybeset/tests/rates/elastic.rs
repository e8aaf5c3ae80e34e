//! The elastic filter's rate, at every size.

use maybeset::prelude::*;
use maybeset_conformance::{Subject, conformance};
use maybeset_core::engine::format::{ArrayRef, Stored};

conformance!(Subject::<ElasticFilter>::built(); rate);

mod shared {
    use super::*;

    conformance!(Subject::<ConcurrentElasticFilter>::built(); rate);
}

/// Each segment's doublings.
fn doublings(filter: &ElasticFilter) -> Vec<u64> {
    filter.header().parameters[2..].iter().step_by(3).copied().collect()
}

/// A full segment has 7/8 of its slots in use. Each doubling adds half of the rate that this gives.
/// An absent key may also have the very digest of a present one.
fn model_rate(filter: &ElasticFilter, keys: u64) -> f64 {
    let width = filter.header().parameters[0];
    let step = (7 * (64 / width)) as f64 / 2f64.powi(width as i32);
    let steps: u64 = doublings(filter).iter().map(|doublings| doublings + 2).sum();
    steps as f64 / 8.0 * step + keys as f64 / 2f64.powi(64)
}

/// Adds keys until every segment has doubled `last` times, and returns how many that took. Each time
/// that all have doubled again, no key is lost, and the stats give the rate, within its model.
fn grow_and_check(filter: &mut ElasticFilter, last: u64, probes: u64) -> u64 {
    let mut keys = 0;
    for round in 1..=last {
        while doublings(filter).iter().any(|&doublings| doublings < round) {
            let more = keys / 50 + 10;
            filter.extend(keys..keys + more);
            keys += more;
        }
        assert_eq!(filter.keep_absent(0..keys).count(), 0, "after {round} doublings");

        let (stats, absent) = (filter.stats(), round << 40);
        let hits = filter.keep_present(absent..absent + probes).count() as f64;
        let expected = stats.current_fp_rate * probes as f64;
        assert!((hits - expected).abs() <= 4.0 * expected.sqrt() + 1.0, "{hits} hits for\n{stats}");
        assert!(stats.current_fp_rate <= model_rate(filter, keys), "round {round}:\n{stats}");
        assert!(stats.meets_target && !stats.len_is_lower_bound, "{stats}");
        assert!((stats.estimated_len - keys as f64).abs() < 0.005 * keys as f64 + 3.0, "{stats}");
    }
    keys
}

#[test]
fn the_rate_follows_its_model_at_every_size() {
    for fp_rate in [0.01, 1e-3, 1e-6, 1e-9] {
        grow_and_check(&mut ElasticFilter::new(1, fp_rate).unwrap(), 6, 200_000);
    }
}

/// A 16-bit slot is void after 15 doublings. The least shape gets past that in the fewest keys.
#[test]
#[ignore]
fn long_void_slots_lose_no_key_through_eighteen_doublings() {
    let mut filter = ElasticFilter::with_shape(1, 16).unwrap();
    let keys = grow_and_check(&mut filter, 18, 10_000_000);

    let ArrayRef::Plain(buckets) = filter.arrays()[0] else { panic!("it is not shared") };
    let void_slots = buckets.chunks(2).filter(|slot| slot == &[0, 0x80]).count();
    // The first 28 keys of this segment have each been copied three times or more.
    assert!(void_slots >= 28 * 8, "{void_slots} void slots for {keys} keys");
}
