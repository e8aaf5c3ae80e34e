//! Times maybeset beside its peers, and prints the tables of docs/performance.md.

mod contender;
mod keys;
mod ours;
mod peers;
mod race;
mod report;
mod threads;

use clap::Parser;
use keys::{Integers, KeySet, Urls};
use race::Table;

#[derive(Parser)]
struct Options {
    /// Powers of ten of the key counts
    #[arg(long, value_delimiter = ',', default_value = "5,7,8")]
    sizes: Vec<u32>,
    /// The parts to run
    #[arg(long, value_delimiter = ',', default_value = "u64,url,threads")]
    parts: Vec<String>,
    /// Run only the rows whose names contain one of these, separated by `;`
    #[arg(long, value_delimiter = ';')]
    only: Vec<String>,
    /// Force one of our kernels: portable, avx2, avx512 or neon
    #[arg(long, value_parser = parse_kernel)]
    kernel: Option<maybeset::Kernel>,
}

fn parse_kernel(name: &str) -> Result<maybeset::Kernel, &'static str> {
    let found = maybeset::Kernel::supported().find(|kernel| kernel.to_string() == name);
    found.ok_or("this CPU has no such kernel")
}

fn main() {
    let options = Options::parse();
    let mut tables = run::<Integers>(&options);
    tables.extend(run::<Urls>(&options));
    report::print_speed_ups(&tables);
    if options.parts.iter().any(|part| part == "threads") {
        threads::run();
    }
}

fn run<S: KeySet>(options: &Options) -> Vec<Table> {
    if !options.parts.iter().any(|part| part == S::NAME) {
        return Vec::new();
    }
    let kernel = options.kernel.unwrap_or_else(maybeset::Kernel::best);
    let run_size = |&exponent: &u32| {
        let keys = 10u64.pow(exponent);
        let mut entries = ours::entries::<S>(kernel);
        entries.extend(peers::entries::<S>());
        entries.retain(|entry| {
            let chosen = options.only.iter().any(|part| entry.name.contains(part));
            (exponent <= 7 || !entry.slow) && (chosen || options.only.is_empty())
        });
        let table = Table { keys: S::NAME, exponent, rows: race::run::<S>(&entries, keys) };
        report::print_table(&table);
        table
    };
    options.sizes.iter().map(run_size).collect()
}
