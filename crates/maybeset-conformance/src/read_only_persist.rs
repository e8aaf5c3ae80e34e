//! The checks of [`persist`](crate::persist) and [`damage`](crate::damage), for a read-only filter.

use crate::persist::{Stores, through_every_form};
use crate::{ReadOnlySubject, decoding};

/// Filters of any size, with a label and without, come back equal and give the same bytes again.
pub fn every_form_round_trips<F: Stores>(subject: &ReadOnlySubject<F>) {
    for (len, label) in [(0, None), (1, Some("int64")), (100_000, None)] {
        let mut filter = subject.holding(0..len, 0.1 / 3.7);
        filter.set_key_label(label).expect("it is short");
        for copy in through_every_form(&filter) {
            assert!(copy == filter && copy.to_bytes() == filter.to_bytes(), "{copy:?}");
            assert_eq!((copy.stats(), copy.key_label()), (filter.stats(), label));
        }
    }
}

/// Every check of [`damage`](crate::damage).
pub fn damage_is_refused<F: Stores>(subject: &ReadOnlySubject<F>) {
    let filter = subject.holding(0..30, 0.01);
    decoding::every_truncation_fails(filter.clone());
    decoding::every_bit_flip_fails(filter.clone());
    decoding::causes_are_told_apart(filter.clone());
    decoding::sealed_nonsense_is_inconsistent(filter.clone());
    decoding::false_lengths_cost_little(filter.clone());
    decoding::readers_keep_their_limit(filter.clone());
}
