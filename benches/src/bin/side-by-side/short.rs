//! Short batches against our own loop over the same filter.

use std::hint::black_box;

use maybeset::Kernel;
use maybeset::prelude::*;
use maybeset_benches::{FP_RATE, median, nanoseconds, scramble};

use crate::ours::FIRST_LAYER;

const LENGTHS: [usize; 4] = [1, 4, 16, 64];
const KEYS_PER_TURN: usize = 64 * 800;
const TURNS: usize = 15;

pub fn run(exponents: &[u32], kernel: Kernel) {
    println!("### A batch's time over a loop's: lookups / inserts\n");
    println!("| Variant | Keys | 1 | 4 | 16 | 64 |\n|---|---|--:|--:|--:|--:|");
    for &exponent in exponents {
        let sized = |capacity| Config::new(capacity, FP_RATE).kernel(kernel);
        let full = sized(10u64.pow(exponent));
        row::<BlockedFilter>(full, exponent);
        row::<ClassicFilter>(full, exponent);
        row::<PartitionedFilter>(full, exponent);
        row::<CountingFilter>(full, exponent);
        row::<CuckooFilter>(full, exponent);
        row::<WindowFilter>(full, exponent);
        row::<ScalableFilter>(sized(FIRST_LAYER), exponent);
    }
    println!();
}

fn row<F: Build + Extend<u64>>(config: Config, exponent: u32) {
    let count = 10u64.pow(exponent);
    let mut filter = F::with_config(config).expect("it fits");
    filter.extend((0..count).map(scramble));
    let mut random = fastrand::Rng::with_seed(1);
    let mut fresh =
        |among| (0..KEYS_PER_TURN).map(|_| scramble(random.u64(..among))).collect::<Vec<_>>();
    let mut found = vec![false; KEYS_PER_TURN];
    let mut ratios = |inserts: bool| {
        LENGTHS.map(|len| {
            median((0..TURNS).map(|_| {
                // Inserts repeat keys, so that the filter does not fill up as the turns go by.
                let among = if inserts { count } else { 2 * count };
                let [batch, single] = [true, false].map(|batched| {
                    let keys = fresh(among);
                    nanoseconds(|| match (inserts, batched) {
                        (false, true) => look_up::<true>(&filter, &keys, &mut found, len),
                        (false, false) => look_up::<false>(&filter, &keys, &mut found, len),
                        (true, true) => insert::<true>(&mut filter, &keys, len),
                        (true, false) => insert::<false>(&mut filter, &keys, len),
                    })
                });
                batch / single
            }))
        })
    };
    let cells = ratios(false).into_iter().zip(ratios(true));
    let cells: Vec<_> =
        cells.map(|(lookups, inserts)| format!("{lookups:.2} / {inserts:.2}")).collect();
    println!("| {} | 1e{exponent} | {} |", filter.stats().variant, cells.join(" | "));
}

/// Keys arrive `len` at a time either way.
#[inline(never)]
fn look_up<const BATCHED: bool>(
    filter: &impl Lookup,
    keys: &[u64],
    found: &mut [bool],
    len: usize,
) {
    for (keys, found) in keys.chunks(len).zip(found.chunks_mut(len)) {
        if BATCHED {
            filter.contains_batch(keys, found);
        } else {
            for (found, key) in found.iter_mut().zip(keys) {
                *found = filter.contains(key);
            }
        }
    }
    black_box(found);
}

#[inline(never)]
fn insert<const BATCHED: bool>(filter: &mut impl Filter, keys: &[u64], len: usize) {
    for keys in keys.chunks(len) {
        if BATCHED {
            filter.insert_batch(keys);
        } else {
            for key in keys {
                filter.insert(key);
            }
        }
    }
}
