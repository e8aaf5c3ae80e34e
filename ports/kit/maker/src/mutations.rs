//! Golden files, changed at random. Most have their checksums repaired, to reach the rules behind them.

use std::fs;

use fastrand::Rng;
use maybeset::prelude::*;

use crate::cases::golden;
use crate::driver::{WRITABLE, is_variant};
use crate::forge::Parts;
use crate::script::Script;
use crate::{Outcome, notation};

const SEED: u64 = 1;
const MOST_PER_FILE: usize = 200;
/// Large files get fewer mutations, which keeps the script to some tens of megabytes.
const BYTES_PER_FILE: usize = 400_000;

/// Where a rule has its limit, or where a port's numbers run out. Their neighbours are tried too.
const EDGES: [u64; 20] = [
    1,
    4,
    7,
    16,
    18,
    56,
    64,
    66,
    120,
    256,
    512,
    2048,
    1_000_000_000,
    1 << 31,
    1 << 32,
    1 << 53,
    1 << 56,
    1 << 60,
    1 << 63,
    u64::MAX,
];
const RATES: [f64; 9] =
    [0.0, -0.0, 5e-324, 1e-30, 0.5, 1.0 - f64::EPSILON, 1.0, f64::INFINITY, f64::NAN];
const LABELS: [&[u8]; 9] =
    [b"", b"text", b"text,fold-case", b"hex", b"int64", b"float", b"double", b"unknown", b"\xc3"];

pub fn script() -> Outcome<Script> {
    let mut files = Vec::new();
    for path in golden::paths() {
        files.push((Parts::of(&fs::read(&path)?), path));
    }
    // The golden elastic files are all large.
    for width in [16, 21, 32, 64] {
        let mut filter = Config::with_shape(1, width).build(Kind::Elastic)?;
        filter.extend((0..100).map(|number| format!("key-{number}")));
        files.push((Parts::of(&filter.to_bytes()), format!("a small elastic filter, {width}")));
    }
    let variants: Vec<&[u8]> = files.iter().map(|(parts, _)| &parts.variant[..]).collect();

    let mut script = Script::default();
    let mut rng = Rng::with_seed(SEED);
    let (mut accepted, mut total) = (0, 0);
    script.ask("keys\ttexts:85:125\tints:-2:3\tb:00ff80\tt:4150504c45");
    for (parts, name) in &files {
        script.comment(name);
        for _ in 0..MOST_PER_FILE.min(BYTES_PER_FILE / parts.payload.len()) {
            total += 1;
            let file = mutate(parts.clone(), &variants, &mut rng);
            let answer = script.ask(format!("open\t{}", notation::bytes(&file)));
            if is_variant(&answer) {
                accepted += 1;
                script.ask(if answer == "static-map" { "get" } else { "has" });
            }
            if answer == "counting" {
                script.ask("remove");
            }
            if WRITABLE.contains(&answer.as_str()) {
                script.ask_each(&["add", "sum", "empty", "sum"]);
            }
        }
    }
    println!("the library accepts {accepted} of {total} mutated files");
    if !(total / 10..total * 9 / 10).contains(&accepted) {
        return Err("the mutations are too one-sided to test a port".into());
    }
    Ok(script)
}

fn mutate(mut parts: Parts, variants: &[&[u8]], rng: &mut Rng) -> Vec<u8> {
    match rng.u8(..10) {
        0 => {
            let mut file = parts.file();
            match rng.bool() {
                true => file.truncate(rng.usize(..file.len())),
                false => change_bytes(&mut file, rng),
            }
            return file;
        }
        1 => {
            let mut head = parts.head(&parts.header());
            let at = rng.usize(..head.len());
            head[at] ^= 1 << rng.u8(..8);
            return parts.seal(&head);
        }
        2 | 3 => return parts.file_with_header(|header| change_bytes(header, rng)),
        _ => {}
    }
    for _ in 0..rng.u8(1..=2) {
        change_field(&mut parts, variants, rng);
    }
    parts.file()
}

fn change_bytes(bytes: &mut Vec<u8>, rng: &mut Rng) {
    let at = rng.usize(..bytes.len());
    match rng.u8(..5) {
        0 => bytes.insert(at, rng.u8(..)),
        1 => _ = bytes.remove(at),
        2 => bytes[at] = pick(&[0, 1, 2, 0x7f, 0x80, 0xff], rng),
        _ => bytes[at] ^= 1 << rng.u8(..8),
    }
}

fn change_field(parts: &mut Parts, variants: &[&[u8]], rng: &mut Rng) {
    match rng.u8(..16) {
        0 => parts.variant = pick(variants, rng).into(),
        1 => parts.version = 3 - parts.version,
        2 => *parts = parts.labelled(pick(&LABELS, rng)),
        3 => parts.target = parts.target.xor(Some((100, 0.01))),
        4 => parts.target = parts.target.map(|(capacity, _)| (capacity, pick(&RATES, rng))),
        5 => parts.target = parts.target.map(|(capacity, rate)| (nearby(capacity, rng), rate)),
        6 => {
            change_numbers(&mut parts.lengths, rng);
            parts.fit_payload();
        }
        7 | 8 => change_payload(&mut parts.payload, rng),
        _ => {
            change_numbers(&mut parts.parameters, rng);
            if rng.u8(..4) > 0 {
                parts.fit_lengths();
            }
        }
    }
}

fn change_numbers(numbers: &mut Vec<u64>, rng: &mut Rng) {
    if numbers.is_empty() {
        return;
    }
    let at = rng.usize(..numbers.len());
    let other = pick(numbers, rng);
    match rng.u8(..10) {
        0 => numbers.push(nearby(other, rng)),
        1 => _ = numbers.pop(),
        2 => numbers[at] = other,
        _ => numbers[at] = nearby(numbers[at], rng),
    }
}

/// Overwrites a stretch. One at the very end reaches the padding.
fn change_payload(payload: &mut [u8], rng: &mut Rng) {
    let len = rng.usize(1..=200).min(payload.len());
    let start =
        if rng.u8(..4) == 0 { payload.len() - len } else { rng.usize(..=payload.len() - len) };
    let stretch = &mut payload[start..start + len];
    match rng.u8(..3) {
        0 => stretch.fill(0),
        1 => stretch.fill(0xff),
        _ => rng.fill(stretch),
    }
}

fn nearby(number: u64, rng: &mut Rng) -> u64 {
    match rng.u8(..6) {
        0 => number.wrapping_add_signed(pick(&[-512, -8, -4, -1, 1, 4, 6, 8, 512], rng)),
        1 => pick(&[0, number / 2, number.wrapping_mul(2)], rng),
        2 => number ^ 1 << rng.u8(..64),
        3 => rng.u64(..70),
        _ => pick(&EDGES, rng).wrapping_add_signed(rng.i64(-1..=1)),
    }
}

fn pick<T: Copy>(choices: &[T], rng: &mut Rng) -> T {
    choices[rng.usize(..choices.len())]
}
