//! An exact record of what a filter was given. It is not generic, for the reason that `bulk` gives.

/// What one tick inserted.
#[derive(Default)]
pub struct Tick {
    pub inserts: Vec<u64>,
    pub distinct: Vec<u64>,
    pub was_past_capacity: bool,
}

impl Tick {
    pub fn of(inserts: Vec<u64>) -> Self {
        Self { distinct: distinct(inserts.clone()), inserts, was_past_capacity: false }
    }
}

pub fn distinct_keys(ticks: &[Tick]) -> Vec<u64> {
    let runs: Vec<&[u64]> = ticks.iter().map(|tick| &tick.distinct[..]).collect();
    distinct(runs.concat())
}

/// The distinct keys among the last `count` inserts.
pub fn latest_keys(ticks: &[Tick], count: u64) -> Vec<u64> {
    let inserts = ticks.iter().flat_map(|tick| &tick.inserts);
    distinct(inserts.rev().take(count as usize).copied().collect())
}

fn distinct(mut keys: Vec<u64>) -> Vec<u64> {
    keys.sort();
    keys.dedup();
    keys
}
