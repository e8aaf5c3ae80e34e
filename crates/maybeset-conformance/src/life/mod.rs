//! A filter's whole life: repeats, bursts, churn, overload and reloading.
//!
//! Each check feeds a filter a stream, a *tick* at a time, and keys that leave do so after eight
//! ticks. After every tick it asserts three things:
//!
//! - every key that has not left is present;
//! - the measured rate meets the target, or else the filter is overloaded and its stats say so;
//! - its memory is within the model that its [`Life`] gives.

mod history;
mod run;
mod subject;

use maybeset_core::{Filter, Persist};
use run::{CAPACITY, Run, TICKS};
pub use subject::Life;

use crate::bulk::{keys_of, numbers};

/// The keys a tick that keep a filter exactly at its capacity.
const FULL_LOAD: u64 = CAPACITY / TICKS;
/// A few keys may need memory of their own, as in a cuckoo filter's overflow.
const SPARE_BYTES: u64 = 1_024;

/// The `index`th draw of a key below [`CAPACITY`], where key `k` comes in proportion to `1 / k`.
fn zipf(index: u64) -> u64 {
    // Multiples of the golden ratio spread evenly over the unit interval.
    let uniform = (index as f64 * 0.618_033_988_749_895).fract();
    (CAPACITY as f64).powf(uniform) as u64
}

/// A few keys come very often, and most seldom.
pub fn zipf_repeats_cost_nothing<F: Filter>(life: &Life<F>) {
    for per_tick in [FULL_LOAD, 8 * FULL_LOAD] {
        let mut run = Run::new(life);
        for tick in 0..2 * TICKS {
            run.tick(keys_of(tick * per_tick..(tick + 1) * per_tick, &zipf));
        }
    }
}

/// The same keys come again and again, in order, and then some new ones.
pub fn whole_passes_cost_nothing<F: Filter>(life: &Life<F>) {
    for keys in [FULL_LOAD / 4, CAPACITY * 9 / 10] {
        let mut run = Run::new(life);
        for _ in 0..TICKS {
            run.tick(numbers(0..keys).repeat(3));
        }
        run.tick_with_new_keys(keys / 9);
    }
}

/// Bursts of every size come between gaps that are shorter and longer than the ttl.
pub fn bursts_and_idle_gaps_lose_no_key<F: Filter>(life: &Life<F>) {
    let mut run = Run::new(life);
    for idle_ticks in [0, 3, 7, 8, 10, 45] {
        for burst in [CAPACITY / 2, 4 * CAPACITY, 50, CAPACITY - 100] {
            run.tick_with_new_keys(burst);
            run.tick_with_new_keys(50);
            run.jump_clock(idle_ticks);
        }
    }
    assert!(run.filter.is_empty(), "keys outlasted a long gap");
}

/// Keys come as fast as they leave, at the full capacity, until all have been replaced ten times.
pub fn steady_churn_wears_nothing_out<F: Filter>(life: &Life<F>) {
    let mut run = Run::new(life);
    let settled = run.settle(FULL_LOAD);
    for _ in 0..7 * TICKS {
        run.tick_with_new_keys(FULL_LOAD);
        let memory = run.memory();
        assert!(memory <= settled + SPARE_BYTES, "memory crept from {settled} to {memory} bytes");
    }
}

/// Once five times the capacity has come and gone, the rate and the memory are as they were.
pub fn an_overload_leaves_no_trace<F: Filter>(life: &Life<F>) {
    let mut run = Run::new(life);
    let before = run.settle(FULL_LOAD / 2);
    run.tick_with_new_keys(5 * CAPACITY);
    let after = run.settle(FULL_LOAD / 2);
    assert!(!run.is_overloaded(), "this check is for filters that keys leave");
    assert!(after <= before + SPARE_BYTES, "memory was {before} bytes, and stayed at {after}");
    for _ in 0..2 * TICKS {
        run.tick_with_new_keys(0);
    }
}

/// A filter that is saved and loaded every few ticks stays the same as one that never is.
pub fn reloading_changes_nothing<F: Filter + Persist>(life: &Life<F>) {
    let (mut kept, mut reloaded) = (Run::new(life), Run::new(life));
    let loads = [&[FULL_LOAD; 8][..], &[0, 2 * CAPACITY], &[FULL_LOAD / 2; 14]].concat();
    for (tick, load) in loads.into_iter().enumerate() {
        kept.tick_with_new_keys(load);
        reloaded.tick_with_new_keys(load);
        let bytes = reloaded.filter.to_bytes();
        assert!(bytes == kept.filter.to_bytes(), "the reloaded filter differs at tick {tick}");
        if tick % 3 == 0 {
            reloaded.filter = F::from_bytes(&bytes).expect("it was just stored");
        }
    }
}
