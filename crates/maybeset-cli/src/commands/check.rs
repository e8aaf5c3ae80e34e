use std::ops::ControlFlow;
use std::path::PathBuf;

use maybeset::{FilterExt, Lookup};

use crate::filter_file;
use crate::input::{InputOptions, Inputs, KeyParser, SpellingWatch};
use crate::report::{self, Outcome};

/// Print the lines that a filter may hold
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  maybeset check blocked.filter urls.txt
  maybeset check -vc seen.filter today.txt    # how many lines are certainly new
  maybeset check --column id users.parquet ids.txt
  echo hunter2 | maybeset check -qv leaked.filter && echo accepted    # and never after an error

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
    /// Ask this column's filters in a whole Parquet file. Its schema says how to read the keys
    #[cfg(feature = "parquet")]
    #[arg(long, value_name = "NAME", conflicts_with = "prehash")]
    column: Option<String>,
    /// The filter: ours, Parquet's, Guava's or Spark's
    filter: PathBuf,
    #[command(flatten)]
    input: InputOptions,
}

/// Returns whether any line was selected.
pub fn run(options: Options) -> Outcome<bool> {
    let (path, keys) = (&options.filter, &options.input.keys);
    let inputs = Inputs::open(&options.input, options.prints())?;
    inputs.refuse_to_share(path)?;
    #[cfg(feature = "parquet")]
    if let Some(name) = &options.column {
        let (column, parser) = crate::parquet::column(path, name, keys)?;
        return select(&options, inputs, &*column, &parser);
    }
    filter_file::with_view(path, Some(keys), !options.no_verify, |filter, is_native| {
        let spelling = keys.for_existing(path, is_native, filter.key_label())?;
        select(&options, inputs, filter, &KeyParser::Labelled(spelling))
    })
}

impl Options {
    fn prints(&self) -> bool {
        !self.count && !self.quiet
    }
}

fn select(
    options: &Options,
    inputs: Inputs<'_>,
    filter: &dyn Lookup,
    parser: &KeyParser,
) -> Outcome<bool> {
    let (mut found, mut output, mut selected) = (Vec::new(), Vec::new(), 0u64);
    let wanted = !options.invert_match;
    let mut spelling = SpellingWatch::default();
    inputs.until(parser, &mut |batch| {
        spelling.observe(&batch, filter);
        found.resize(batch.keys.len(), false);
        filter.contains_batch(batch.keys, &mut found);
        batch.spread(&mut found, false);
        selected += found.iter().filter(|&&found| found == wanted).count() as u64;
        if options.prints() {
            batch.print(&found, wanted, &mut output)?;
        }
        Ok(if options.quiet && selected > 0 {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        })
    })?;
    if options.count && !options.quiet {
        report::print(format!("{selected}\n"))?;
    }
    Ok(selected > 0)
}
