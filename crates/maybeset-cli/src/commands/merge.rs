use std::path::PathBuf;

use maybeset::{Error, Merge};

use crate::filter_file::{self, Loaded};
use crate::lock;
use crate::report::{About, Outcome};

/// Combine filters of the same variant, shape and hasher
#[derive(clap::Args)]
#[command(after_help = "Example:\n  maybeset merge -o all.filter shard-*.filter")]
pub struct Options {
    /// Keep the keys that are in all of them, not those in any
    #[arg(long)]
    intersect: bool,
    /// The file to write, which may be one of the filters, or `-` for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The filters; `build --like` makes ones that match
    #[arg(value_name = "FILTER", required = true)]
    filters: Vec<PathBuf>,
}

pub fn run(options: Options) -> Outcome {
    filter_file::check_output(&options.output)?;
    let _lock = lock::acquire(&options.output)?;
    let first = &options.filters[0];
    let mut merged = Loaded::load(first, None)?;
    for path in &options.filters[1..] {
        match (&mut merged, &mut Loaded::load(path, None)?) {
            (Loaded::Native(ours), Loaded::Native(theirs)) => {
                combine(ours, theirs, options.intersect)
            }
            (Loaded::Foreign(ours), Loaded::Foreign(theirs)) => {
                combine(ours, theirs, options.intersect)
            }
            (ours, theirs) => Err(Error::incompatible(
                "format",
                ours.filter().stats().variant,
                theirs.filter().stats().variant,
            )),
        }
        .about(format_args!("{} and {}", first.display(), path.display()))?;
    }
    merged.save(&options.output)
}

fn combine<F: Merge>(ours: &mut F, theirs: &F, intersect: bool) -> Result<(), Error> {
    if intersect { ours.intersect_with(theirs) } else { ours.union_with(theirs) }
}
