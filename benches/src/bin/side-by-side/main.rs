//! Times maybeset beside its peers, and prints the summary of docs/performance.md.

mod contender;
mod fixed;
mod growth;
mod keys;
mod loaded;
mod ours;
mod patterned;
mod pause;
mod peers;
mod race;
mod report;
mod shared;
mod short;
mod threads;

use std::alloc::System;

use cap::Cap;
use clap::Parser;
use contender::Entry;
use keys::{Integers, KeySet, Urls};
use race::Table;

/// It has no limit, and only counts the memory of the sets that do not report theirs.
#[global_allocator]
static ALLOCATOR: Cap<System> = Cap::new(System, usize::MAX);

/// The rows that are tried on patterned integers.
const PATTERNED: [&str; 6] = [
    "register, batch",
    "blocked, batch",
    "blocked with the quick hasher, batch",
    "Boost.Bloom, one key",
    "sbbf-rs, XXH3",
    "fastbloom, foldhash",
];

#[derive(Parser)]
struct Options {
    /// Powers of ten of the key counts
    #[arg(long, value_delimiter = ',', default_value = "5,7,8")]
    sizes: Vec<u32>,
    /// The parts to run
    #[arg(
        long,
        value_delimiter = ',',
        default_value = "u64,url,growth,memory,pause,short,threads,shared,patterns"
    )]
    parts: Vec<String>,
    /// Run only the rows whose names contain one of these, separated by `;`
    #[arg(long, value_delimiter = ';')]
    only: Vec<String>,
    /// Write every time to this CSV file
    #[arg(long)]
    data: Option<std::path::PathBuf>,
    /// Force one of our kernels: portable, avx2, avx512 or neon
    #[arg(long, value_parser = parse_kernel)]
    kernel: Option<maybeset::Kernel>,
}

impl Options {
    fn runs(&self, part: &str) -> bool {
        self.parts.iter().any(|chosen| chosen == part)
    }

    fn has_row(&self, name: &str) -> bool {
        self.only.is_empty() || self.only.iter().any(|part| name.contains(part))
    }
}

fn parse_kernel(name: &str) -> Result<maybeset::Kernel, &'static str> {
    let found = maybeset::Kernel::supported().find(|kernel| kernel.to_string() == name);
    found.ok_or("this CPU has no such kernel")
}

fn main() -> std::io::Result<()> {
    let options = Options::parse();
    let kernel = options.kernel.unwrap_or_else(maybeset::Kernel::best);
    let integers = || -> Vec<_> {
        ours::integer_entries(kernel)
            .into_iter()
            .chain(loaded::entries())
            .chain(fixed::entries())
            .collect()
    };
    let mut tables = run::<Integers>(&options, kernel, integers);
    tables.extend(run::<Urls>(&options, kernel, Vec::new));
    report::print_speed_ups(&tables, report::COMPARISONS);
    if options.runs("growth") {
        let race = |&size: &u32| growth::race(size, kernel, |name| options.has_row(name));
        let raced: Vec<_> = options.sizes.iter().map(race).collect();
        report::print_speed_ups(&raced, report::GROWTH_COMPARISONS);
        tables.extend(raced);
    }
    match &options.data {
        Some(path) => std::fs::write(path, report::data(&tables))?,
        None if tables.is_empty() => {}
        None => print!("{}", report::data(&tables)),
    }
    if options.runs("memory") {
        growth::print_memory(&options.sizes);
    }
    if options.runs("pause") {
        pause::run(kernel);
    }
    if options.runs("short") {
        short::run(&options.sizes, kernel);
    }
    if options.runs("threads") {
        options.sizes.iter().for_each(|&exponent| threads::run(exponent));
    }
    if options.runs("shared") {
        options.sizes.iter().for_each(|&exponent| shared::run(exponent, kernel));
    }
    if options.runs("patterns") {
        let mut entries = ours::entries::<Integers>(kernel);
        entries.extend(integers());
        entries.extend(peers::entries::<Integers>());
        entries.retain(|entry| PATTERNED.contains(&entry.name.trim_matches('*')));
        patterned::run(&entries);
    }
    Ok(())
}

fn run<S: KeySet>(
    options: &Options,
    kernel: maybeset::Kernel,
    more_entries: impl Fn() -> Vec<Entry<S::Key>>,
) -> Vec<Table> {
    if !options.runs(S::NAME) {
        return Vec::new();
    }
    let run_size = |&exponent: &u32| {
        let keys = 10u64.pow(exponent);
        let mut entries = ours::entries::<S>(kernel);
        entries.extend(more_entries());
        entries.extend(peers::entries::<S>());
        entries.retain(|entry| exponent <= entry.largest && options.has_row(&entry.name));
        Table { keys: S::NAME, exponent, rows: race::run::<S>(&entries, keys) }
    };
    options.sizes.iter().map(run_size).collect()
}
