use std::path::PathBuf;

use maybeset::{Error, Lookup, Merge};

use crate::report::{self, Outcome};
use crate::{filter_file, lock};

const SAME_SHAPE: &str = ". Only filters of one shape merge: build the first with a --capacity for all \
                          the keys, and each other with --like FIRST";
const OTHER_KIND: &str = ". `add` puts the lines of one into the other; or build them again with \
                          the default --kind, which merges";

/// Combine filters of the same variant, shape and hasher
#[derive(clap::Args)]
#[command(after_help = "Example:\n  maybeset merge -o all.filter shard-*.filter")]
pub struct Options {
    /// Keep the keys that are in all of them, not those in any. The result's estimate of its keys
    /// is then an upper bound; `info --overlap` gives a sound one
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
    filter_file::warn_if_named_compressed(&options.output);
    let _lock = lock::acquire(&options.output)?;
    let first = &options.filters[0];
    let mut merged = filter_file::load(first, None)?;
    for path in &options.filters[1..] {
        let other = filter_file::load(path, None)?;
        if merged.key_label().is_some() != other.key_label().is_some() {
            report::warn(format_args!(
                "only one of {} and {} records how its keys are spelled; the other's are \
                 taken to be spelled alike",
                first.display(),
                path.display()
            ));
        }
        let outcome = match options.intersect {
            true => merged.intersect_with(&other),
            false => merged.union_with(&other),
        };
        if let Err(error) = outcome {
            let hint = match error {
                Error::Incompatible { .. } => SAME_SHAPE,
                Error::Unsupported(_) => OTHER_KIND,
                _ => "",
            };
            return report::fail(format_args!(
                "{} and {}: {error}{hint}",
                first.display(),
                path.display()
            ));
        }
    }
    filter_file::save(&merged, &options.output)
}
