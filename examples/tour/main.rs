//! Runs every variant on the same keys, through `dyn Lookup`, and prints what it measured.
//!
//! ```sh
//! cargo run --release --example tour                 # a million generated keys
//! cargo run --release --example tour -- words.txt    # one key per line
//! cargo run --release --example tour -- --keys 1e8   # the large-scale run
//! ```

mod input;

use std::error::Error;
use std::ops::Range;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use maybeset::Key;
use maybeset::prelude::*;

const FP_RATE: f64 = 0.01;
const ABSENT_PROBES: u64 = 5_000_000;
const BATCH: u64 = 16_384;

fn main() -> ExitCode {
    match run() {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("tour: {error}");
            ExitCode::from(2)
        }
    }
}

fn run() -> Result<bool, Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    match &arguments[..] {
        [] => tour(1_000_000, |number| number),
        [flag, count] if flag == "--keys" => tour(input::parse_count(count)?, |number| number),
        [path] if !path.as_encoded_bytes().starts_with(b"-") => {
            let text = input::read_text(path.as_ref())?;
            let lines = input::distinct_lines(&text);
            if lines.is_empty() {
                return Err(format!("{} has no keys", path.display()).into());
            }
            tour(lines.len() as u64, |number| lines[number as usize])
        }
        _ => Err("usage: tour [FILE | --keys COUNT]".into()),
    }
}

/// Prints a row per variant, and returns whether all kept their promises.
fn tour<K: Key>(count: u64, key: impl Fn(u64) -> K) -> Result<bool, Box<dyn Error>> {
    println!("{count} keys and {ABSENT_PROBES} absent probes, in batches\n");
    println!(
        "| variant     | bits/key | false negatives | measured | promised | met | insert ns | lookup ns | kernel   |"
    );
    println!(
        "|-------------|---------:|----------------:|---------:|---------:|-----|----------:|----------:|----------|"
    );
    let mut all_kept = true;
    for &kind in Kind::KNOWN.iter().filter(|&&kind| kind != Kind::StaticMap) {
        let (filter, inserting) = filled(kind, count, &key)?;
        let (present, looking) = count_found(&*filter, 0..count, &key);
        // These keys are longer than a generated one and hold a line break, so none was inserted.
        let absent_key = |number: u64| (u128::from(number) << 8 | 1 << 127 | 0x0a).to_le_bytes();
        let (hits, _) = count_found(&*filter, 0..ABSENT_PROBES, absent_key);

        let stats = filter.stats();
        let measured = hits as f64 / ABSENT_PROBES as f64;
        let met = measured <= allowed_rate(count);
        all_kept &= met && present == count;
        let per_key = |time: Duration| time.as_nanos() as f64 / count as f64;
        println!(
            "| {kind:<11} | {:>8.2} | {:>15} | {:>7.3}% | {:>7.3}% | {:<3} | {:>9.1} | {:>9.1} | {:<8} |",
            (stats.memory_bytes * 8) as f64 / count as f64,
            count - present,
            measured * 100.0,
            FP_RATE * 100.0,
            if met { "yes" } else { "NO" },
            per_key(inserting),
            per_key(looking),
            stats.kernel.map_or(String::new(), |kernel| kernel.to_string()),
        );
    }
    println!("\nChance alone can measure up to {:.3}%.", allowed_rate(count) * 100.0);
    Ok(all_kept)
}

/// A filter that holds the keys, and the time that it took to add them.
fn filled<K: Key>(
    kind: Kind,
    count: u64,
    key: impl Fn(u64) -> K,
) -> Result<(Box<dyn Lookup>, Duration), Box<dyn Error>> {
    if kind == Kind::Static {
        let started = Instant::now();
        let filter = StaticFilter::from_keys((0..count).map(key), FP_RATE)?;
        return Ok((Box::new(filter), started.elapsed()));
    }
    // The filters that grow are not told how many keys are coming.
    let capacity = if matches!(kind, Kind::Scalable | Kind::Elastic) { 1_000 } else { count };
    let mut filter = Config::new(capacity, FP_RATE).build(kind)?;
    let time = time_batches(0..count, key, |keys| filter.insert_batch(keys));
    Ok((Box::new(filter), time))
}

/// The promised rate, plus four standard deviations of the probes' luck and of the filter's.
fn allowed_rate(keys: u64) -> f64 {
    let variance = 1.0 / (ABSENT_PROBES as f64 * FP_RATE) - FP_RATE.log2() / keys as f64;
    FP_RATE * (1.0 + 4.0 * variance.sqrt())
}

fn count_found<K: Key>(
    filter: &dyn Lookup,
    numbers: Range<u64>,
    key: impl Fn(u64) -> K,
) -> (u64, Duration) {
    let mut found = vec![false; BATCH as usize];
    let mut total = 0;
    let time = time_batches(numbers, key, |keys| {
        let found = &mut found[..keys.len()];
        filter.contains_batch(keys, found);
        total += found.iter().map(|&found| u64::from(found)).sum::<u64>();
    });
    (total, time)
}

/// The time spent in `work`, leaving out the making of its keys.
fn time_batches<K>(
    numbers: Range<u64>,
    key: impl Fn(u64) -> K,
    mut work: impl FnMut(&[K]),
) -> Duration {
    let mut spent = Duration::ZERO;
    for start in numbers.clone().step_by(BATCH as usize) {
        let keys: Vec<K> = (start..numbers.end.min(start + BATCH)).map(&key).collect();
        let started = Instant::now();
        work(&keys);
        spent += started.elapsed();
    }
    spent
}
