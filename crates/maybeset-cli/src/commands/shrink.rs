use std::path::PathBuf;

use maybeset::Lookup;

use crate::filter_file;
use crate::report::{About, Outcome, fail};

/// Make a filter about as small as its keys allow, at the rate that it was built for
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  maybeset build --capacity 100M -o seen.filter urls.txt && maybeset shrink seen.filter

It then has little room for more keys, and no longer merges with filters of its old shape.")]
pub struct Options {
    /// The blocked, classic, partitioned or register filter to change
    filter: PathBuf,
}

pub fn run(options: Options) -> Outcome {
    let path = &options.filter;
    let _lock = filter_file::lock_for_update(path)?;
    let mut loaded = filter_file::load(path, None)?;
    let Some(filter) = loaded.native_mut() else {
        let variant = loaded.stats().variant;
        return fail(format_args!(
            "{}: a {variant} filter cannot shrink; build it again with a smaller --capacity",
            path.display()
        ));
    };
    filter.shrink_to_fit().about(path.display())?;
    filter_file::save(&loaded, path)
}
