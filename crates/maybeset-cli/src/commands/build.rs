use std::path::{Path, PathBuf};

use maybeset::Error;
use maybeset::interop::{self, ForeignFilter};
use maybeset::prelude::*;
use maybeset_frontend::{KeyType, NativeOrForeign, rate_text};

use super::hashing::HashOptions;
use super::kinds;
use crate::input::{Family, InputOptions, Inputs, KeyParser, Reader, RecordUse};
use crate::report::{self, About, Outcome, fail};
use crate::{filter_file, inserting, lock, numbers};

/// Room for this many keys takes a few kilobytes.
const FIRST_ELASTIC_CAPACITY: u64 = 1_000;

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
    /// pipe is copied to a temporary file for that; but an elastic filter starts small, and grows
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
    let output = &options.output;
    filter_file::check_output(output)?;
    let inputs = Inputs::new(&options.input, RecordUse::KeysOnly)?;
    inputs.refuse_to_overwrite(output)?;
    options.hashing.refuse_to_overwrite(output)?;
    filter_file::warn_if_named_compressed(output);
    if options.kind == Kind::Static {
        return build_static(&options, inputs);
    }

    let (model, key_type) = match &options.like {
        Some(path) => {
            inputs.refuse_to_share(path)?;
            let (model, key_type) = empty_like(path, &options)?;
            (Some(model), key_type)
        }
        None => (None, options.new_key_type()?),
    };
    let mut reader = Reader::open(inputs, KeyParser::Labelled(key_type));
    let mut filter = match model {
        Some(model) => model,
        None => new_filter(&options, &mut reader)?,
    };
    if let Some(filter) = filter.native_mut() {
        filter.set_key_label(options.label(key_type))?;
    }
    inserting::insert_all(&mut filter, &mut reader)?;
    require_a_key(&reader)?;
    let _lock = lock::acquire(output)?;
    filter_file::save(&filter, output)
}

impl Options {
    fn new_key_type(&self) -> Outcome<KeyType> {
        // A --format that cannot be had is refused before anything is assumed of it.
        let family =
            if self.foreign_format()?.is_some() { Family::Foreign } else { Family::Native };
        self.input.keys.for_new(&self.output, family)
    }

    fn foreign_format(&self) -> Outcome<Option<interop::Format>> {
        self.format.map(|format| format.with(&self.hashing)).transpose()
    }

    fn label(&self, key_type: KeyType) -> Option<&'static str> {
        if self.no_label { None } else { self.input.keys.label_for_new(&self.output, key_type) }
    }
}

/// It is sized from the keys' digests, so the input is read once.
fn build_static(options: &Options, inputs: Inputs<'_>) -> Outcome {
    let output = &options.output;
    let mut keys = StaticFilter::builder_with_hasher(options.hashing.chosen()?.unwrap_or_default());
    let key_type = options.new_key_type()?;
    Config::new(1, options.fp_rate).plan(Kind::Static).about(output.display())?;
    let mut reader = Reader::open(inputs, KeyParser::Labelled(key_type));
    while let Some(batch) = reader.next_batch()? {
        report::warn_all(&batch.warnings);
        keys.extend(&batch.keys);
    }
    report::warn_all(&reader.finish());
    require_a_key(&reader)?;
    let mut filter = keys.build(options.fp_rate).about(output.display())?;
    filter.set_key_label(options.label(key_type))?;
    let _lock = lock::acquire(output)?;
    filter_file::store_static(&filter, output)
}

/// A misspelt field must not put an empty filter in place of a good one.
fn require_a_key(reader: &Reader<'_>) -> Outcome {
    if reader.found_only_faults() {
        return fail("no record gave a key, so nothing was saved");
    }
    Ok(())
}

fn empty_like(path: &Path, options: &Options) -> Outcome<(NativeOrForeign, KeyType)> {
    let keys = &options.input.keys;
    let mut filter = filter_file::load(path, Some(keys))?;
    filter.clear();
    // It has no keys now, so without a label any type suits it.
    let key_type = match filter.key_label() {
        Some(_) => filter_file::key_type_of(&filter, path, keys)?,
        None => keys.for_new(path, filter_file::family_of(&filter))?,
    };
    Ok((filter, key_type))
}

fn new_filter(options: &Options, reader: &mut Reader<'_>) -> Outcome<NativeOrForeign> {
    let name = options.output.display();
    let format = options.foreign_format()?;
    let hasher = if format.is_some() { None } else { options.hashing.chosen()? };
    let make = |capacity| match format {
        Some(format) => {
            let encoding = options.input.keys.foreign_encoding();
            ForeignFilter::new(format, encoding, capacity, options.fp_rate)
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
        // It is no slower for having grown, as a scalable filter is.
        None if options.kind == Kind::Elastic => FIRST_ELASTIC_CAPACITY,
        None => {
            // What no count could cure is refused before the input is read. Guava's sizing fails
            // for a few keys at a loose rate, so that is left for the real count.
            match make(1) {
                Err(Error::InvalidParameter { .. }) | Ok(_) => {}
                Err(error) => return Err(error).about(name),
            }
            count_keys(reader)?.max(1)
        }
    };
    let filter = make(capacity).about(name)?;
    if let NativeOrForeign::Foreign(filter) = &filter {
        warn_if_uneven(filter, capacity, options);
    }
    Ok(filter)
}

fn count_keys(reader: &mut Reader<'_>) -> Outcome<u64> {
    let mut keys = 0;
    while let Some(count) = reader.next_count()? {
        report::warn_all(&count.warnings);
        keys += count.keys;
    }
    Ok(keys)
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
        report::warn(format_args!(
            "{}: at this size Spark's first format will have a rate of {}, not {}; \
             --format spark-v2 meets it",
            options.output.display(),
            rate_text(expected),
            rate_text(options.fp_rate),
        ));
    }
}
