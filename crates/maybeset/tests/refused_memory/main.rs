//! Filters whose allocator refuses for a while. The limit is the whole process's, so this is a
//! program of its own, with one test.

mod window;

use std::alloc::System;

use cap::Cap;

#[global_allocator]
static ALLOCATOR: Cap<System> = Cap::new(System, usize::MAX);

#[test]
fn under_a_limit() {
    window::a_refusal_loses_no_key_and_the_filter_recovers();
}
