//! The cost of storing and loading a 1 GiB filter, and the speed of a view beside its filter.

use std::error::Error;
use std::hint::black_box;
use std::process::Command;

use maybeset::prelude::*;
use maybeset_benches::{BATCH, FP_RATE, median, nanoseconds, scramble};

const SIZE: u64 = 1 << 30;
const TURNS: usize = 5;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match &arguments[..] {
        [step, path] if step == "save" => large_filter()?.save(path)?,
        [step, path] if step == "load" => drop(black_box(BlockedFilter::load(path)?)),
        _ => return peak_memory().and_then(|()| speed_in_memory()).and_then(|()| views()),
    }
    let status = std::fs::read_to_string("/proc/self/status")?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).ok_or("no VmHWM")?;
    print!("{}", peak.trim_end_matches("kB").trim());
    Ok(())
}

/// Enough keys to touch every page.
fn large_filter() -> Result<BlockedFilter, maybeset::Error> {
    let mut filter = BlockedFilter::with_shape(SIZE * 8, 8)?;
    filter.extend(0..20_000_000);
    Ok(filter)
}

/// Each step runs in a process of its own, which reports its peak. Linux only.
fn peak_memory() -> Result<(), Box<dyn Error>> {
    let directory = tempfile::tempdir()?;
    println!("| 1 GiB through a file | peak memory / filter size |\n|---|--:|");
    for step in ["save", "load"] {
        let mut child = Command::new(std::env::current_exe()?);
        let output = child.arg(step).arg(directory.path().join("filter")).output()?;
        let kibibytes: f64 = String::from_utf8(output.stdout)?.parse()?;
        println!("| `{step}` | {:.3} |", kibibytes * 1024.0 / SIZE as f64);
    }
    Ok(())
}

/// The median nanoseconds of each piece of work, when they take turns.
fn interleaved<const N: usize>(turns: usize, mut work: [&mut dyn FnMut(); N]) -> [f64; N] {
    let samples: Vec<[f64; N]> = (0..turns).map(|_| work.each_mut().map(nanoseconds)).collect();
    std::array::from_fn(|at| median(samples.iter().map(|turn| turn[at])))
}

fn speed_in_memory() -> Result<(), Box<dyn Error>> {
    let filter = large_filter()?;
    let bytes = filter.to_bytes();
    let (mut reused, mut also_reused) = (bytes.clone(), bytes.clone());
    let [fresh, to_bytes, from_bytes, read_from, in_place, write_to] = interleaved(
        TURNS,
        [
            &mut || drop(black_box(bytes.clone())),
            &mut || drop(black_box(filter.to_bytes())),
            &mut || assert!(black_box(BlockedFilter::from_bytes(&bytes)).is_ok()),
            &mut || assert!(black_box(BlockedFilter::read_from(&bytes[..])).is_ok()),
            &mut || black_box(&mut reused).copy_from_slice(&bytes),
            &mut || assert!(filter.write_to(black_box(&mut also_reused[..])).is_ok()),
        ],
    );
    println!("\n| 1 GiB in memory | GB/s | speed / a plain copy's |\n|---|--:|--:|");
    for (name, time, copy) in [
        ("a copy into new memory", fresh, fresh),
        ("`to_bytes`", to_bytes, fresh),
        ("`from_bytes`", from_bytes, fresh),
        ("`read_from`", read_from, fresh),
        ("a copy into used memory", in_place, in_place),
        ("`write_to` used memory", write_to, in_place),
    ] {
        println!("| {name} | {:.1} | {:.2} |", SIZE as f64 / time, copy / time);
    }
    Ok(())
}

fn views() -> Result<(), Box<dyn Error>> {
    const KEYS: u64 = 10_000_000;
    let mut random = fastrand::Rng::with_seed(1);
    let probes: Vec<u64> = (0..2_000_000).map(|_| scramble(random.u64(..2 * KEYS))).collect();
    println!(
        "\n| 1e7 keys, mixed: ns per key, batch / one key | filter | aligned view | unaligned view |"
    );
    println!("|---|--:|--:|--:|");
    for &kind in Kind::ALL {
        let mut filter = Config::new(KEYS, FP_RATE).build(kind)?;
        filter.extend((0..KEYS).map(scramble));
        let stored = filter.to_bytes();
        let mut buffers = [(); 2].map(|()| vec![0; stored.len() + 128]);
        let [aligned, unaligned] = buffers.each_mut();
        let aligned = FilterView::from_bytes(place(&stored, aligned, 0))?;
        let unaligned = FilterView::from_bytes(place(&stored, unaligned, 1))?;
        let times = interleaved(
            9,
            [
                &mut || in_batches(&filter, &probes),
                &mut || one_by_one(&filter, &probes),
                &mut || in_batches(&aligned, &probes),
                &mut || one_by_one(&aligned, &probes),
                &mut || in_batches(&unaligned, &probes),
                &mut || one_by_one(&unaligned, &probes),
            ],
        );
        let times = times.map(|time| time / probes.len() as f64);
        let cells: Vec<_> =
            times.chunks(2).map(|pair| format!("{:.1} / {:.1}", pair[0], pair[1])).collect();
        println!("| {kind} | {} |", cells.join(" | "));
    }
    Ok(())
}

/// Copies `bytes` into `buffer`, `offset` bytes past a cache line's start.
fn place<'a>(bytes: &[u8], buffer: &'a mut [u8], offset: usize) -> &'a [u8] {
    let start = buffer.as_ptr().align_offset(64) + offset;
    buffer[start..][..bytes.len()].copy_from_slice(bytes);
    &buffer[start..][..bytes.len()]
}

fn in_batches(filter: &impl Lookup, keys: &[u64]) {
    let mut found = [false; BATCH];
    for keys in keys.chunks(BATCH) {
        filter.contains_batch(keys, black_box(&mut found[..keys.len()]));
    }
}

fn one_by_one(filter: &impl Lookup, keys: &[u64]) {
    black_box(keys.iter().filter(|key| filter.contains(key)).count());
}
