//! Loops over many keys. A generic check is compiled with the test that calls it, which may be
//! unoptimised. These are not generic over the filter, so they are compiled once, with this crate.

use std::ops::Range;

use maybeset_core::{FilterExt, Key, Lookup};

/// The numbers that a batch takes at once.
const BATCH: u64 = 4_096;

pub fn numbers(range: Range<u64>) -> Vec<u64> {
    range.collect()
}

pub fn keys_of<K>(numbers: Range<u64>, key: &dyn Fn(u64) -> K) -> Vec<K> {
    numbers.map(key).collect()
}

/// Slots with mixed contents, so that one left unwritten shows.
pub fn unanswered(len: usize) -> Vec<bool> {
    (0..len).map(|at| at % 2 == 0).collect()
}

/// How many of `keys` test present in a batch.
pub fn count_present<K: Key>(filter: &dyn Lookup, keys: &[K]) -> usize {
    let mut found = unanswered(keys.len());
    filter.contains_batch(keys, &mut found);
    found.into_iter().filter(|&found| found).count()
}

/// How many of the numbers test present.
pub fn count_hits(filter: &dyn Lookup, range: Range<u64>) -> usize {
    batches(range).map(|batch| count_present(filter, &numbers(batch))).sum()
}

/// How many of the numbers' keys test present.
pub fn count_hits_of<K: Key>(
    filter: &dyn Lookup,
    range: Range<u64>,
    key: &dyn Fn(u64) -> K,
) -> usize {
    batches(range).map(|batch| count_present(filter, &keys_of(batch, key))).sum()
}

fn batches(range: Range<u64>) -> impl Iterator<Item = Range<u64>> {
    let end = range.end;
    range.step_by(BATCH as usize).map(move |start| start..end.min(start + BATCH))
}
