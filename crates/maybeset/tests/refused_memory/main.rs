//! Filters whose allocator refuses for a while. The limit is the whole process's, so this is a
//! program of its own, with one test.

mod elastic;
mod window;

use std::alloc::System;

use cap::Cap;

#[global_allocator]
static ALLOCATOR: Cap<System> = Cap::new(System, usize::MAX);

#[test]
fn under_a_limit() {
    elastic::a_doubling_takes_at_most_a_quarter_more();
    elastic::a_refusal_loses_no_key_and_the_filter_grows_again();
    elastic::a_shared_filter_reports_a_refusal_and_loses_no_key();
    elastic::threads_never_hold_more_than_the_cap();
    window::a_refusal_loses_no_key_and_the_filter_recovers();
}
