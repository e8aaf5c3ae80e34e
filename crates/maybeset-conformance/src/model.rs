//! Seeded property testing.

use std::panic::{AssertUnwindSafe, catch_unwind};

use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

/// Runs `check` on the same generated cases every time, and shrinks the first that fails.
///
/// Call it from a function that is not generic, or proptest is compiled again for each filter.
pub fn for_all<S: Strategy>(strategy: S, check: impl Fn(S::Value)) {
    let config = Config { cases: 96, failure_persistence: None, ..Config::default() };
    let random = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let outcome = TestRunner::new_with_rng(config, random).run(&strategy, |case| {
        // Proptest would catch panics itself with its `std` feature, which compiles a regex parser.
        catch_unwind(AssertUnwindSafe(|| check(case))).map_err(|panic| {
            let formatted = panic.downcast_ref::<String>().map(String::as_str);
            let message = formatted.or(panic.downcast_ref::<&str>().copied());
            TestCaseError::fail(message.unwrap_or("a panic with no message").to_owned())
        })
    });
    if let Err(failure) = outcome {
        panic!("{failure}");
    }
}

/// Capacities and rates that give one probe and many, roomy filters and overfull ones.
pub fn sizes() -> impl Strategy<Value = (u64, f64)> {
    (1..200u64, prop::sample::select(&[0.3, 0.01, 1e-4, 1e-7][..]))
}

/// Mostly from a small range, so that keys repeat.
pub fn keys() -> impl Strategy<Value = u64> {
    prop_oneof![4 => 0..100u64, 1 => any::<u64>()]
}
