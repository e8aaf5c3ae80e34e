use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;

use maybeset::Stats;
use maybeset::prelude::*;
use maybeset_frontend::Spelling;

use super::hashing::HashOptions;
use crate::checkpoint::{self, Phase, State, hold};
use crate::filter_file::{self, Loaded};
use crate::input::{InputOptions, Inputs};
use crate::lock::Lock;
use crate::numbers;
use crate::report::{self, About, Outcome};

const DEFAULT_RATE: f64 = 1e-6;
const DEFAULT_CAPACITY: u64 = 250_000;
const DEFAULT_TTL_CAPACITY: u64 = 1_000_000;

/// Print each line the first time that it appears, in a few bytes of memory per line
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  tail -f events.log | maybeset dedup --max-memory 512MiB
  tail -f alerts.log | maybeset dedup --ttl 1h
  maybeset dedup --field text corpus.jsonl.zst
  maybeset dedup --state seen.filter today.txt    # only what no earlier run has printed")]
pub struct Options {
    /// The chance of dropping a new line by mistake. A repeat is never printed [default: 1e-6]
    #[arg(long, value_name = "P", value_parser = numbers::rate)]
    fp_rate: Option<f64>,
    /// The distinct lines to make room for at first. It grows past that as needed [default: 250k]
    #[arg(long, value_name = "N", value_parser = numbers::count)]
    capacity: Option<u64>,
    /// Remember only the last N lines, such as 10M, in a fixed amount of memory. A repeat renews a line
    #[arg(long, value_name = "N", value_parser = numbers::count, conflicts_with_all = ["capacity", "ttl"])]
    window: Option<u64>,
    /// Remember a line for this long after it was last seen, such as 1h. --capacity is then the most
    /// distinct lines in that time [default: 1M]
    #[arg(long, value_name = "TIME", value_parser = numbers::duration)]
    ttl: Option<Duration>,
    /// Resume from this filter, if it exists, and save to it once all the input has been printed
    #[arg(long, value_name = "FILTER")]
    state: Option<PathBuf>,
    /// Also save the state this often, such as 60s, and on SIGTERM or SIGINT
    #[arg(long, value_name = "TIME", value_parser = numbers::duration, requires = "state")]
    checkpoint: Option<Duration>,
    /// Stop growing at this size, such as 512MiB. From then on, more new lines are dropped
    #[arg(long, value_name = "SIZE", value_parser = numbers::size)]
    max_memory: Option<u64>,
    /// Do not record --key-type or -i in the filter, so that older releases can read it
    #[arg(long)]
    no_label: bool,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    hashing: HashOptions,
}

pub fn run(options: Options) -> Outcome {
    let inputs = Inputs::open(&options.input, true)?;
    let lock =
        options.state.as_deref().map_or(Ok(Lock::default()), filter_file::lock_for_update)?;
    let (loaded, spelling) = starting_state(&options)?;
    let state = Mutex::new(State { loaded, lock, phase: Phase::Saved });
    let work = || print_new_lines(&state, inputs, spelling);
    match options.state.as_ref().zip(options.checkpoint) {
        Some((path, interval)) => checkpoint::during(&state, path, interval, work)?,
        None => work()?,
    }
    let loaded = &mut hold(&state).loaded;
    let Some(path) = &options.state else {
        report::overfill_warning("the filter", &loaded.filter().stats())
            .into_iter()
            .for_each(report::say);
        return Ok(());
    };
    checkpoint::sync_output();
    loaded.save(path)
}

fn starting_state(options: &Options) -> Outcome<(Loaded, Spelling)> {
    let (keys, path) = (&options.input.keys, options.state.as_deref());
    if let Some(path) = path
        && path.try_exists().about(path.display())?
    {
        let mut loaded = Loaded::load(path, Some(keys))?;
        let spelling = loaded.spelling(path, keys)?;
        adopt_options(&mut loaded, path, options)?;
        return Ok((loaded, spelling));
    }
    let spelling = keys.for_new(path.unwrap_or(Path::new("dedup")), true)?;
    let mut loaded = Loaded::Native(new_filter(options)?);
    loaded.record(spelling, options.no_label)?;
    Ok((loaded, spelling))
}

