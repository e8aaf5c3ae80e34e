//! Criterion benchmarks of our own operations, for catching regressions.

use std::hint::black_box;
use std::time::Duration;

use criterion::{BatchSize, Criterion, Throughput};
use maybeset::Kernel;
use maybeset::prelude::*;
use maybeset_benches::{FP_RATE, scramble};

const KEYS: u64 = 200_000;

fn variant<F: Build + Persist + Clone>(criterion: &mut Criterion, name: &str, config: Config) {
    let keys: Vec<u64> = (0..KEYS).map(scramble).collect();
    let mut random = fastrand::Rng::with_seed(1);
    let mixed: Vec<u64> = (0..KEYS).map(|_| scramble(random.u64(..2 * KEYS))).collect();
    let mut answers = vec![false; keys.len()];
    let empty = F::with_config(config).expect("it fits");
    let mut full = empty.clone();
    full.insert_batch(&keys);
    let stored = full.to_bytes();

    let mut group = criterion.benchmark_group(name);
    group.throughput(Throughput::Elements(KEYS));
    let mut filling = |name: &str, fill: &mut dyn FnMut(&mut F)| {
        group.bench_function(name, |bencher| {
            bencher.iter_batched_ref(|| empty.clone(), &mut *fill, BatchSize::LargeInput);
        });
    };
    filling("insert", &mut |filter| keys.iter().for_each(|key| _ = filter.insert(key)));
    filling("insert_batch", &mut |filter| filter.insert_batch(&keys));
    filling("insert_batch_report", &mut |filter| filter.insert_batch_report(&keys, &mut answers));

    let mut reading = |name: &str, work: &mut dyn FnMut()| {
        group.bench_function(name, |bencher| bencher.iter(&mut *work));
    };
    reading("contains", &mut || {
        _ = black_box(mixed.iter().filter(|key| full.contains(key)).count())
    });
    reading("contains_batch", &mut || full.contains_batch(&mixed, black_box(&mut answers)));
    reading("plan", &mut || _ = black_box(F::plan(black_box(config))));
    reading("stats", &mut || _ = black_box(full.stats()));
    reading("to_bytes", &mut || _ = black_box(full.to_bytes()));
    reading("from_bytes", &mut || _ = black_box(F::from_bytes(&stored)));
}

fn main() {
    let criterion = &mut Criterion::default()
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1))
        .sample_size(20)
        .configure_from_args();
    let config = Config::new(KEYS, FP_RATE);
    for kernel in Kernel::supported() {
        variant::<BlockedFilter>(criterion, &format!("blocked-{kernel}"), config.kernel(kernel));
    }
    variant::<BlockedFilter>(criterion, "blocked-keyed", config.hasher(KeyHasher::keyed([1; 16])));
    variant::<ClassicFilter>(criterion, "classic", config);
    variant::<PartitionedFilter>(criterion, "partitioned", config);
    variant::<CountingFilter>(criterion, "counting", config);
    variant::<ScalableFilter>(criterion, "scalable", Config::new(1_000, FP_RATE));
    criterion.final_summary();
}
