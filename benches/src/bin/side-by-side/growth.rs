//! The sets that grow, each from a small start: their speed, and their memory on the way.

use std::collections::HashSet;

use foldhash::fast::FixedState;
use maybeset::Kernel;
use maybeset::prelude::*;
use maybeset_benches::scramble;

use crate::contender::Entry;
use crate::keys::Integers;
use crate::ours::both_ways;
use crate::race::{self, Table};

pub const START: u64 = 2_000;
const RATES: [(&str, f64); 2] = [("1%", 0.01), ("1e-6", 1e-6)];
/// Memory is sampled at even steps on a logarithmic scale.
const SAMPLES_PER_DECADE: u32 = 100;

pub fn race(exponent: u32, kernel: Kernel, has_row: impl Fn(&str) -> bool) -> Table {
    let mut entries = vec![Entry::per_key(
        "growing `HashSet`, foldhash",
        |_| HashSet::with_capacity_and_hasher(START as usize, FixedState::default()),
        |set, &key| _ = set.insert(key),
        |set, key| set.contains(key),
        |set| set.capacity() / 7 * 8 * (size_of::<u64>() + 1),
    )];
    for (rate, fp_rate) in RATES {
        let config = move |_| Config::new(START, fp_rate).kernel(kernel);
        let [elastic, scalable] = ["elastic", "scalable"].map(|name| format!("{name} at {rate}"));
        entries.extend(both_ways::<Integers, ElasticFilter>(&elastic, config));
        entries.extend(both_ways::<Integers, ScalableFilter>(&scalable, config));
    }
    entries.retain(|entry| has_row(&entry.name));
    Table { keys: "growth", exponent, rows: race::run::<Integers>(&entries, 10u64.pow(exponent)) }
}

/// Prints the bits per key on the way from the least of `sizes` to the greatest.
pub fn print_memory(sizes: &[u32]) {
    let (Some(&first), Some(&last)) = (sizes.iter().min(), sizes.iter().max()) else { return };
    println!("### Bits per key, from 1e{first} to 1e{last} keys\n");
    println!("| Filter | Rate | Least | Mean | Most |\n|---|--:|--:|--:|--:|");
    for (rate, fp_rate) in RATES {
        for kind in [Kind::Elastic, Kind::Scalable] {
            let mut filter = Config::new(START, fp_rate).build(kind).expect("it fits");
            let (mut keys, mut samples) = (0, Vec::new());
            for step in first * SAMPLES_PER_DECADE..=last * SAMPLES_PER_DECADE {
                let next = 10f64.powf(f64::from(step) / f64::from(SAMPLES_PER_DECADE)) as u64;
                filter.extend((keys..next).map(scramble));
                keys = next;
                samples.push(filter.stats().memory_bytes as f64 * 8.0 / keys as f64);
            }
            let mean = samples.iter().sum::<f64>() / samples.len() as f64;
            samples.sort_by(f64::total_cmp);
            let (least, most) = (samples[0], samples[samples.len() - 1]);
            println!("| {kind} | {rate} | {least:.1} | {mean:.1} | {most:.1} |");
        }
    }
    println!();
}
