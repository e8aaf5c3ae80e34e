use std::path::PathBuf;

use maybeset::Merge;

use crate::filter_file;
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

pub fn run(options: Options) -> Outcome {
    if let Some(other) = &options.overlap {
        let overlap = filter_file::load(&options.filter, None)?
            .estimated_overlap(&filter_file::load(other, None)?)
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
        "len_is_lower_bound": stats.len_is_lower_bound,
        "load_factor": stats.load_factor,
        "current_fp_rate": stats.current_fp_rate,
        "meets_target": stats.target_fp_rate.map(|_| stats.meets_target),
        "layers": stats.layers,
        "counter_bits": stats.counter_bits,
        "overflow_keys": stats.overflow_keys,
        "stuck_counters": stats.stuck_counters,
        "ttl": stats.ttl.map(|ttl| ttl.as_secs_f64()),
        "time": stats.now.map(|now| now.as_secs_f64()),
        "grows": stats.grows,
    });
    report::print(report::json(&json))
}
