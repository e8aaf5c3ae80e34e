//! The longest that one insert waits for its set to grow.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use foldhash::fast::FixedState;
use maybeset::Kernel;
use maybeset::prelude::*;
use maybeset_benches::scramble;

use crate::growth::START;

/// The sizes on the way to which the longest insert is reported, in millions of keys.
const MILLIONS: [u64; 3] = [1, 16, 256];
/// Reading the clock takes longer than an insert, so this many are timed together. The others add
/// a few microseconds to the longest.
const TIMED_TOGETHER: u64 = 50;

fn print_longest(name: &str, mut insert: impl FnMut(u64)) {
    let mut longest = Duration::ZERO;
    let mut inserted = 0;
    print!("| {name} |");
    for millions in MILLIONS {
        while inserted < millions * 1_000_000 {
            let started = Instant::now();
            (inserted..inserted + TIMED_TOGETHER).for_each(|number| insert(scramble(number)));
            longest = longest.max(started.elapsed());
            inserted += TIMED_TOGETHER;
        }
        print!(" {:.0} |", longest.as_secs_f64() * 1e3);
    }
    println!();
}

fn print_elastic(name: &str, config: Config) {
    let mut filter = ElasticFilter::with_config(config).expect("it fits");
    print_longest(name, |key| _ = filter.insert(key));
}

pub fn run(kernel: Kernel) {
    let heads = MILLIONS.map(|millions| format!(" {millions} million |")).concat();
    println!("### The longest insert\n");
    println!("| Longest insert in ms, on the way to |{heads}");
    println!("|---|{}", "--:|".repeat(MILLIONS.len()));

    let config = Config::new(START, 1e-6).kernel(kernel);
    print_elastic("elastic at 1e-6", config);
    // Under a cap, a segment does not get its next array ready beforehand.
    print_elastic("the same, under a cap", config.max_memory(u64::MAX));
    let mut set = HashSet::with_capacity_and_hasher(START as usize, FixedState::default());
    print_longest("`HashSet`, foldhash", |key| _ = set.insert(key));
    println!();
}
