//! The stats of every variant, from empty to far too full.

use std::time::Duration;

use maybeset::prelude::*;

use super::golden;
use crate::notation::bytes;
use crate::script::Script;

const CAPACITY: u64 = 200;
const RATE: f64 = 0.01;
const LOADS: [u64; 6] = [0, 1, CAPACITY / 2, CAPACITY, 2 * CAPACITY, 3 * CAPACITY];
const TTL: Duration = Duration::from_secs(60);

pub fn of_every_variant(script: &mut Script) {
    script.comment("The golden files");
    for path in golden::paths().iter().filter(|path| path.ends_with(".xxh3.maybeset")) {
        script.ask(format!("open\t@{path}"));
        script.ask_stats();
    }
    at_each_load(script);
    at_a_memory_cap(script);
    timed_windows(script);
    after_changes(script);
}

fn measure(script: &mut Script, filter: &impl Persist) {
    script.ask(format!("open\t{}", bytes(&filter.to_bytes())));
    script.ask_stats();
}

fn at_each_load(script: &mut Script) {
    for &kind in Kind::KNOWN.iter().filter(|&&kind| !matches!(kind, Kind::Static | Kind::StaticMap))
    {
        script.comment(format_args!("{kind}, for {CAPACITY} keys, with each of {LOADS:?}"));
        for keys in LOADS {
            let mut filter = Config::new(CAPACITY, RATE).build(kind).expect("a small filter");
            filter.extend(0..keys);
            measure(script, &filter);
        }
    }
    script.comment("Static filters and maps, with no keys and with some");
    for keys in [0, CAPACITY] {
        measure(script, &StaticFilter::from_keys(0..keys, RATE).expect("a small filter"));
        let pairs = (0..keys).map(|key| (key, key % 4));
        measure(script, &StaticMap::from_pairs(pairs, 1.0).expect("a small map"));
    }

    script.comment("Every bit is set, with a target and with none");
    for kind in [Kind::Classic, Kind::Partitioned, Kind::Blocked, Kind::Register, Kind::Counting] {
        for config in [Config::new(10, RATE), Config::with_shape(512, 24)] {
            let mut filter = config.build(kind).expect("a small filter");
            filter.extend(0..10_000u64);
            measure(script, &filter);
        }
    }
}

fn at_a_memory_cap(script: &mut Script) {
    for (kind, cap) in [(Kind::Scalable, 2_048), (Kind::Cuckoo, 2_048), (Kind::Elastic, 10_000)] {
        script.comment(format_args!("{kind}, past its memory cap"));
        for keys in [3_000u64, 20_000] {
            let config = Config::new(CAPACITY, RATE).max_memory(cap);
            let mut filter = config.build(kind).expect("a small filter");
            filter.extend(0..keys);
            measure(script, &filter);
        }
    }
}

fn timed_windows(script: &mut Script) {
    for make in [WindowFilter::with_ttl, WindowFilter::growing] {
        script.comment("A timed window, in which half of each quarter's keys are renewed");
        for keys in [10, CAPACITY / 4, 2 * CAPACITY, 3 * CAPACITY] {
            let mut filter = make(CAPACITY, RATE, TTL).expect("a small filter");
            for quarter in 0..4 {
                filter.advance_to(TTL / 4 * quarter);
                let first = u64::from(quarter) * keys / 2;
                filter.extend(first..first + keys);
            }
            measure(script, &filter);
        }
    }
}

fn after_changes(script: &mut Script) {
    for variant in ["blocked", "counting", "scalable"] {
        script.comment(format_args!("A {variant} filter that the port fills itself"));
        script.ask(format!("new\t{variant}\t500\t1e-4"));
        for first in [0, 500, 1_000] {
            script.ask_each(&[&format!("keys\tints:{first}:{}", first + 500), "add"]);
            script.ask_stats();
        }
        script.ask(if variant == "counting" { "remove" } else { "clear" });
        script.ask_stats();
    }
}
