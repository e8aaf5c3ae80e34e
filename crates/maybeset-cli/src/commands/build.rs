use std::path::PathBuf;

use maybeset::Error;
use maybeset::interop::{self, ForeignFilter};
use maybeset::prelude::*;
use maybeset_frontend::{KeyType, NativeOrForeign};

use super::hashing::HashOptions;
use super::kinds;
use crate::input::{InputOptions, Inputs};
use crate::report::{self, About, Outcome, fail};
use crate::{filter_file, inserting, lock, numbers};

/// Make a filter from lines
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  maybeset build -o seen.filter urls.txt
  maybeset build --capacity 10M --fp-rate 0.1% --key-type int64 -o ids.filter ids.gz
  maybeset build --field email --ignore-case -o users.filter users.csv
  maybeset build --like shard-1.filter -o shard-2.filter part-2.txt
  maybeset build --format spark --key-type text -o users.bin users.txt")]
pub struct Options {
    /// The file to write, or `-` for standard output
    #[arg(short, long, value_name = "FILTER")]
    output: PathBuf,
    /// The variant
    #[arg(long, default_value = "blocked", value_parser = kinds::parser(), ignore_case = true)]
    kind: Kind,
    /// The distinct keys to size for, such as 10M. Without it the input is counted first, and a
    /// pipe is copied to a temporary file for that
    #[arg(long, value_name = "N", value_parser = numbers::count)]
    capacity: Option<u64>,
    /// The chance that an absent key tests present, such as 0.1% or 1e-6
    #[arg(long, value_name = "P", default_value = "0.01", value_parser = numbers::rate)]
    fp_rate: f64,
    /// Start empty in this filter's shape and hasher, so that the two can be merged
    #[arg(long, value_name = "FILTER", conflicts_with_all = ["kind", "capacity", "fp_rate", "format", "hashing"])]
    like: Option<PathBuf>,
    /// Write another system's format
    #[arg(long, conflicts_with_all = ["kind", "hasher"])]
    format: Option<Format>,
    /// Do not record --key-type or -i in the filter
    #[arg(long)]
    no_label: bool,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    hashing: HashOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Parquet,
    Guava,
    /// Version 1, which every Spark reads
    #[value(alias = "spark-v1")]
    Spark,
    /// For Spark 4.1 and later; takes --seed
    SparkV2,
}

impl Format {
    fn with(self, hashing: &HashOptions) -> Outcome<interop::Format> {
        match (self, hashing.seed) {
            _ if hashing.wants_secret() => fail("no --format can have a secret"),
            (Self::Parquet, None) => Ok(interop::Format::Parquet),
            (Self::Guava, None) => Ok(interop::Format::Guava),
            (Self::Spark, None) => Ok(interop::Format::SparkV1),
            (Self::SparkV2, seed) => match i32::try_from(seed.unwrap_or(0)) {
                Ok(seed) => Ok(interop::Format::SparkV2 { seed }),
                Err(_) => fail("--seed must be from -2^31 to 2^31 - 1 for Spark"),
            },
            _ => fail("of the formats, only spark-v2 has a seed"),
        }
    }
}

pub fn run(options: Options) -> Outcome {
    filter_file::check_output(&options.output)?;
    let mut inputs = Inputs::open(&options.input, false)?.needing_a_key();
    inputs.refuse_to_overwrite(&options.output)?;
    options.hashing.refuse_to_overwrite(&options.output)?;
    if options.kind == Kind::Static {
        return build_static(&options, inputs);
    }
    let (mut loaded, spelling) = empty_filter(&options, &mut inputs)?;
    filter_file::record(&mut loaded, spelling, options.no_label)?;
    inserting::insert_all(&mut loaded, inputs, spelling)?;
    let _lock = lock::acquire(&options.output)?;
    filter_file::save(&loaded, &options.output)
}

/// It is sized from the keys' digests, so the input is read once.
fn build_static(options: &Options, inputs: Inputs<'_>) -> Outcome {
    let (output, hasher) = (&options.output, options.hashing.chosen()?.unwrap_or_default());
    let spelling = options.input.keys.for_new(output, true)?;
    Config::new(1, options.fp_rate).plan(Kind::Static).about(output.display())?;
    let mut keys = StaticFilter::builder_with_hasher(hasher);
    inputs.for_each(spelling, |batch| {
        keys.extend(batch.keys);
        Ok(())
    })?;
    let mut filter = keys.build(options.fp_rate).about(output.display())?;
    filter.set_key_label(filter_file::label(spelling, options.no_label))?;
    let _lock = lock::acquire(output)?;
    filter_file::store_static(&filter, output)
}

fn empty_filter(options: &Options, inputs: &mut Inputs<'_>) -> Outcome<(NativeOrForeign, KeyType)> {
    let (keys, output) = (&options.input.keys, &options.output);
    if let Some(model) = &options.like {
        inputs.refuse_to_share(model)?;
        let mut loaded = filter_file::load(model, Some(keys))?;
        loaded.clear();
        // The new filter has no keys yet, so without a label any spelling suits it.
        let spelling = match loaded.key_label() {
            Some(_) => filter_file::spelling_of(&loaded, model, keys)?,
            None => keys.for_new(model, loaded.native().is_some())?,
        };
        return Ok((loaded, spelling));
    }
    let format = options.format.map(|format| format.with(&options.hashing)).transpose()?;
    let spelling = keys.for_new(output, format.is_none())?;
    let hasher = if format.is_some() { None } else { options.hashing.chosen()? };
    let make = |capacity| match format {
        Some(format) => {
            ForeignFilter::new(format, keys.foreign_encoding(), capacity, options.fp_rate)
                .map(NativeOrForeign::Foreign)
        }
        None => {
            let config = Config::new(capacity, options.fp_rate);
            let config = hasher.map_or(config, |hasher| config.hasher(hasher));
            config.build(options.kind).map(NativeOrForeign::Native)
        }
    };
    let capacity = match options.capacity {
        Some(capacity) => capacity,
        None => {
            // What no count could cure is refused before the input is read. Guava's sizing fails
            // for a few keys at a loose rate, so that is left for the real count.
            match make(1) {
                Err(Error::InvalidParameter { .. }) | Ok(_) => {}
                Err(error) => return Err(error).about(output.display()),
            }
            inputs.count()?.max(1)
        }
    };
    let loaded = make(capacity).about(output.display())?;
    if let NativeOrForeign::Foreign(filter) = &loaded {
        warn_if_uneven(filter, capacity, options);
    }
    Ok((loaded, spelling))
}

fn warn_if_uneven(filter: &ForeignFilter, capacity: u64, options: &Options) {
    /// Textbook sizing alone can miss by a few percent, in any format.
    const NOTICEABLE: f64 = 1.05;
    let expected = filter.expected_fp_rate(capacity);
    let is_large = capacity > 100_000;
    if filter.format() == interop::Format::SparkV1
        && is_large
        && expected > NOTICEABLE * options.fp_rate
    {
        report::say(format_args!(
            "warning: {}: at this size Spark's first format will have a rate of {}, not {}; \
             --format spark-v2 meets it",
            options.output.display(),
            report::rate(expected),
            report::rate(options.fp_rate),
        ));
    }
}
