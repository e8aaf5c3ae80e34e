use indicatif::HumanBytes;
use maybeset::{Config, Kind, Plan};
use maybeset_frontend::rate_text;

use super::kinds;
use crate::numbers;
use crate::report::{self, Outcome};

/// Compare the variants' sizes, without building any
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  maybeset plan --capacity 1G --fp-rate 0.1%
  maybeset plan --capacity 100M --memory 512MiB")]
pub struct Options {
    /// The distinct keys to size for, such as 10M
    #[arg(long, value_name = "N", value_parser = numbers::count)]
    capacity: u64,
    /// The chance that an absent key tests present
    #[arg(long, value_name = "P", default_value = "0.01", value_parser = numbers::rate)]
    fp_rate: f64,
    /// Find the lowest rate that fits this size instead
    #[arg(long, value_name = "SIZE", value_parser = numbers::size, conflicts_with = "fp_rate")]
    memory: Option<u64>,
    /// Print a JSON array
    #[arg(long)]
    json: bool,
}

pub fn run(options: Options) -> Outcome {
    let config = match options.memory {
        Some(bytes) => Config::with_budget(options.capacity, bytes),
        None => Config::new(options.capacity, options.fp_rate),
    };
    // What a classic filter cannot do is an error. Any other is left out, with the reason.
    config.plan(Kind::Classic)?;
    let mut plans = Vec::new();
    for kind in kinds::all() {
        match config.plan(kind) {
            Ok(plan) => {
                plans.push((kind, plan, plan.memory_bytes as f64 * 8.0 / options.capacity as f64))
            }
            Err(error) => report::say(format_args!("{kind}: {error}")),
        }
    }
    report::print(if options.json { json(&plans) } else { table(&plans) })
}

fn table(plans: &[(Kind, Plan, f64)]) -> String {
    let rows = plans.iter().map(|(kind, plan, per_key)| {
        let memory = HumanBytes(plan.memory_bytes).to_string();
        let rate = plan.target_fp_rate.map(rate_text).unwrap_or_default();
        let layout = layout(*kind, plan);
        let purpose = kinds::purpose(*kind);
        format!("{kind:<11} {memory:>11} {per_key:>9.2} {layout:>13} {rate:>9}  {purpose}\n")
    });
    format!(
        "variant          memory  bits/key        layout      rate  use\n{}",
        rows.collect::<String>()
    )
}

/// What [`Plan::hashes`] counts in this variant.
fn layout(kind: Kind, plan: &Plan) -> String {
    match kind {
        Kind::Elastic | Kind::Cuckoo => format!("{}-bit slots", plan.hashes),
        Kind::Static => format!("{} cells", plan.hashes),
        _ => format!("{} hashes", plan.hashes),
    }
}

fn json(plans: &[(Kind, Plan, f64)]) -> String {
    let rows = plans.iter().map(|(kind, plan, per_key)| {
        serde_json::json!({
            "variant": kind.name(),
            "memory_bytes": plan.memory_bytes,
            "bits_per_key": per_key,
            "bits": plan.bits,
            "hashes": plan.hashes,
            "target_fp_rate": plan.target_fp_rate,
        })
    });
    format!("{:#}\n", rows.collect::<serde_json::Value>())
}
