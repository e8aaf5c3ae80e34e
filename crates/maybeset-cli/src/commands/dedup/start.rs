//! The filter that a run starts with: a new one, or the stored state.

use std::path::Path;

use maybeset::prelude::*;
use maybeset_frontend::{KeyType, NativeOrForeign};

use super::Options;
use crate::filter_file;
use crate::report::{self, About, Outcome};

const DEFAULT_RATE: f64 = 1e-6;
const DEFAULT_CAPACITY: u64 = 250_000;

pub fn starting_filter(options: &Options) -> Outcome<(NativeOrForeign, KeyType)> {
    let (keys, path) = (&options.input.keys, options.state.as_deref());
    if let Some(path) = path
        && path.try_exists().about(path.display())?
    {
        let mut filter = filter_file::load(path, Some(keys))?;
        let spelling = filter_file::spelling_of(&filter, path, keys)?;
        adopt_options(&mut filter, path, options)?;
        return Ok((filter, spelling));
    }
    let spelling = keys.for_new(path.unwrap_or(Path::new("dedup")), true)?;
    let mut filter = NativeOrForeign::Native(new_filter(options)?);
    filter_file::record(&mut filter, spelling, options.no_label)?;
    Ok((filter, spelling))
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

/// Only the cap can be changed, so a request for anything else is pointed out.
fn adopt_options(filter: &mut NativeOrForeign, state: &Path, options: &Options) -> Outcome {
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
    let keeps = |setting: &str, detail: &str| {
        let name = state.display();
        report::say(format_args!(
            "warning: {name} keeps the {setting} that it was made with{detail}"
        ));
    };
    let stats = filter.stats();
    if let Some(bytes) = options.max_memory {
        let stays_within = match filter.native_mut() {
            Some(filter) => filter.limit_memory(bytes).is_ok(),
            None => stats.memory_bytes <= bytes,
        };
        if !stays_within {
            report::say(format_args!(
                "warning: {} cannot take this --max-memory, and may use more",
                state.display()
            ));
        }
    }
    if options.capacity.is_some_and(|asked| Some(asked) != filter.first_capacity()) {
        keeps("capacity", "; --capacity is only for a new state");
    }
    if options.fp_rate.is_some_and(|rate| Some(rate) != stats.target_fp_rate) {
        keeps("rate", "");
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
