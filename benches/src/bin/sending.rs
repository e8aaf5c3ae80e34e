//! What it costs to send less: shrinking a filter, and applying `KeyHashes` to a replica.

use maybeset::Error;
use maybeset::prelude::*;
use maybeset_benches::{FP_RATE, median, nanoseconds, scramble};

const LARGE_BYTES: u64 = 100_000_000;

fn main() -> Result<(), Error> {
    println!("| Shrinking 100 MB | oversized by | size over the ideal | seconds |");
    println!("|---|--:|--:|--:|");
    for kind in [Kind::Blocked, Kind::Register, Kind::Classic, Kind::Partitioned] {
        for oversized_by in [5, 16, 100] {
            shrink(kind, oversized_by)?;
        }
    }
    println!("\n| Applying hashes | keys | ns a key | speed over `insert_batch` of integers |");
    println!("|---|--:|--:|--:|");
    for kind in [Kind::Blocked, Kind::Register, Kind::Cuckoo, Kind::Elastic] {
        for keys in [100_000, 10_000_000] {
            apply(kind, keys)?;
        }
    }
    Ok(())
}

fn shrink(kind: Kind, oversized_by: u64) -> Result<(), Error> {
    let bytes_for = |keys| Config::new(keys, FP_RATE).plan(kind).map(|plan| plan.memory_bytes);
    let capacity = LARGE_BYTES * 1_000_000 / bytes_for(1_000_000)?;
    let keys = capacity / oversized_by;
    let mut large = Config::new(capacity, FP_RATE).build(kind)?;
    large.extend((0..keys).map(scramble));

    let mut times = Vec::new();
    let mut bytes = 0;
    for _ in 0..3 {
        let mut filter = large.clone();
        let mut outcome = Ok(());
        times.push(nanoseconds(|| outcome = filter.shrink_to_fit()));
        outcome?;
        bytes = filter.stats().memory_bytes;
    }
    let over_ideal = bytes as f64 / bytes_for(keys)? as f64;
    println!("| {kind} | {oversized_by} | {over_ideal:.3} | {:.2} |", median(times) / 1e9);
    Ok(())
}

fn apply(kind: Kind, count: u64) -> Result<(), Error> {
    let mut filter = Config::new(count, FP_RATE).build(kind)?;
    let keys: Vec<u64> = (0..count).map(scramble).collect();
    let mut hashes = KeyHashes::new(filter.stats().hasher.unwrap_or_default());
    hashes.extend(&keys);

    let mut times = Vec::new();
    let mut speeds = Vec::new();
    for _ in 0..if count < 1_000_000 { 101 } else { 5 } {
        filter.clear();
        let of_keys = nanoseconds(|| filter.insert_batch(&keys));
        filter.clear();
        let mut outcome = Ok(());
        let of_hashes = nanoseconds(|| outcome = hashes.insert_into(&mut filter));
        outcome?;
        times.push(of_hashes / count as f64);
        speeds.push(of_keys / of_hashes);
    }
    println!("| {kind} | {count} | {:.1} | {:.2} |", median(times), median(speeds));
    Ok(())
}
