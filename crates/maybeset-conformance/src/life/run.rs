//! A filter beside an exact record of what it was given.

use std::time::Duration;

use maybeset_core::{Filter, FilterExt};

use super::history::{Tick, distinct_keys, latest_keys};
use super::subject::{Leaving, Life, Memory};
use crate::bulk::{count_hits, count_present, numbers};
use crate::rate::Trial;

pub const CAPACITY: u64 = 40_000;
/// The ticks that a key lasts.
pub const TICKS: u64 = 8;
const FP_RATE: f64 = 0.01;
const PROBES: u64 = 30_000;
/// No key that is inserted is as large.
const FIRST_PROBE: u64 = 1 << 40;

pub struct Run<'a, F> {
    pub filter: F,
    life: &'a Life<F>,
    history: Vec<Tick>,
    next_new_key: u64,
    empty_bytes: u64,
}

impl<'a, F: Filter> Run<'a, F> {
    pub fn new(life: &'a Life<F>) -> Self {
        let filter = life.subject.empty(CAPACITY, FP_RATE);
        let empty_bytes = filter.stats().memory_bytes;
        let mut run =
            Self { filter, life, history: Vec::new(), next_new_key: CAPACITY, empty_bytes };
        run.set_clock();
        run
    }

    /// Inserts the keys, checks every promise, and lets the oldest keys leave.
    pub fn tick(&mut self, inserts: Vec<u64>) {
        self.filter.insert_batch(&inserts);
        self.history.push(Tick::of(inserts));
        let (live, newest) = (self.live_keys(), self.history.len() - 1);
        self.history[newest].was_past_capacity = self.is_past_capacity(&live);

        self.check_rate();
        self.check_memory(&live);
        // The oldest keys are now exactly one ttl old.
        self.set_clock();
        self.check_present(&live);
        self.remove_oldest();
    }

    pub fn tick_with_new_keys(&mut self, count: u64) {
        let start = self.next_new_key;
        self.next_new_key += count;
        self.tick(numbers(start..start + count));
    }

    /// Runs at a steady load for three lifetimes, and returns the most memory taken in the last.
    pub fn settle(&mut self, per_tick: u64) -> u64 {
        let mut most = 0;
        for tick in 0..3 * TICKS {
            self.tick_with_new_keys(per_tick);
            if tick >= 2 * TICKS {
                most = most.max(self.memory());
            }
        }
        most
    }

    /// Lets ticks pass with no key, and tells the filter the time only at the end.
    pub fn jump_clock(&mut self, ticks: u64) {
        assert!(matches!(self.life.leaving, Leaving::ByTime { .. }), "it needs a timed filter");
        self.history.extend((0..ticks).map(|_| Tick::default()));
        self.set_clock();
        let live = self.live_keys();
        self.check_present(&live);
        self.check_memory(&live);
    }

    pub fn memory(&self) -> u64 {
        self.filter.stats().memory_bytes
    }

    /// Whether the filter is excused its rate. A timed one is until the excess has expired.
    pub fn is_overloaded(&self) -> bool {
        let ticks = match self.life.leaving {
            Leaving::ByTime { .. } => TICKS * 5 / 4,
            _ => 1,
        };
        self.last(ticks).iter().any(|tick| tick.was_past_capacity)
    }

    fn last(&self, ticks: u64) -> &[Tick] {
        &self.history[self.history.len().saturating_sub(ticks as usize)..]
    }

    /// The keys that must be present.
    fn live_keys(&self) -> Vec<u64> {
        match self.life.leaving {
            Leaving::Never => distinct_keys(&self.history),
            Leaving::ByRemoval(_) | Leaving::ByTime { .. } => distinct_keys(self.last(TICKS)),
            Leaving::ByCount => latest_keys(&self.history, CAPACITY),
        }
    }

    fn is_past_capacity(&self, live: &[u64]) -> bool {
        let load = match (self.life.memory, &self.life.leaving) {
            (Memory::Growing { .. }, _) => return false,
            (_, Leaving::ByTime { .. }) => self.last(TICKS).iter().map(|it| it.inserts.len()).sum(),
            _ => live.len(),
        };
        load as u64 > CAPACITY
    }

    /// Every other tick falls at the very end of a quarter, when a key has least time to spare.
    fn set_clock(&mut self) {
        if let Leaving::ByTime { ttl, advance_to } = self.life.leaving {
            let ticks = 1_000 + self.history.len() as u32;
            advance_to(&mut self.filter, ttl * ticks / TICKS as u32 - Duration::from_nanos(1));
        }
    }

    fn remove_oldest(&mut self) {
        let Leaving::ByRemoval(remove) = self.life.leaving else { return };
        let Some(oldest) = self.history.len().checked_sub(TICKS as usize) else { return };
        let keys = &self.history[oldest].inserts;
        assert_eq!(remove(&mut self.filter, keys), keys.len(), "false negative in a removal");
    }

    fn check_present(&self, live: &[u64]) {
        let is_lost = count_present(&self.filter, live) < live.len();
        assert!(!is_lost, "false negative at tick {}", self.history.len());
    }

    fn check_rate(&self) {
        let start = FIRST_PROBE + self.history.len() as u64 * PROBES;
        let hits = count_hits(&self.filter, start..start + PROBES);
        let allowed = Trial::new(CAPACITY, FP_RATE, PROBES).allowed_hits();
        if hits as f64 > allowed {
            let (stats, tick) = (self.filter.stats(), self.history.len());
            assert!(
                self.is_overloaded(),
                "{hits} hits at tick {tick}, over the {allowed:.0} allowed, for\n{stats}"
            );
            assert!(!stats.meets_target, "the stats hide {hits} hits at tick {tick}:\n{stats}");
        }
    }

    fn check_memory(&self, live: &[u64]) {
        let keys = match self.life.leaving {
            Leaving::ByTime { .. } => {
                self.last(TICKS * 3 / 2).iter().map(|tick| tick.distinct.len()).sum()
            }
            _ => live.len(),
        };
        let most = match self.life.memory {
            Memory::Bounded { times_empty } => times_empty * self.empty_bytes,
            Memory::Growing { bytes_per_key } => self.empty_bytes + bytes_per_key * keys as u64,
        };
        let (memory, tick) = (self.memory(), self.history.len());
        assert!(memory <= most, "memory is {memory} bytes at tick {tick}, over the model's {most}");
    }
}
