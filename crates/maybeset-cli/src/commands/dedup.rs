use std::path::{Path, PathBuf};

use maybeset::prelude::*;

use super::hashing::HashOptions;
use crate::filter_file::{self, Loaded};
use crate::input::{InputOptions, Inputs};
use crate::numbers;
use crate::report::{self, About, Outcome};

const DEFAULT_RATE: f64 = 1e-6;
const DEFAULT_CAPACITY: u64 = 250_000;

/// Print each line the first time that it appears, in a few bytes of memory per line
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tail -f events.log | maybeset dedup --max-memory 512MiB
  maybeset dedup --state seen.filter today.txt    # only what no earlier run has printed")]
pub struct Options {
    /// The chance of dropping a new line by mistake. A repeat is never printed [default: 1e-6]
    #[arg(long, value_name = "P", value_parser = numbers::rate)]
    fp_rate: Option<f64>,
    /// The distinct lines to make room for at first. It grows past that as needed [default: 250k]
    #[arg(long, value_name = "N", value_parser = numbers::count)]
    capacity: Option<u64>,
    /// Resume from this filter, if it exists, and save to it once all the input has been printed
    #[arg(long, value_name = "FILTER")]
    state: Option<PathBuf>,
    /// Stop growing at this size, such as 512MiB. From then on, more new lines are dropped
    #[arg(long, value_name = "SIZE", value_parser = numbers::size)]
    max_memory: Option<u64>,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    hashing: HashOptions,
}

pub fn run(options: Options) -> Outcome {
    let inputs = Inputs::open(&options.input, true)?;
    let Some(state) = &options.state else {
        options.input.keys.suit(Path::new("dedup"), true)?;
        let mut loaded = Loaded::Native(new_filter(&options)?);
        print_new_lines(&mut loaded, inputs)?;
        let stats = loaded.filter().stats();
        report::overfill_warning("the filter", &stats).into_iter().for_each(report::say);
        return Ok(());
    };
    let _lock = filter_file::lock_for_update(state)?;
    let mut loaded = if state.try_exists().about(state.display())? {
        let mut loaded = Loaded::load(state, Some(&options.input.keys))?;
        adopt_options(&mut loaded, state, &options)?;
        loaded
    } else {
        options.input.keys.suit(state, true)?;
        Loaded::Native(new_filter(&options)?)
    };
    print_new_lines(&mut loaded, inputs)?;
    loaded.save(state)
}

fn new_filter(options: &Options) -> Outcome<AnyFilter> {
    let hasher = options.hashing.hasher()?;
    let config = |capacity| {
        let config = Config::new(capacity, options.fp_rate.unwrap_or(DEFAULT_RATE)).hasher(hasher);
        options.max_memory.map_or(config, |bytes| config.max_memory(bytes))
    };
    // Under a small cap, or a rate near the collision floor, start as large as is possible.
    let halvings = (0..DEFAULT_CAPACITY.ilog2()).map(|times| DEFAULT_CAPACITY >> times);
    let fitting =
        || halvings.into_iter().find(|&capacity| config(capacity).plan(Kind::Scalable).is_ok());
    Ok(config(options.capacity.or_else(fitting).unwrap_or(1)).build(Kind::Scalable)?)
}

/// A cap can be changed. The rate and the hasher cannot, so a request for others is pointed out.
fn adopt_options(loaded: &mut Loaded, state: &Path, options: &Options) -> Outcome {
    if let (Loaded::Native(AnyFilter::Scalable(filter)), Some(bytes)) =
        (&mut *loaded, options.max_memory)
    {
        filter.set_max_memory(Some(bytes));
    }
    let stats = loaded.filter().stats();
    if options.fp_rate.is_some_and(|rate| Some(rate) != stats.target_fp_rate) {
        report::say(format_args!(
            "warning: {} keeps the rate that it was made with",
            state.display()
        ));
    }
    if !options.hashing.is_met_by(stats.hasher)? {
        report::say(format_args!(
            "warning: {} keeps the hasher that it was made with",
            state.display()
        ));
    }
    Ok(())
}

fn print_new_lines(loaded: &mut Loaded, inputs: Inputs<'_>) -> Outcome {
    let (mut new, mut output) = (Vec::new(), Vec::new());
    // An endless stream must be warned as it goes. Stats read the whole filter, so they are taken
    // only when it could have filled up.
    let mut until_check = 0;
    inputs.for_each(|batch| {
        new.resize(batch.keys.len(), false);
        loaded.filter().insert_batch_report(batch.keys, &mut new);
        loaded.check_memory()?;
        report::print_lines(batch.lines.select(&new, true), &mut output)?;

        until_check -= new.iter().filter(|&&new| new).count() as i64;
        if until_check < 0 {
            let stats = loaded.filter().stats();
            let capacity = stats.capacity.unwrap_or(stats.bits / 16) as f64;
            until_check = (capacity - stats.estimated_len).max(capacity / 50.0) as i64;
            if let Some(warning) = report::overfill_warning("the filter", &stats) {
                batch
                    .progress
                    .say(format_args!("{warning}, and rising; new lines are dropped at that rate"));
                until_check = i64::MAX;
            }
        }
        Ok(())
    })
}
