//! The conformance suite, and what only a classic filter does.

use maybeset::prelude::*;
use maybeset_conformance::{Subject, conformance};

conformance!(
    Subject::<ClassicFilter>::built();
    membership, everyday, parameters, build, merge, persist, damage
);

#[test]
fn an_explicit_shape_is_exact() {
    for bits in [1, 8, 10, 63, 65] {
        let filter = ClassicFilter::with_shape(bits, 3).unwrap();
        assert_eq!((filter.stats().bits, filter.stats().hashes), (bits, 3));
        assert_eq!(filter.bit_string(), "0".repeat(bits as usize));
    }
}

#[test]
fn the_bit_string_shows_the_positions_of_the_keys() {
    let mut filter = ClassicFilter::with_shape(70, 3).unwrap();
    let mut expected = vec![b'0'; 70];
    for key in 0..10 {
        filter.insert(key);
        assert_eq!(filter.positions(key).count(), 3);
        filter.positions(key).for_each(|bit| expected[bit as usize] = b'1');
        assert_eq!(filter.bit_string().as_bytes(), expected);
    }
}
