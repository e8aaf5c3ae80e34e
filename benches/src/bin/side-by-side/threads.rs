//! Two threads filling, then reading, one shared filter.

use std::hint::black_box;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use foldhash::fast::FixedState;
use maybeset::prelude::*;
use maybeset_benches::{BATCH, FP_RATE, median, nanoseconds, scramble};

const THREADS: usize = 2;
const MOST_LOOKUPS: u64 = 5_000_000;

struct Sample {
    insert: f64,
    mixed: f64,
    fp_rate: f64,
    bits: u64,
}

pub struct Workload {
    pub present: Vec<u64>,
    pub mixed: Vec<u64>,
    absent: Vec<u64>,
}

impl Workload {
    pub fn new(keys: u64) -> Self {
        let lookups = keys.min(MOST_LOOKUPS);
        let mut random = fastrand::Rng::with_seed(1);
        Self {
            present: (0..keys).map(scramble).collect(),
            mixed: (0..lookups).map(|_| scramble(random.u64(..2 * keys))).collect(),
            absent: (keys..keys + lookups).map(scramble).collect(),
        }
    }

    pub fn turns(keys: u64) -> u64 {
        (70_000_000 / keys).clamp(1, 101)
    }

    fn time(
        &self,
        bits: u64,
        insert: impl Fn(&[u64]) + Sync,
        contains: impl Fn(&[u64], &mut [bool]) + Sync,
    ) -> Sample {
        let insert = on_threads(&self.present, |keys, _| insert(keys));
        let mixed = on_threads(&self.mixed, |keys, found| contains(keys, black_box(found)));
        let mut found = vec![false; self.absent.len()];
        contains(&self.absent, &mut found);
        let fp_rate = found.iter().filter(|&&found| found).count() as f64 / found.len() as f64;
        Sample { insert, mixed, fp_rate, bits }
    }
}

/// Wall-clock nanoseconds per key, with the keys split between the threads.
pub fn on_threads(keys: &[u64], work: impl Fn(&[u64], &mut [bool]) + Sync) -> f64 {
    let arrived = AtomicUsize::new(0);
    let run = |share: &[u64]| {
        // Starting or waking a thread takes as long as filling a small filter, so they spin to meet.
        arrived.fetch_add(1, Ordering::Relaxed);
        while arrived.load(Ordering::Relaxed) < THREADS {
            std::hint::spin_loop();
        }
        let mut found = [false; BATCH];
        nanoseconds(|| share.chunks(BATCH).for_each(|keys| work(keys, &mut found[..keys.len()])))
    };
    let slowest = thread::scope(|threads| {
        let bound = |thread: usize| keys.len() * thread / THREADS;
        let shares = (0..THREADS).map(|thread| &keys[bound(thread)..bound(thread + 1)]);
        let running: Vec<_> = shares.map(|share| threads.spawn(|| run(share))).collect();
        running.into_iter().map(|it| it.join().expect("it does not panic")).fold(0.0, f64::max)
    });
    slowest / keys.len() as f64
}

pub fn answer_each(keys: &[u64], found: &mut [bool], contains: impl Fn(&u64) -> bool) {
    found.iter_mut().zip(keys).for_each(|(found, key)| *found = contains(key));
}

fn one_turn(workload: &Workload) -> Vec<(&'static str, Sample)> {
    let keys = workload.present.len();
    macro_rules! both_ways {
        ($name:literal, $type:ty) => {{
            let new = || <$type>::new(keys as u64, FP_RATE).expect("it fits");
            let bits = new().stats().bits;
            let (batch, single) = (new(), new());
            let batch = workload.time(
                bits,
                |keys| batch.insert_batch(keys),
                |keys, found| batch.contains_batch(keys, found),
            );
            let single = workload.time(
                bits,
                |keys| keys.iter().for_each(|key| _ = single.insert(key)),
                |keys, found| answer_each(keys, found, |key| single.contains(key)),
            );
            [
                (concat!("**", $name, ", batch**"), batch),
                (concat!("**", $name, ", one key**"), single),
            ]
        }};
    }
    let peer = fastbloom::AtomicBloomFilter::with_false_pos(FP_RATE)
        .hasher(FixedState::default())
        .expected_items(keys);
    let peer = workload.time(
        peer.num_bits() as u64,
        |keys| peer.insert_all(keys),
        |keys, found| answer_each(keys, found, |key| peer.contains(key)),
    );
    let mut samples = vec![("fastbloom atomic, foldhash", peer)];
    samples.extend(both_ways!("atomic register", AtomicRegisterFilter));
    samples.extend(both_ways!("atomic blocked", AtomicBlockedFilter));
    samples.extend(both_ways!("atomic classic", AtomicClassicFilter));
    samples
}

pub fn run(exponent: u32) {
    let keys = 10u64.pow(exponent);
    let workload = Workload::new(keys);
    let turns: Vec<_> = (0..Workload::turns(keys)).map(|_| one_turn(&workload)).collect();
    let middle =
        |at: usize, time: fn(&Sample) -> f64| median(turns.iter().map(|turn| time(&turn[at].1)));

    println!("### {THREADS} threads, 1e{exponent} u64 keys\n");
    println!("| ns per key | insert | mixed | measured rate | bits/key | insert speed-up |");
    println!("|---|--:|--:|--:|--:|--:|");
    for (at, (name, sample)) in turns[0].iter().enumerate() {
        let insert = middle(at, |sample| sample.insert);
        println!(
            "| {name} | {insert:.1} | {:.1} | {:.2}% | {:.1} | {:.2} |",
            middle(at, |sample| sample.mixed),
            sample.fp_rate * 100.0,
            sample.bits as f64 / keys as f64,
            middle(0, |sample| sample.insert) / insert,
        );
    }
}