fn new_filter(options: &Options) -> Outcome<AnyFilter> {
    let hasher = options.hashing.hasher()?;
    let config = |capacity| {
        let config = Config::new(capacity, options.fp_rate.unwrap_or(DEFAULT_RATE)).hasher(hasher);
        options.max_memory.map_or(config, |bytes| config.max_memory(bytes))
    };
    if let Some(ttl) = options.ttl {
        let config = config(options.capacity.unwrap_or(DEFAULT_TTL_CAPACITY));
        return Ok(WindowFilter::with_config_and_ttl(config, ttl)?.into());
    } else if let Some(lines) = options.window {
        return Ok(config(lines).build(Kind::Window)?);
    }
    // Under a small cap, or a rate near the collision floor, start as large as is possible.
    let halvings = (0..DEFAULT_CAPACITY.ilog2()).map(|times| DEFAULT_CAPACITY >> times);
    let fitting =
        || halvings.into_iter().find(|&capacity| config(capacity).plan(Kind::Scalable).is_ok());
    Ok(config(options.capacity.or_else(fitting).unwrap_or(1)).build(Kind::Scalable)?)
}

/// A scalable filter takes the cap. Returns whether the filter will stay within it.
fn adopt_cap(loaded: &mut Loaded, stats: &Stats, bytes: u64) -> bool {
    let like_it = || {
        Config::new(stats.capacity.unwrap_or(1), stats.target_fp_rate.unwrap_or(DEFAULT_RATE))
            .max_memory(bytes)
    };
    match loaded {
        Loaded::Native(AnyFilter::Scalable(filter)) => {
            filter.set_max_memory(Some(bytes));
            true
        }
        Loaded::Native(AnyFilter::Window(filter)) if let Some(ttl) = filter.ttl() => {
            WindowFilter::with_config_and_ttl(like_it(), ttl).is_ok()
        }
        Loaded::Native(AnyFilter::Cuckoo(_)) => false,
        _ => stats.memory_bytes <= bytes,
    }
}

/// The rate and the hasher cannot be changed, so a request for others is pointed out.
fn adopt_options(loaded: &mut Loaded, state: &Path, options: &Options) -> Outcome {
    let stats = loaded.filter().stats();
    if options.max_memory.is_some_and(|bytes| !adopt_cap(loaded, &stats, bytes)) {
        report::say(format_args!(
            "warning: {} keeps the memory limit that it was made with, which may be over --max-memory",
            state.display()
        ));
    }
    let (ttl, window) = match &*loaded {
        Loaded::Native(AnyFilter::Window(filter)) => {
            (filter.ttl(), stats.capacity.filter(|_| filter.ttl().is_none()))
        }
        _ => (None, None),
    };
    // A shorter memory than was asked for would print repeats, and a longer one would drop lines.
    if options.ttl.is_some_and(|asked| Some(asked) != ttl)
        || options.window.is_some_and(|asked| Some(asked) != window)
    {
        return report::fail(format_args!(
            "{}: it was not made with this --window or --ttl; leave the option out, or start a new state",
            state.display()
        ));
    }
    if options.fp_rate.is_some_and(|rate| Some(rate) != stats.target_fp_rate) {
        report::say(format_args!(
            "warning: {} keeps the rate that it was made with",
            state.display()
        ));
    }
    // A filter that records no rate has this one when it is half full.
    let rate = stats.target_fp_rate.unwrap_or(0.5f64.powi(stats.hashes as i32));
    if options.fp_rate.is_none() && rate > DEFAULT_RATE {
        report::say(format_args!(
            "warning: {} drops new lines at a rate of up to {}, where dedup's default is 1e-6",
            state.display(),
            report::rate(rate)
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

fn print_new_lines(state: &Mutex<State>, inputs: Inputs<'_>, spelling: Spelling) -> Outcome {
    let (mut new, mut output) = (Vec::new(), Vec::new());
    // An endless stream must be warned as it goes. Stats read the whole filter, so they are taken
    // only when it could have filled up.
    let mut until_check = 0;
    inputs.for_each(spelling, |batch| {
        let State { loaded, phase, .. } = &mut *hold(state);
        *phase = Phase::Ahead;
        loaded.tick();
        new.resize(batch.keys.len(), false);
        loaded.filter().insert_batch_report(batch.keys, &mut new);
        loaded.check_memory()?;
        until_check -= new.iter().filter(|&&new| new).count() as i64;
        batch.spread(&mut new, true);
        batch.print(&new, true, &mut output)?;
        *phase = Phase::Printed;

        if until_check < 0 {
            let stats = loaded.filter().stats();
            let capacity = stats.capacity.unwrap_or(stats.bits / 16) as f64;
            let often = if stats.variant == Kind::Window.name() { 4.0 } else { 50.0 };
            until_check = (capacity - stats.estimated_len).max(capacity / often) as i64;
            let warning = report::overfill_warning("the filter", &stats);
            if let Some(warning) =
                warning.filter(|_| !stats.meets_target || stats.capacity.is_none())
            {
                batch
                    .progress
                    .say(format_args!("{warning}, and rising; new lines are dropped at that rate"));
                until_check = i64::MAX;
            }
        }
        Ok(())
    })
}
