//! `shrink_to_fit`.

use allocation_counter::measure;
use maybeset::Error;
use maybeset::prelude::*;
use maybeset_conformance::forgery::Forgery;

use crate::kinds;

const SHRINKING: [Kind; 4] = [Kind::Classic, Kind::Partitioned, Kind::Blocked, Kind::Register];

fn holding(config: Config, kind: Kind, keys: u64) -> AnyFilter {
    let mut filter = config.build(kind).unwrap();
    filter.insert_batch(&(0..keys).collect::<Vec<_>>());
    filter
}

fn array(filter: &AnyFilter) -> Vec<u8> {
    Forgery::of(filter, |_| {}).arrays[0].as_ref().to_vec()
}

#[test]
fn any_filter_keeps_its_keys_and_its_rate() {
    const PROBES: u64 = 30_000;
    let strangers: Vec<u64> = (0..PROBES).map(|probe| !probe).collect();
    let mut random = fastrand::Rng::with_seed(7);
    for round in 0..120 {
        let kind = SHRINKING[round % 4];
        let fp_rate = [0.2, 0.01, 0.003, 1e-4, 1e-9][random.usize(..5)];
        let capacity = 2f64.powf(17.0 * random.f64()) as u64;
        let keys = (capacity as f64 / 2f64.powf(9.0 * random.f64())) as u64;
        let hasher = [KeyHasher::quick(), KeyHasher::seeded(random.u64(..))][random.usize(..2)];
        let mut filter = holding(Config::new(capacity, fp_rate).hasher(hasher), kind, keys);
        filter.set_key_label(Some("int64")).unwrap();
        let before = filter.stats();

        filter.shrink_to_fit().unwrap();
        let stats = filter.stats();
        assert_eq!(filter.keep_absent(0..keys).next(), None, "{before}\nbecame\n{stats}");
        assert!(stats.memory_bytes <= before.memory_bytes && stats.meets_target, "{stats}");
        assert_eq!((stats.target_fp_rate, filter.key_label()), (Some(fp_rate), Some("int64")));
        assert_eq!(AnyFilter::from_bytes(&filter.to_bytes()).unwrap(), filter);
        if stats.bits < before.bits {
            let hits = filter.keep_present(&strangers).count() as f64;
            let expected = PROBES as f64 * fp_rate;
            assert!(hits <= expected + 4.0 * expected.sqrt(), "{hits} hits for\n{stats}");
        }
    }
}

#[test]
fn it_comes_near_the_ideal_size() {
    const KEYS: u64 = 20_000;
    for kind in SHRINKING {
        for fp_rate in [0.01, 1e-4] {
            let ideal = Config::new(KEYS, fp_rate).plan(kind).unwrap().memory_bytes as f64;
            for (oversized_by, most) in [(5, 1.35), (16, 1.08)] {
                let mut filter = holding(Config::new(oversized_by * KEYS + 9, fp_rate), kind, KEYS);
                filter.shrink_to_fit().unwrap();
                let ratio = filter.stats().memory_bytes as f64 / ideal;
                assert!(ratio <= most, "{kind} at {fp_rate}, from {oversized_by} times: {ratio}");
            }
        }
    }
}

#[test]
fn a_divisor_gives_the_bits_of_a_direct_build() {
    for kind in SHRINKING {
        for divisor in [2, 4, 5] {
            // Every variant's cells divide this size, however many hashes it has.
            let bytes = 64 * 5_040;
            let capacity = 200_000;
            let keys = capacity / divisor * 97 / 100;
            let mut filter = holding(Config::with_budget(capacity, bytes), kind, keys);
            filter.shrink_to_fit().unwrap();
            let stats = filter.stats();
            assert_eq!(stats.memory_bytes, bytes / divisor, "{stats}");
            let direct = holding(Config::with_shape(stats.bits, stats.hashes), kind, keys);
            assert!(array(&filter) == array(&direct), "{kind} by {divisor}");
        }
    }
}

#[test]
fn it_allocates_only_the_smaller_array() {
    for kind in SHRINKING {
        let mut filter = holding(Config::new(1_000_000, 0.01), kind, 50_000);
        let peak = measure(|| filter.shrink_to_fit().unwrap()).bytes_max;
        assert!(peak <= filter.stats().memory_bytes + 256, "{kind}: {peak}");
    }
}

#[test]
fn a_filter_that_is_mostly_full_or_overfull_stays_as_it_is() {
    for kind in SHRINKING {
        for keys in [7_000, 30_000] {
            let mut filter = holding(Config::new(10_000, 0.01), kind, keys);
            let before = filter.clone();
            filter.shrink_to_fit().unwrap();
            assert_eq!(filter, before);
        }
    }
}

#[test]
fn other_variants_and_bare_shapes_are_refused_unchanged() {
    let others = kinds::inserting().filter(|kind| !SHRINKING.contains(kind));
    let others = others.map(|kind| holding(Config::new(10_000, 0.01), kind, 10));
    let shapes = SHRINKING.map(|kind| holding(Config::with_shape(100_000, 4), kind, 10));
    for mut filter in others.chain(shapes) {
        let before = filter.clone();
        let error = filter.shrink_to_fit().unwrap_err();
        assert!(matches!(error, Error::Unsupported(_)) && error.to_string().contains("shrink"));
        assert_eq!(filter, before);
    }
}
