//! The stats as text for people.

use core::fmt;
use core::time::Duration;

use super::{Positions, Stats};

impl Positions {
    fn labels(self) -> [&'static str; 3] {
        match self {
            Self::Bits => ["bits", "hashes", "bits set"],
            Self::Counters => ["counters", "hashes", "counters used"],
            Self::Slots => ["slots", "bits per slot", "slots used"],
            Self::Cells => ["cells", "cells per key", "keys"],
        }
    }
}

/// A percentage, or scientific notation where that would be a row of zeros.
struct Rate(f64);

impl fmt::Display for Rate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0 == 0.0 || self.0 >= 1e-4 {
            write!(f, "{:.4}%", self.0 * 100.0)
        } else {
            write!(f, "{:.2e}", self.0)
        }
    }
}

struct Seconds(Duration);

impl fmt::Display for Seconds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.subsec_nanos() {
            0 => write!(f, "{} s", self.0.as_secs()),
            _ => write!(f, "{:.3} s", self.0.as_secs_f64()),
        }
    }
}

fn yes_or_no(answer: bool) -> &'static str {
    if answer { "yes" } else { "no" }
}

fn row(f: &mut fmt::Formatter<'_>, label: &str, value: Option<impl fmt::Display>) -> fmt::Result {
    value.map_or(Ok(()), |value| write!(f, "\n{label:<16}{value}"))
}

impl fmt::Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:<16}{}", "variant", self.variant)?;
        row(f, "hasher", self.hasher)?;
        row(f, "key label", self.key_label.as_deref().map(str::escape_debug))?;
        row(f, "capacity", self.capacity)?;
        row(f, "target rate", self.target_fp_rate.map(Rate))?;
        row(f, "ttl", self.ttl.map(Seconds))?;
        row(f, "time", self.now.map(Seconds))?;
        row(f, "grows", self.grows.map(yes_or_no))?;
        row(f, "layers", self.layers)?;
        let [bits, hashes, bits_set] = self.positions.labels();
        row(f, bits, Some(self.bits))?;
        row(f, "counter bits", self.counter_bits)?;
        row(f, hashes, Some(self.hashes))?;
        row(f, "memory", Some(format_args!("{} bytes", self.memory_bytes)))?;
        row(f, bits_set, Some(self.bits_set))?;
        row(f, "fill ratio", Some(format_args!("{:.2}%", self.fill_ratio * 100.0)))?;
        let stuck =
            if self.positions == Positions::Slots { "stuck buckets" } else { "stuck counters" };
        row(f, stuck, self.stuck_counters)?;
        row(f, "overflow keys", self.overflow_keys)?;
        let bound = if self.len_is_lower_bound { " or more" } else { "" };
        row(f, "estimated keys", Some(format_args!("{:.0}{bound}", self.estimated_len)))?;
        if let Some(load) = self.load_factor {
            row(f, "load factor", Some(format_args!("{load:.2}")))?;
        }
        row(f, "room", self.room)?;
        row(f, "current rate", Some(Rate(self.current_fp_rate)))?;
        row(f, "meets target", self.target_fp_rate.map(|_| yes_or_no(self.meets_target)))?;
        row(f, "kernel", self.kernel)
    }
}
