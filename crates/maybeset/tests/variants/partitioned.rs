//! The conformance suite, and what only a partitioned filter does.

use maybeset::prelude::*;
use maybeset_conformance::{Subject, conformance};

conformance!(
    Subject::<PartitionedFilter>::built();
    membership, everyday, parameters, build, merge, persist, damage
);

#[test]
fn a_key_sets_exactly_one_bit_in_each_slice() {
    for slice in [1, 2, 63, 64, 65, 200] {
        for key in 0..50 {
            let mut filter = PartitionedFilter::with_shape(5 * slice, 5).unwrap();
            filter.insert(key);
            let stats = filter.stats();
            assert_eq!(stats.bits_set, 5);
            assert!((stats.current_fp_rate * (slice as f64).powi(5) - 1.0).abs() < 1e-9);
        }
    }
}

#[test]
fn a_shape_is_rounded_up_to_equal_slices() {
    assert_eq!(PartitionedFilter::with_shape(10, 3).unwrap().stats().bits, 12);
}
