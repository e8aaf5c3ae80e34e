//! Timed filters.

use std::time::Duration;

use maybeset::Error;
use maybeset::prelude::*;

use crate::ALLOCATOR;

const TTL: Duration = Duration::from_secs(1_000);
const PER_QUARTER: u64 = 50_000;

pub fn a_refusal_loses_no_key_and_the_filter_recovers() {
    let bounded = WindowFilter::with_ttl(4 * PER_QUARTER, 0.01, TTL);
    let growing = WindowFilter::growing(PER_QUARTER, 0.01, TTL);
    for mut filter in [bounded.unwrap(), growing.unwrap()] {
        for quarter in 0..9 {
            filter.advance_to(TTL / 4 * quarter as u32);
            let (start, end) = (quarter * PER_QUARTER, (quarter + 1) * PER_QUARTER);
            if quarter == 1 {
                ALLOCATOR.set_limit(ALLOCATOR.allocated() + 20_000).unwrap();
                filter.extend(start..start + 100);
                ALLOCATOR.set_limit(usize::MAX).unwrap();
            }
            filter.extend(start..end);

            let is_reported = matches!(filter.check_memory(), Err(Error::OutOfMemory { .. }));
            assert_eq!(is_reported, (1..6).contains(&quarter), "{quarter}");
            let recent = quarter.saturating_sub(4) * PER_QUARTER..end;
            assert_eq!(filter.keep_absent(recent).count(), 0);
            let wrong = filter.keep_present(1u64 << 40..(1 << 40) + 100_000).count();
            assert!(wrong <= 1_000, "{quarter}: {}", filter.stats());
        }
    }
}
