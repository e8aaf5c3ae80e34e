//! Bad parameters get a typed error.

use std::fmt::Debug;

use maybeset_core::{Error, Filter};

use crate::Subject;

/// A capacity of 0, and a rate that is not between 0 and 1, are refused by name.
pub fn bad_capacity_and_rate_are_named<F: Filter>(subject: &Subject<F>) {
    assert_names(subject.try_empty(0, 0.01), "capacity");
    for fp_rate in [0.0, 1.0, 2.0, -0.01, f64::NAN, f64::INFINITY] {
        assert_names(subject.try_empty(1_000, fp_rate), "fp_rate");
    }
}

#[track_caller]
pub(crate) fn assert_names(outcome: Result<impl Debug, Error>, parameter: &str) {
    match outcome {
        Err(Error::InvalidParameter { name, expected, .. }) => {
            assert_eq!(name, parameter);
            assert!(!expected.is_empty(), "the error gives no range");
        }
        other => panic!("expected an error about {parameter}, got {other:?}"),
    }
}
