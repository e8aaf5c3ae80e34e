//! What a variant promises over its life.

use std::fmt;
use std::time::Duration;

use maybeset_core::{Filter, FilterExt, Remove};

use crate::Subject;

/// A [`Subject`], with how its keys leave and a model of its memory.
///
/// ```
/// use maybeset_classic::ClassicFilter;
/// use maybeset_conformance::{Life, Subject, conformance};
///
/// conformance!(Life::of(Subject::<ClassicFilter>::built()); repeats, reloading);
/// ```
#[must_use]
pub struct Life<F> {
    pub(super) subject: Subject<F>,
    pub(super) leaving: Leaving<F>,
    pub(super) memory: Memory,
}

pub(super) enum Leaving<F> {
    Never,
    ByRemoval(fn(&mut F, &[u64]) -> usize),
    ByCount,
    ByTime { ttl: Duration, advance_to: fn(&mut F, Duration) },
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Memory {
    Bounded { times_empty: u64 },
    Growing { bytes_per_key: u64 },
}

impl<F: Filter> Life<F> {
    /// A filter that keeps every key, in fixed memory, and its rate up to its capacity.
    pub fn of(subject: Subject<F>) -> Self {
        Self { subject, leaving: Leaving::Never, memory: Memory::Bounded { times_empty: 1 } }
    }

    /// Keys leave when they are removed.
    pub fn removing(self) -> Self
    where
        F: Remove,
    {
        Self { leaving: Leaving::ByRemoval(|filter, keys| filter.remove_batch(keys)), ..self }
    }

    /// Keys leave after `capacity` more inserts, so the rate always holds.
    pub fn forgetting_by_count(self) -> Self {
        Self { leaving: Leaving::ByCount, ..self }
    }

    /// Keys last for `ttl`, and are gone a quarter of that later. Repeats count against the capacity.
    pub fn forgetting_by_time(self, ttl: Duration, advance_to: fn(&mut F, Duration)) -> Self {
        Self { leaving: Leaving::ByTime { ttl, advance_to }, ..self }
    }

    /// It may take up to this many times the memory that it starts with.
    pub fn bounded(self, times_empty: u64) -> Self {
        Self { memory: Memory::Bounded { times_empty }, ..self }
    }

    /// It keeps a rate of 1% at any load, in the memory that it starts with and this much for each
    /// distinct key. By time, that is for each tick that had the key, within the last 1.5 `ttl`.
    pub fn growing(self, bytes_per_key: u64) -> Self {
        Self { memory: Memory::Growing { bytes_per_key }, ..self }
    }
}

impl<F> fmt::Debug for Life<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}, {:?}", self.subject, self.memory)
    }
}
