//! The size that a static filter takes for a rate.

use maybeset::Error;
use maybeset::prelude::*;

fn planned_bits_per_key(keys: u64, fp_rate: f64) -> f64 {
    Config::new(keys, fp_rate).plan(Kind::Static).unwrap().memory_bytes as f64 * 8.0 / keys as f64
}

#[test]
fn a_rate_that_is_a_power_of_two_takes_no_extra_bit() {
    for bits in [1, 8, 16, 24, 32] {
        let fp_rate = 0.5f64.powi(bits);
        let width = |fp_rate| (planned_bits_per_key(1_000_000, fp_rate) / 1.077).round() as i32;
        assert_eq!([width(fp_rate), width(fp_rate * 0.999)], [bits, bits + 1]);
        let stats = StaticFilter::from_keys(0..1_000, fp_rate).unwrap().stats();
        assert!(stats.current_fp_rate == fp_rate && stats.meets_target, "{stats}");
    }
    assert!(planned_bits_per_key(1_000_000, 0.5f64.powi(16)) < 17.25);
}

#[test]
fn a_collision_floor_that_matters_still_takes_its_bit() {
    // The floor is a twentieth of this rate.
    assert!(planned_bits_per_key(1_000_000, 0.5f64.powi(40)) > 41.0 * 1.075);
}

#[test]
fn a_plan_refuses_more_keys_than_a_build_takes() {
    assert!(planned_bits_per_key(3_900_000_000, 0.01) < 7.6);
    for keys in [4_000_000_000, u64::MAX] {
        for config in [Config::new(keys, 0.01), Config::with_budget(keys, 1 << 40)] {
            let error = config.plan(Kind::Static).unwrap_err();
            assert!(matches!(error, Error::InvalidParameter { name: "capacity", .. }), "{error}");
            assert!(error.to_string().contains("3.9 billion"), "{error}");
        }
    }
}

#[test]
#[ignore]
fn long_every_size_to_50_000_builds() {
    std::thread::scope(|threads| {
        for parity in 0..2u64 {
            threads.spawn(move || {
                for len in (parity..=50_000).step_by(2) {
                    let keys = len << 20..(len << 20) + len;
                    let filter = StaticFilter::from_keys(keys.clone(), 0.01).unwrap();
                    assert_eq!(filter.keep_absent(keys.step_by(16)).count(), 0);
                }
            });
        }
    });
}
