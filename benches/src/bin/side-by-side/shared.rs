//! Two threads filling, then reading, one set that grows from a small start.

use std::hint::black_box;

use dashmap::DashSet;
use foldhash::fast::FixedState;
use maybeset::Kernel;
use maybeset::prelude::*;
use maybeset_benches::median;

use crate::ALLOCATOR;
use crate::growth::START;
use crate::threads::{Workload, answer_each, on_threads};

const FP_RATE: f64 = 1e-6;

/// Times are nanoseconds per key.
struct Sample {
    insert: f64,
    mixed: f64,
    bytes: usize,
}

type Contender = fn(&Workload, Kernel) -> Sample;

/// The ratios are to the first.
const CONTENDERS: [(&str, Contender); 4] = [
    ("`DashSet`, foldhash", dash_set),
    ("`scc::HashSet`, foldhash", scc_set),
    ("**shared elastic, one key**", elastic_one_key),
    ("**shared elastic, batch**", elastic_batch),
];

/// Its memory is what the allocator has given out since it had given `bytes_before`.
fn time(
    workload: &Workload,
    bytes_before: usize,
    insert: impl Fn(&[u64], &mut [bool]) + Sync,
    contains: impl Fn(&[u64], &mut [bool]) + Sync,
) -> Sample {
    let insert = on_threads(&workload.present, |keys, new| insert(keys, black_box(new)));
    let mixed = on_threads(&workload.mixed, |keys, found| contains(keys, black_box(found)));
    Sample { insert, mixed, bytes: ALLOCATOR.allocated().saturating_sub(bytes_before) }
}

fn dash_set(workload: &Workload, _: Kernel) -> Sample {
    let bytes_before = ALLOCATOR.allocated();
    let set = DashSet::with_capacity_and_hasher(START as usize, FixedState::default());
    time(
        workload,
        bytes_before,
        |keys, new| answer_each(keys, new, |&key| set.insert(key)),
        |keys, found| answer_each(keys, found, |key| set.contains(key)),
    )
}

fn scc_set(workload: &Workload, _: Kernel) -> Sample {
    let bytes_before = ALLOCATOR.allocated();
    let set = scc::HashSet::with_capacity_and_hasher(START as usize, FixedState::default());
    time(
        workload,
        bytes_before,
        |keys, new| answer_each(keys, new, |&key| set.insert_sync(key).is_ok()),
        |keys, found| answer_each(keys, found, |key| set.contains_sync(key)),
    )
}

/// An elastic filter's memory is taken from its stats. The allocator's count would include the
/// padding that aligns an array to a huge page, which is never touched.
fn time_elastic(
    workload: &Workload,
    kernel: Kernel,
    insert: impl Fn(&ConcurrentElasticFilter, &[u64], &mut [bool]) + Sync,
    contains: impl Fn(&ConcurrentElasticFilter, &[u64], &mut [bool]) + Sync,
) -> Sample {
    let config = Config::new(START, FP_RATE).kernel(kernel);
    let filter = ConcurrentElasticFilter::with_config(config).expect("it fits");
    let sample = time(
        workload,
        0,
        |keys, new| insert(&filter, keys, new),
        |keys, found| contains(&filter, keys, found),
    );
    Sample { bytes: filter.stats().memory_bytes as usize, ..sample }
}

fn elastic_one_key(workload: &Workload, kernel: Kernel) -> Sample {
    time_elastic(
        workload,
        kernel,
        |filter, keys, new| answer_each(keys, new, |key| filter.insert(key)),
        |filter, keys, found| answer_each(keys, found, |key| filter.contains(key)),
    )
}

fn elastic_batch(workload: &Workload, kernel: Kernel) -> Sample {
    time_elastic(
        workload,
        kernel,
        |filter, keys, new| filter.insert_batch_report(keys, new),
        |filter, keys, found| filter.contains_batch(keys, found),
    )
}

pub fn run(exponent: u32, kernel: Kernel) {
    let keys = 10u64.pow(exponent);
    let workload = Workload::new(keys);
    let mut samples = CONTENDERS.map(|_| Vec::new());
    let mut random = fastrand::Rng::with_seed(2);
    let mut order: Vec<usize> = (0..CONTENDERS.len()).collect();
    for _ in 0..Workload::turns(keys) {
        random.shuffle(&mut order);
        for &at in &order {
            samples[at].push(CONTENDERS[at].1(&workload, kernel));
        }
    }

    println!("### Two threads, a set that grows to 1e{exponent} u64 keys\n");
    println!("| Set | bits per key | ns: mixed lookups / inserts | Speed over `DashSet`'s |");
    println!("|---|--:|--:|--:|");
    let middle = |at: usize, figure: fn(&Sample) -> f64| median(samples[at].iter().map(figure));
    for (at, (name, _)) in CONTENDERS.iter().enumerate() {
        let bits_per_key = middle(at, |sample| sample.bytes as f64) * 8.0 / keys as f64;
        let mixed = middle(at, |sample| sample.mixed);
        let insert = middle(at, |sample| sample.insert);
        println!(
            "| {name} | {bits_per_key:.0} | {mixed:.0} / {insert:.0} | {:.2} / {:.2} |",
            middle(0, |sample| sample.mixed) / mixed,
            middle(0, |sample| sample.insert) / insert,
        );
    }
    println!();
}
