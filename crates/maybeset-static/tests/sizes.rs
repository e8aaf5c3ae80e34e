//! A long test, in a program of its own so that it can be optimised without the rest.

use maybeset::prelude::*;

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
