use std::ops::ControlFlow;
use std::path::PathBuf;

use maybeset::FilterExt;

use crate::filter_file;
use crate::input::{InputOptions, Inputs};
use crate::report::{self, Outcome};

/// Print the lines that a filter may hold
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  maybeset check blocked.filter urls.txt
  maybeset check -vc seen.filter today.txt    # how many lines are certainly new
  echo hunter2 | maybeset check -q leaked.filter && echo 'choose another'

Exit status: 0 if a line is selected, 1 if none is, 2 on any error.")]
pub struct Options {
    /// Select the lines that it certainly does not hold
    #[arg(short = 'v', long)]
    invert_match: bool,
    /// Print only the number of selected lines
    #[arg(short, long)]
    count: bool,
    /// Print nothing, and stop at the first selected line
    #[arg(short, long)]
    quiet: bool,
    /// Open a huge filter at once, without reading all of it to verify its checksum
    #[arg(long)]
    no_verify: bool,
    /// The filter: ours, Parquet's, Guava's or Spark's
    filter: PathBuf,
    #[command(flatten)]
    input: InputOptions,
}

/// Returns whether any line was selected.
pub fn run(options: Options) -> Outcome<bool> {
    let prints = !options.count && !options.quiet;
    let inputs = Inputs::open(&options.input, prints)?;
    let (mut found, mut output, mut selected) = (Vec::new(), Vec::new(), 0u64);
    let wanted = !options.invert_match;
    filter_file::with_view(
        &options.filter,
        Some(&options.input.keys),
        !options.no_verify,
        |filter| {
            inputs.until(|batch| {
                found.resize(batch.keys.len(), false);
                filter.contains_batch(batch.keys, &mut found);
                selected += found.iter().filter(|&&found| found == wanted).count() as u64;
                if prints {
                    report::print_lines(batch.lines.select(&found, wanted), &mut output)?;
                }
                Ok(if options.quiet && selected > 0 {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                })
            })
        },
    )?;
    if options.count && !options.quiet {
        report::print(format!("{selected}\n"))?;
    }
    Ok(selected > 0)
}
