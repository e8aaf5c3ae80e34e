//! The filter that a run starts with: a new one, or the stored state.

use std::path::Path;

use maybeset::Stats;
use maybeset::prelude::*;
use maybeset_frontend::{KeyType, NativeOrForeign, Timekeeper, rate_text};

use super::Options;
use crate::filter_file;
use crate::input::Family;
use crate::report::{self, About, Outcome};

const DEFAULT_RATE: f64 = 1e-6;
const DEFAULT_CAPACITY: u64 = 250_000;

pub fn starting_filter(options: &Options) -> Outcome<(NativeOrForeign, KeyType)> {
    let keys = &options.input.keys;
    let path = options.state.as_deref();
    if let Some(path) = path
        && path.try_exists().about(path.display())?
    {
        let mut filter = filter_file::load(path, Some(keys))?;
        let key_type = filter_file::key_type_of(&filter, path, keys)?;
        adopt_options(&mut filter, path, options)?;
        return Ok((filter, key_type));
    }
    let key_type = keys.for_new(path.unwrap_or(Path::new("dedup")), Family::Native)?;
    let mut filter = new_filter(options)?;
    if let Some(path) = path.filter(|_| !options.no_label) {
        filter.set_key_label(keys.label_for_new(path, key_type))?;
    }
    Ok((NativeOrForeign::Native(filter), key_type))
}

pub fn is_elastic(filter: &NativeOrForeign) -> bool {
    matches!(filter.native(), Some(AnyFilter::Elastic(_)))
}

fn new_filter(options: &Options) -> Outcome<AnyFilter> {
    let hasher = options.hashing.chosen()?.unwrap_or_default();
    let config = |capacity| {
        let config = Config::new(capacity, options.fp_rate.unwrap_or(DEFAULT_RATE)).hasher(hasher);
        options.max_memory.map_or(config, |bytes| config.max_memory(bytes))
    };
    if let Some(lines) = options.window {
        return Ok(config(lines).build(Kind::Window)?);
    }
    let growing = |capacity| match options.ttl {
        Some(ttl) => WindowFilter::growing_with_config(config(capacity), ttl).map(AnyFilter::from),
        None => config(capacity).build(kind_that_grows(options, capacity)),
    };
    if let Some(capacity) = options.capacity {
        return Ok(growing(capacity)?);
    }
    // Under a small cap, or a rate near the collision floor, start as large as is possible.
    let mut capacity = DEFAULT_CAPACITY;
    loop {
        match growing(capacity) {
            Err(_) if capacity > 1 => capacity /= 2,
            outcome => return Ok(outcome?),
        }
    }
}

/// Elastic is the faster. But programs load a state as scalable, whose rate also rises more gently
/// past a cap.
fn kind_that_grows(options: &Options, capacity: u64) -> Kind {
    let may_be_elastic = options.state.is_none() && options.max_memory.is_none();
    match may_be_elastic && elastic_is_no_larger(capacity, options.fp_rate.unwrap_or(DEFAULT_RATE))
    {
        true => Kind::Elastic,
        false => Kind::Scalable,
    }
}

/// Elastic's memory goes by the width of its slots, and scalable's rises as the rate falls. These
/// are the rates at which their means over a growth are level.
fn elastic_is_no_larger(capacity: u64, rate: f64) -> bool {
    let slot_bits = Config::new(capacity, rate).plan(Kind::Elastic).map(|plan| plan.hashes);
    match slot_bits {
        Ok(21) => rate <= 2.5e-4,
        Ok(32) => rate <= 1e-6,
        _ => false,
    }
}

/// Only the cap and the clock can be changed, so a request for anything else is pointed out.
fn adopt_options(filter: &mut NativeOrForeign, state: &Path, options: &Options) -> Outcome {
    refuse_other_memory(filter, state, options)?;
    if options.reset_clock {
        reset_clock(filter).about(state.display())?;
    }
    let stats = filter.stats();
    if let Some(bytes) = options.max_memory {
        adopt_cap(filter, &stats, state, bytes);
    }
    warn_of_kept_settings(filter, &stats, state, options)
}

