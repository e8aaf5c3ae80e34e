//! A system clock that is set while a timed filter is open, or between two uses of it.

use std::time::Duration;

use maybeset::prelude::*;
use maybeset_frontend::{ClockWarning, Timekeeper};

const TTL: u64 = 1_000;
const START: u64 = 1_700_000_100;

fn seconds(count: u64) -> Duration {
    Duration::from_secs(count)
}

/// Each kind of timed filter, given `a` at the start.
fn filters() -> [(WindowFilter, Timekeeper); 2] {
    [WindowFilter::growing, WindowFilter::with_ttl].map(|make| {
        let (mut filter, mut keeper) =
            (make(10, 1e-9, seconds(TTL)).unwrap(), Timekeeper::default());
        assert_eq!(keeper.tick_at(&mut filter, seconds(START), seconds(0)), None);
        filter.insert("a");
        (filter, keeper)
    })
}

#[test]
fn a_key_lasts_its_ttl_whichever_way_the_clock_jumps() {
    let jumps = (0..25).map(|step| START + 86_400 + 10 * step).chain([START - 86_400, START]);
    for jumped_to in jumps {
        for (mut filter, mut keeper) in filters() {
            let mut warnings = Vec::new();
            for passed in (10..=1_500).step_by(10) {
                let unix_time = seconds(jumped_to + passed);
                warnings.extend(keeper.tick_at(&mut filter, unix_time, seconds(passed)));
                assert!(passed > TTL || filter.contains("a"), "{jumped_to} {passed}");
            }
            assert!(!filter.contains("a"));
            let expected = match jumped_to.cmp(&START) {
                std::cmp::Ordering::Less => Some(ClockWarning::FilterIsAhead(seconds(86_400))),
                std::cmp::Ordering::Equal => None,
                _ => Some(ClockWarning::JumpedForward(seconds(jumped_to - START))),
            };
            assert_eq!(warnings, Vec::from_iter(expected));
        }
    }
}

#[test]
fn the_next_program_does_not_take_a_jump_for_time_that_has_passed() {
    for (mut filter, mut keeper) in filters() {
        let later = START + 86_407;
        assert!(keeper.tick_at(&mut filter, seconds(later), seconds(0)).is_some());
        for passed in [0, TTL] {
            let unix_time = seconds(later + passed);
            assert_eq!(Timekeeper::default().tick_at(&mut filter, unix_time, seconds(0)), None);
            assert!(filter.contains("a"));
        }
    }
}

#[test]
fn keys_that_were_stamped_by_another_clock_get_a_warning() {
    let last_year = START - 365 * 86_400;
    for (saved_at, has_keys, warns) in
        [(0, true, true), (50_000, true, true), (50_000, false, false), (last_year, true, false)]
    {
        let mut filter = WindowFilter::growing(10, 0.01, seconds(TTL)).unwrap();
        filter.advance_to(seconds(saved_at));
        filter.extend(has_keys.then_some("a"));
        let warning = Timekeeper::default().tick_at(&mut filter, seconds(START), seconds(0));
        assert_eq!(
            warning,
            warns.then_some(ClockWarning::DecadesBehind(seconds(START - saved_at)))
        );
    }
}
