//! Times maybeset beside its peers, and prints the summary of docs/performance.md.

mod contender;
mod fixed;
mod keys;
mod loaded;
mod ours;
mod peers;
mod race;
mod report;
mod short;
mod threads;

use clap::Parser;
use contender::Entry;
use keys::{Integers, KeySet, Urls};
use race::Table;

#[derive(Parser)]
struct Options {
    /// Powers of ten of the key counts
    #[arg(long, value_delimiter = ',', default_value = "5,7,8")]
    sizes: Vec<u32>,
    /// The parts to run
    #[arg(long, value_delimiter = ',', default_value = "u64,url,short,threads")]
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

fn parse_kernel(name: &str) -> Result<maybeset::Kernel, &'static str> {
    let found = maybeset::Kernel::supported().find(|kernel| kernel.to_string() == name);
    found.ok_or("this CPU has no such kernel")
}

fn main() -> std::io::Result<()> {
    let options = Options::parse();
    let kernel = options.kernel.unwrap_or_else(maybeset::Kernel::best);
    let integers = || {
        ours::integer_entries(kernel)
            .into_iter()
            .chain(loaded::entries())
            .chain(fixed::entries())
            .collect()
    };
    let mut tables = run::<Integers>(&options, kernel, integers);
    tables.extend(run::<Urls>(&options, kernel, Vec::new));
    report::print_speed_ups(&tables);
    match &options.data {
        Some(path) => std::fs::write(path, report::data(&tables))?,
        None => print!("{}", report::data(&tables)),
    }
    if options.parts.iter().any(|part| part == "short") {
        short::run(&options.sizes, kernel);
    }
    if options.parts.iter().any(|part| part == "threads") {
        threads::run();
    }
    Ok(())
}

fn run<S: KeySet>(
    options: &Options,
    kernel: maybeset::Kernel,
    more_entries: impl Fn() -> Vec<Entry<S::Key>>,
) -> Vec<Table> {
    if !options.parts.iter().any(|part| part == S::NAME) {
        return Vec::new();
    }
    let run_size = |&exponent: &u32| {
        let keys = 10u64.pow(exponent);
        let mut entries = ours::entries::<S>(kernel);
        entries.extend(more_entries());
        entries.extend(peers::entries::<S>());
        entries.retain(|entry| {
            let chosen = options.only.iter().any(|part| entry.name.contains(part));
            exponent <= entry.largest && (chosen || options.only.is_empty())
        });
        Table { keys: S::NAME, exponent, rows: race::run::<S>(&entries, keys) }
    };
    options.sizes.iter().map(run_size).collect()
}
