use std::path::PathBuf;

use maybeset::{FilterExt, Lookup};

use crate::filter_file::{self, Checksum};
use crate::input::{InputOptions, Inputs, KeyParser, MismatchWatch, Reader, RecordUse};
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
    let path = &options.filter;
    let keys = &options.input.keys;
    let record_use = if options.prints() { RecordUse::Print } else { RecordUse::KeysOnly };
    let inputs = Inputs::new(&options.input, record_use)?;
    inputs.refuse_to_share(path)?;
    #[cfg(feature = "parquet")]
    if let Some(name) = &options.column {
        let (column, parser) = crate::parquet::column(path, name, keys)?;
        return select(&options, Reader::open(inputs, parser), &*column);
    }
    let checksum = if options.no_verify { Checksum::Trust } else { Checksum::Verify };
    filter_file::with_view(path, Some(keys), checksum, |filter, family| {
        let key_type = keys.for_existing(path, family, filter.key_label())?;
        select(&options, Reader::open(inputs, KeyParser::Labelled(key_type)), filter)
    })
}

impl Options {
    fn prints(&self) -> bool {
        !self.count && !self.quiet
    }
}

fn select(options: &Options, mut reader: Reader<'_>, filter: &dyn Lookup) -> Outcome<bool> {
    let wanted = !options.invert_match;
    let mut mismatch = MismatchWatch::default();
    let mut found = Vec::new();
    let mut output = Vec::new();
    let mut selected = 0;
    while let Some(batch) = reader.next_batch()? {
        report::print_header(batch.header.as_deref())?;
        report::warn_all(&batch.warnings);
        report::warn_all(mismatch.observe(&batch, filter).as_slice());
        found.resize(batch.keys.len(), false);
        filter.contains_batch(&batch.keys, &mut found);
        batch.spread(&mut found, false);
        selected += found.iter().filter(|&&found| found == wanted).count() as u64;
        if options.prints() {
            report::print(batch.select(&found, wanted, &mut output))?;
        } else if options.quiet && selected > 0 {
            break;
        }
    }
    report::warn_all(&reader.finish());
    if options.count && !options.quiet {
        report::print(format!("{selected}\n"))?;
    }
    Ok(selected > 0)
}
