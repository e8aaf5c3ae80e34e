//! The conformance suite, and time.

use std::time::Duration;

use maybeset::prelude::*;
use maybeset_conformance::{Subject, conformance, count_hits};

conformance!(Subject::<WindowFilter>::built(); forgetting, everyday, parameters, persist, damage);

const TTL: Duration = Duration::from_secs(1_000);

/// While its clock stands still, it forgets nothing.
mod by_time {
    use super::*;

    fn subject() -> Subject<WindowFilter> {
        Subject::new(|capacity, fp_rate, hasher| {
            WindowFilter::with_config_and_ttl(Config::new(capacity, fp_rate).hasher(hasher), TTL)
        })
    }

    conformance!(subject(); everyday, persist, damage);

    #[test]
    fn it_keeps_every_key_and_batches_match_single_calls() {
        maybeset_conformance::membership::behaves_like_a_set(&subject());
        maybeset_conformance::membership::batches_match_single_calls(&subject());
        maybeset_conformance::membership::overfilling_keeps_every_key(&subject());
    }
}

#[test]
fn by_count_it_takes_at_most_18_bits_a_key_and_forgets_on_time() {
    assert!(
        WindowFilter::plan(Config::new(1_000_000, 0.01)).unwrap().memory_bytes * 8 <= 18_000_000
    );
    for capacity in [1u64, 2, 3, 4, 5, 10, 101] {
        let mut filter = WindowFilter::new(capacity, 1e-9).unwrap();
        for key in 0..10 * capacity {
            filter.insert(key);
            assert!(
                key.checked_sub(capacity + capacity.div_ceil(4))
                    .is_none_or(|old| !filter.contains(old))
            );
        }
    }
    let within_budget = WindowFilter::with_budget(10_000, 30_000).unwrap().stats();
    assert!(within_budget.memory_bytes <= 30_000 && within_budget.target_fp_rate < Some(0.01));
}

#[test]
fn a_key_lasts_its_ttl_whatever_the_load_the_clock_or_a_reload_does() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut filter = WindowFilter::with_ttl(200, 1e-9, TTL).unwrap();
    let (mut now, mut stamps, most_memory) =
        (Duration::ZERO, Vec::new(), 11 * filter.stats().memory_bytes);
    for step in 0..2_000 {
        now += Duration::from_millis(random.u64(..[1, 30_000, 300_000, 1_500_000][step % 7 % 4]));
        filter.advance_to(now);
        filter.advance_to(now / 2);
        let keys =
            stamps.len()..stamps.len() + if step % 97 == 0 { 1_000 } else { random.usize(..20) };
        filter.extend(keys.clone());
        stamps.extend(keys.map(|_| now));
        filter = WindowFilter::from_bytes(&filter.to_bytes()).unwrap();

        let since = |age: Duration| stamps.partition_point(|&stamp| stamp + age < now);
        assert_eq!(filter.keep_absent(since(TTL)..stamps.len()).count(), 0);
        let (gone, stats) = (since(TTL * 5 / 4), filter.stats());
        assert!(
            !stats.meets_target || filter.keep_present(gone.saturating_sub(300)..gone).count() == 0
        );
        assert!(stats.memory_bytes <= most_memory);
    }
    filter.advance_to(Duration::MAX);
    assert!(filter.is_empty() && filter.ttl() == Some(TTL));
}

#[test]
fn bursts_of_the_whole_capacity_keep_the_rate_and_more_is_reported() {
    const CAPACITY: u64 = 40_000;
    let mut filter = WindowFilter::with_ttl(CAPACITY, 0.01, TTL).unwrap();
    let hits = |filter: &WindowFilter| count_hits(filter, 1 << 40..(1 << 40) + 400_000);
    for burst in 0..5 {
        filter.advance_to((TTL + Duration::from_secs(1)) * burst as u32);
        filter.extend(burst * CAPACITY..(burst + 1) * CAPACITY);
        assert!(hits(&filter) < 4_400 && filter.stats().meets_target, "{}", filter.stats());
    }
    filter.extend(5 * CAPACITY..6 * CAPACITY);
    assert!(hits(&filter) > 4_400 && !filter.stats().meets_target);
    assert_eq!(filter.keep_absent(4 * CAPACITY..6 * CAPACITY).count(), 0);
    assert!(WindowFilter::with_ttl(1, 0.1, Duration::ZERO).is_err());
}

#[test]
fn a_clock_that_was_set_far_ahead_can_be_reset() {
    let ttl = Duration::from_secs(60);
    let now = Duration::from_secs(1_800_000_007);
    for make in [WindowFilter::with_ttl, WindowFilter::growing] {
        let mut filter = make(100, 1e-6, ttl).unwrap();
        filter.advance_to(now * 1_000);
        filter.clear();
        filter.insert("before");
        filter.reset_clock(now);
        filter.insert("after");
        filter.advance_to(now + ttl);
        assert!(filter.contains("before") && filter.contains("after"));
        filter.advance_to(now + 2 * ttl);
        assert!(filter.is_empty());
    }
}
