use std::path::PathBuf;

use maybeset::{Merge, Stats};
use maybeset_frontend::Overfill;

use crate::filter_file::{self, Checksum};
use crate::report::{self, About, Outcome};

/// Verify a filter, and print its parameters and how full it is
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  maybeset info --json seen.filter | jq .room    # about how many more new keys it takes
  maybeset info --check seen.filter > /dev/null || echo 'build a larger one'")]
pub struct Options {
    /// Print a JSON object
    #[arg(long)]
    json: bool,
    /// Exit with 1 if it has lost its target rate, or records none and is over half full
    #[arg(long, conflicts_with = "overlap")]
    check: bool,
    /// Print only an estimate of the keys that it shares with this one, which it must merge with
    #[arg(long, value_name = "OTHER")]
    overlap: Option<PathBuf>,
    /// The filter: ours, Parquet's, Guava's or Spark's; a whole Parquet file; or `-`
    filter: PathBuf,
}

/// Returns `false` if the filter fails `--check`.
pub fn run(options: Options) -> Outcome<bool> {
    let path = &options.filter;
    if let Some(other) = &options.overlap {
        let overlap = filter_file::load(path, None)?
            .estimated_overlap(&filter_file::load(other, None)?)
            .about(format_args!("{} and {}", path.display(), other.display()))?;
        return report::print(format!("{overlap:.0}\n")).map(|()| true);
    }
    #[cfg(feature = "parquet")]
    if filter_file::is_parquet_file(path) {
        if options.check {
            return Err("a Parquet file records no rate for --check").about(path.display());
        }
        return crate::parquet::info(path, options.json).map(|()| true);
    }
    let stats = filter_file::with_view(path, None, Checksum::Verify, |it, _| Ok(it.stats()))?;
    let text = match options.json {
        true => report::json(&serde_json::to_value(&stats).about(path.display())?),
        false => format!("{stats}\n"),
    };
    let printed = report::print(text);
    // The verdict stands even if nobody reads the stats.
    if options.check
        && let Some(overfill) = lost_rate(stats)
    {
        report::say(format_args!("{} {overfill}", path.display()));
        return Ok(false);
    }
    printed.map(|()| true)
}

/// A filter that has only just used up its room still keeps its rate.
fn lost_rate(stats: Stats) -> Option<Overfill> {
    let keeps_its_target = stats.target_fp_rate.is_some() && stats.meets_target;
    if keeps_its_target { None } else { Overfill::of(stats) }
}