fn refuse_other_memory(filter: &NativeOrForeign, state: &Path, options: &Options) -> Outcome {
    // A shorter memory than was asked for would print repeats, and a longer one would drop lines.
    if options.ttl.is_some_and(|asked| Some(asked) != filter.ttl())
        || options.window.is_some_and(|asked| Some(asked) != filter.window())
    {
        return report::fail(format_args!(
            "{}: it was not made with this --window or --ttl, but {}; leave the option out, or \
             start a new state",
            state.display(),
            how_it_forgets(filter)
        ));
    }
    Ok(())
}

fn reset_clock(filter: &mut NativeOrForeign) -> Result<(), &'static str> {
    match filter.native_mut() {
        Some(AnyFilter::Window(filter)) if filter.ttl().is_some() => {
            Timekeeper::default().reset_clock(filter);
            Ok(())
        }
        _ => Err("it has no clock; --reset-clock is for a state that was made with --ttl"),
    }
}

/// `stats` are from before the cap.
fn adopt_cap(filter: &mut NativeOrForeign, stats: &Stats, state: &Path, bytes: u64) {
    let name = state.display();
    let stays_within = match filter.native_mut() {
        Some(filter) => filter.limit_memory(bytes).is_ok(),
        None => stats.memory_bytes <= bytes,
    };
    let had_no_cap = stats.room.is_none();
    if !stays_within {
        report::warn(format_args!("{name} cannot take this --max-memory, and may use more"));
    } else if had_no_cap && is_elastic(filter) {
        report::warn(format_args!(
            "{name} is elastic, and will keep this --max-memory: once that is reached its rate \
             rises steeply, and it cannot recover. A state that dedup starts bears a cap better"
        ));
    }
}

fn warn_of_kept_settings(
    filter: &NativeOrForeign,
    stats: &Stats,
    state: &Path,
    options: &Options,
) -> Outcome {
    let keeps = |setting: &str, detail: &str| {
        let name = state.display();
        report::warn(format_args!("{name} keeps the {setting} that it was made with{detail}"));
    };
    if options.capacity.is_some_and(|asked| Some(asked) != filter.first_capacity()) {
        keeps("capacity", "; --capacity is only for a new state");
    }
    if options.fp_rate.is_some_and(|rate| Some(rate) != stats.target_fp_rate) {
        keeps("rate", "");
    }
    // A filter that records no rate has this one when it is half full.
    let rate = stats.target_fp_rate.unwrap_or(0.5f64.powi(stats.hashes as i32));
    if options.fp_rate.is_none() && rate > DEFAULT_RATE {
        report::warn(format_args!(
            "{} drops new lines at a rate of up to {}, where dedup's default is 1e-6",
            state.display(),
            rate_text(rate)
        ));
    }
    if !options.hashing.is_met_by(stats.hasher)? {
        keeps("hasher", "");
    }
    Ok(())
}

fn how_it_forgets(filter: &NativeOrForeign) -> String {
    match (filter.ttl(), filter.window()) {
        (Some(ttl), _) => format!("with --ttl {}s", ttl.as_secs_f64()),
        (_, Some(lines)) => format!("with --window {lines}"),
        _ => "to forget nothing".into(),
    }
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::*;
    use crate::Command;

    fn kind(flags: &str) -> Kind {
        let words = ["maybeset", "dedup"].into_iter().chain(flags.split_whitespace());
        let Command::Dedup(options) = Command::parse_from(words) else { unreachable!() };
        new_filter(&options).ok().unwrap().kind()
    }

    #[test]
    fn a_plain_run_is_elastic_at_the_rates_where_that_is_no_larger() {
        for flags in ["", "--capacity 10", "--fp-rate 1e-7", "--keyed"] {
            assert_eq!(kind(flags), Kind::Elastic, "{flags}");
        }
        for flags in ["--state s", "--max-memory 1GB", "--fp-rate 1e-5", "--fp-rate 1e-9"] {
            assert_eq!(kind(flags), Kind::Scalable, "{flags}");
        }
        for flags in ["--ttl 1h", "--window 10"] {
            assert_eq!(kind(flags), Kind::Window, "{flags}");
        }
    }
}
