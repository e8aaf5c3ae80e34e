//! The timing. Filters take turns, so that a noisy moment falls on all of them, and in an order that
//! changes, since each finds the cache as the one before left it.

use std::hint::black_box;
use std::time::{Duration, Instant};

use fastrand::Rng;
use maybeset_benches::{BATCH, median, nanoseconds};

use crate::contender::{Contender, Entry};
use crate::keys::KeySet;

/// Keys that each filter inserts in one turn.
const TURN: u64 = 2_000_000;
/// Lookups in one turn. Every turn has fresh keys.
const PROBES: usize = 300_000;
/// For present keys, absent ones, and the mixture that the summary compares.
const LOOKUP_TURNS: [(f64, usize); 3] = [(1.0, 5), (0.0, 5), (0.5, 21)];
/// The most time that a filter gets before its turn to bring itself back into the cache.
const WARM_UP: Duration = Duration::from_millis(15);

pub struct Table {
    pub keys: &'static str,
    pub exponent: u32,
    pub rows: Vec<Row>,
}

/// Times are nanoseconds per key.
pub struct Row {
    pub name: String,
    pub insert: f64,
    pub hit: f64,
    pub miss: f64,
    pub mixed: f64,
    pub fp_rate: f64,
    pub bits_per_key: f64,
}

type Filters<K> = Vec<Box<dyn Contender<K>>>;

pub fn run<S: KeySet>(entries: &[Entry<S::Key>], keys: u64) -> Vec<Row> {
    let builds = if keys < TURN { 31 } else { (50_000_000 / keys).max(1) };
    let mut order = Rng::with_seed(2);
    let mut filters = Vec::new();
    let mut inserts = vec![Vec::new(); entries.len()];
    for build in (0..builds).rev() {
        // Only the last build, which the lookups use, waits for slow filters at large sizes.
        let racing = |at: &usize| build == 0 || keys < TURN || !entries[*at].slow;
        let racers: Vec<usize> = (0..entries.len()).filter(racing).collect();
        filters.clear();
        filters.extend(racers.iter().map(|&at| (entries[at].build)(keys)));
        for (at, time) in racers.into_iter().zip(fill::<S>(&mut filters, keys, &mut order)) {
            inserts[at].push(time);
        }
    }

    let mut random = Rng::with_seed(1);
    let mut absent = keys..;
    let [hit, miss, mixed] = LOOKUP_TURNS.map(|(share_present, turns)| {
        let mut number = || match random.f64() < share_present {
            true => random.u64(..keys),
            false => absent.next().expect("there are numbers enough"),
        };
        look_up::<S>(&filters, turns, &mut number, &mut order)
    });

    let row = |(at, entry): (usize, &Entry<S::Key>)| {
        assert!(hit[at].1 == 1.0, "{} lost keys", entry.name);
        Row {
            name: entry.name.clone(),
            insert: median(inserts[at].iter().copied()),
            hit: hit[at].0,
            miss: miss[at].0,
            mixed: mixed[at].0,
            fp_rate: miss[at].1,
            bits_per_key: (filters[at].bytes() * 8) as f64 / keys as f64,
        }
    };
    entries.iter().enumerate().map(row).collect()
}

fn shuffled<T>(items: impl Iterator<Item = T>, order: &mut Rng) -> Vec<T> {
    let mut items: Vec<T> = items.collect();
    order.shuffle(&mut items);
    items
}

/// Each filter's time per key to go from empty to full.
fn fill<S: KeySet>(filters: &mut Filters<S::Key>, count: u64, order: &mut Rng) -> Vec<f64> {
    let mut times = vec![0.0; filters.len()];
    for start in (0..count).step_by(TURN as usize) {
        S::with_keys(start..count.min(start + TURN), |keys| {
            for (filter, time) in shuffled(filters.iter_mut().zip(&mut times), order) {
                let insert = || keys.chunks(BATCH).for_each(|keys| filter.insert_all(keys));
                *time += nanoseconds(insert) / count as f64;
            }
        });
    }
    for (filter, time) in shuffled(filters.iter_mut().zip(&mut times), order) {
        *time += nanoseconds(|| filter.finish()) / count as f64;
    }
    times
}

/// Each filter's median time per lookup, and the share of keys that it found.
fn look_up<S: KeySet>(
    filters: &Filters<S::Key>,
    turn_count: usize,
    number: &mut impl FnMut() -> u64,
    order: &mut Rng,
) -> Vec<(f64, f64)> {
    let mut turns = vec![(Vec::new(), 0); filters.len()];
    let mut found = vec![true; PROBES];
    for _ in 0..turn_count {
        S::with_keys((0..2 * PROBES).map(|_| number()), |keys| {
            let (warm_up, timed) = keys.split_at(PROBES);
            for (filter, (times, total)) in shuffled(filters.iter().zip(&mut turns), order) {
                let mut ask = |keys: &[S::Key]| {
                    for (keys, found) in keys.chunks(BATCH).zip(found.chunks_mut(BATCH)) {
                        filter.contains_all(keys, black_box(&mut found[..keys.len()]));
                    }
                };
                let started = Instant::now();
                warm_up
                    .chunks(BATCH)
                    .take_while(|_| started.elapsed() < WARM_UP)
                    .for_each(&mut ask);
                times.push(nanoseconds(|| ask(timed)) / PROBES as f64);
                *total += found.iter().filter(|&&found| found).count();
            }
        });
    }
    let asked = (PROBES * turn_count) as f64;
    turns.into_iter().map(|(times, total)| (median(times), total as f64 / asked)).collect()
}
