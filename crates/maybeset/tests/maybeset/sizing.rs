use maybeset::prelude::*;
use maybeset::textbook::{optimal_bits, optimal_hashes};

fn planned_bits(kind: Kind, capacity: u64, fp_rate: f64) -> f64 {
    Config::new(capacity, fp_rate).plan(kind).unwrap().bits as f64
}

#[test]
fn real_sizes_are_within_half_a_percent_of_the_textbook() {
    for (fp_rate, bits, hashes) in
        [(0.01, 958_506, 7), (0.001, 1_437_759, 10), (1e-4, 1_917_012, 13)]
    {
        assert_eq!(optimal_bits(100_000, fp_rate).unwrap(), bits);
        assert_eq!(optimal_hashes(bits, 100_000).unwrap(), hashes);
        for kind in [Kind::Classic, Kind::Partitioned] {
            let ratio = planned_bits(kind, 100_000, fp_rate) / bits as f64;
            assert!((1.0..1.005).contains(&ratio), "{kind} at {fp_rate}: {ratio}");
        }
    }
}

#[test]
fn blocked_is_within_a_tenth_of_classic() {
    for capacity in [100_000, 100_000_000] {
        for step in 0..=280 {
            let fp_rate = 10f64.powf(-2.0 - f64::from(step) / 40.0);
            let ratio = planned_bits(Kind::Blocked, capacity, fp_rate)
                / planned_bits(Kind::Classic, capacity, fp_rate);
            assert!((1.0..1.1).contains(&ratio), "{capacity} keys at {fp_rate}: {ratio}");
        }
    }
}

#[test]
fn nearing_the_collision_floor_costs_memory() {
    let bits_per_key = |capacity| planned_bits(Kind::Classic, capacity, 1e-10) / capacity as f64;
    assert!(bits_per_key(1_800_000_000) > bits_per_key(1_000_000) + 5.0);
}
