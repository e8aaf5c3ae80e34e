//! What a timed filter pays for growing: its memory beside a bounded one's on a steady stream, and the
//! time of `dedup --ttl` beside plain `dedup`. The command and `seq` must be on the path.

use std::error::Error;
use std::fs::File;
use std::process::{Command, Stdio};
use std::time::Duration;

use maybeset::prelude::*;
use maybeset_benches::{median, nanoseconds};

const HOUR: Duration = Duration::from_secs(3_600);
const TURNS: usize = 3;

fn main() -> Result<(), Box<dyn Error>> {
    steady_memory()?;
    dedup_times()
}

fn steady_memory() -> Result<(), maybeset::Error> {
    const KEYS_PER_HOUR: u64 = 1_200_000;
    println!("| Rate | growing, bits per key | bounded | ratio |\n|---|--:|--:|--:|");
    for rate in [0.01, 1e-6] {
        let growing = settled_bytes(WindowFilter::growing(1_000, rate, HOUR)?, KEYS_PER_HOUR);
        let bounded =
            settled_bytes(WindowFilter::with_ttl(KEYS_PER_HOUR, rate, HOUR)?, KEYS_PER_HOUR);
        let [growing, bounded] =
            [growing, bounded].map(|bytes| 8.0 * bytes as f64 / KEYS_PER_HOUR as f64);
        println!("| {rate:e} | {growing:.1} | {bounded:.1} | {:.2} |", growing / bounded);
    }
    Ok(())
}

/// The most memory in the third and fourth hours of an even stream of new keys.
fn settled_bytes(mut filter: WindowFilter, keys_per_hour: u64) -> u64 {
    let (keys_per_minute, mut most) = (keys_per_hour / 60, 0);
    for minute in 0..4 * 60 {
        filter.advance_to(Duration::from_secs(60 * minute));
        filter.extend(minute * keys_per_minute..(minute + 1) * keys_per_minute);
        if minute >= 2 * 60 {
            most = most.max(filter.stats().memory_bytes);
        }
    }
    most
}

fn dedup_times() -> Result<(), Box<dyn Error>> {
    let directory = tempfile::tempdir()?;
    let input = directory.path().join("lines");
    println!(
        "\n| Distinct lines | `dedup`, seconds | `dedup --ttl 1h` | ratio |\n|---|--:|--:|--:|"
    );
    for lines in ["10000000", "100000000"] {
        seconds(Command::new("seq").arg(lines).stdout(File::create(&input)?))?;
        let dedup = |options: &[&str]| {
            let mut command = Command::new("maybeset");
            seconds(command.arg("dedup").args(options).arg(&input).stdout(Stdio::null()))
        };
        let (mut plain, mut timed) = (Vec::new(), Vec::new());
        for _ in 0..TURNS {
            plain.push(dedup(&[])?);
            timed.push(dedup(&["--ttl", "1h"])?);
        }
        let (plain, timed) = (median(plain), median(timed));
        println!("| {lines} | {plain:.2} | {timed:.2} | {:.2} |", timed / plain);
    }
    Ok(())
}

fn seconds(command: &mut Command) -> Result<f64, Box<dyn Error>> {
    let mut status = None;
    let seconds = nanoseconds(|| status = command.status().ok()) / 1e9;
    match status {
        Some(status) if status.success() => Ok(seconds),
        _ => Err(format!("{command:?} failed").into()),
    }
}
