//! Each filter's rate on the conformance suite's patterned integers. Nothing here is timed.

#[path = "../../../../crates/maybeset-conformance/src/rate/patterns.rs"]
mod patterns;

use patterns::Pattern;

use crate::contender::Entry;

const KEYS: u64 = 100_000;
const PROBES: u64 = 400_000;
/// A rate that no filter sized for 1% has by chance.
const TOO_HIGH: f64 = 0.015;

pub fn run(entries: &[Entry<u64>]) {
    let patterns = patterns::all();
    println!("### {} sets of patterned integers\n", patterns.len());
    println!("| Filter | bits/key | worst rate | on | sets over 1.5% |\n|---|--:|--:|---|--:|");
    for entry in entries {
        let rates: Vec<f64> = patterns.iter().map(|pattern| rate(entry, pattern)).collect();
        let worst = rates.iter().zip(&patterns).max_by(|a, b| a.0.total_cmp(b.0));
        let (worst_rate, worst_set) = worst.expect("there are patterns");
        println!(
            "| {} | {:.1} | {:.2}% | {} | {} |",
            entry.name,
            ((entry.build)(KEYS).bytes() * 8) as f64 / KEYS as f64,
            worst_rate * 100.0,
            worst_set.name,
            rates.iter().filter(|&&rate| rate > TOO_HIGH).count(),
        );
    }
    println!();
}

/// The probes carry on from where the keys end.
fn rate(entry: &Entry<u64>, pattern: &Pattern) -> f64 {
    let keys: Vec<u64> = (0..KEYS + PROBES).map(&pattern.key).collect();
    let (present, absent) = keys.split_at(KEYS as usize);
    let (mut filter, mut found) = ((entry.build)(KEYS), vec![false; absent.len()]);
    filter.insert_all(present);
    filter.finish();
    filter.contains_all(absent, &mut found);
    found.iter().filter(|&&found| found).count() as f64 / PROBES as f64
}
