use std::path::PathBuf;

use maybeset::{Error, Merge};

use crate::filter_file::{self, Loaded, OnPair};
use crate::report::{self, About, Outcome};

/// Verify a filter, and print its parameters and how full it is
#[derive(clap::Args)]
#[command(after_help = "Example:\n  maybeset info --json seen.filter | jq .current_fp_rate")]
pub struct Options {
    /// Print a JSON object
    #[arg(long)]
    json: bool,
    /// Print only an estimate of the keys that it shares with this one, which it must merge with
    #[arg(long, value_name = "OTHER")]
    overlap: Option<PathBuf>,
    /// The filter: ours, Parquet's, Guava's or Spark's; a whole Parquet file; or `-`
    filter: PathBuf,
}

struct Overlap;

impl OnPair for Overlap {
    type Output = f64;

    fn run<F: Merge>(self, ours: &mut F, theirs: &F) -> Result<f64, Error> {
        ours.estimated_overlap(theirs)
    }
}

pub fn run(options: Options) -> Outcome {
    if let Some(other) = &options.overlap {
        let overlap = Loaded::load(&options.filter, None)?
            .with_its_like(Loaded::load(other, None)?, Overlap)
            .about(format_args!("{} and {}", options.filter.display(), other.display()))?;
        return report::print(format!("{overlap:.0}\n"));
    }
    #[cfg(feature = "parquet")]
    if filter_file::is_parquet_file(&options.filter) {
        return crate::parquet::info(&options.filter, options.json);
    }
    let stats =
        filter_file::with_view(&options.filter, None, true, |filter, _| Ok(filter.stats()))?;
    if !options.json {
        return report::print(format!("{stats}\n"));
    }
    let json = serde_json::json!({
        "variant": stats.variant,
        "hasher": stats.hasher.map(|hasher| hasher.to_string()),
        "key_label": stats.key_label,
        "capacity": stats.capacity,
        "target_fp_rate": stats.target_fp_rate,
        "bits": stats.bits,
        "hashes": stats.hashes,
        "memory_bytes": stats.memory_bytes,
        "bits_set": stats.bits_set,
        "fill_ratio": stats.fill_ratio,
        "estimated_len": stats.estimated_len,
        "load_factor": stats.load_factor,
        "current_fp_rate": stats.current_fp_rate,
        "meets_target": stats.target_fp_rate.map(|_| stats.meets_target),
        "layers": stats.layers,
        "counter_bits": stats.counter_bits,
        "overflow_keys": stats.overflow_keys,
        "stuck_counters": stats.stuck_counters,
    });
    report::print(report::json(&json))
}
