use alloc::string::String;
use core::fmt;
use core::time::Duration;

use crate::cpu::Kernel;
use crate::key::KeyHasher;

/// A measurement of a filter. `Display` prints it as a report.
///
/// The capacity, target rate and load factor are `None` for a filter that was given an explicit
/// shape, or that came from a format that does not record them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stats {
    /// The variant's name, such as `"blocked"`.
    pub variant: &'static str,
    /// The keys it was sized for; for a filter that grows, in the layers that it has now.
    pub capacity: Option<u64>,
    /// The rate promised up to that capacity.
    pub target_fp_rate: Option<f64>,
    /// Positions in the array: bits, or the counters, slots or cells of a filter that has those.
    pub bits: u64,
    /// Positions set per key; for a scalable filter, in its newest layer.
    pub hashes: u32,
    /// The size of the arrays.
    pub memory_bytes: u64,
    /// Positions that are not zero.
    pub bits_set: u64,
    /// `bits_set / bits`.
    pub fill_ratio: f64,
    /// Distinct keys, estimated from the fill. After an intersection it is only an upper bound. A
    /// window filter counts a key again for each quarter of the window in which it was renewed.
    pub estimated_len: f64,
    /// Whether an array has every bit set, so that there may be far more keys than `estimated_len`.
    pub len_is_lower_bound: bool,
    /// `estimated_len / capacity`.
    pub load_factor: Option<f64>,
    /// The chance that an absent key tests present now, from the actual fill.
    ///
    /// Keys that were chosen by the filter's own hash, as when they are sent to shards by it, crowd
    /// into one part of the array. This is then an estimate for strangers that are chosen alike.
    pub current_fp_rate: f64,
    /// `false` once the rate is over the target by more than chance explains. (At exactly its
    /// capacity, a filter's own rate falls a little to either side of the target.)
    pub meets_target: bool,
    /// The hasher, unless a foreign format dictates the hash.
    pub hasher: Option<KeyHasher>,
    /// The [key label](crate::Lookup::key_label). `Display` shows it escaped.
    pub key_label: Option<String>,
    /// The vector instructions in use, if the filter chooses any.
    pub kernel: Option<Kernel>,
    /// Scalable and window filters: the number of layers.
    pub layers: Option<usize>,
    /// Counting filters: the width of a counter.
    pub counter_bits: Option<u8>,
    /// Counting filters: counters that reached their limit, and so will never be decremented.
    /// Cuckoo filters: buckets that match every key, for lack of memory.
    pub stuck_counters: Option<u64>,
    /// Cuckoo filters: distinct keys that found no slot, and take far more memory for it.
    pub overflow_keys: Option<u64>,
    /// Timed filters: how long a key lasts.
    pub ttl: Option<Duration>,
    /// Timed filters: the latest time that the filter was given.
    pub now: Option<Duration>,
    /// Timed filters: whether it grows to keep its rate.
    pub grows: Option<bool>,
    #[doc(hidden)]
    pub positions: Positions,
}

/// What `bits`, `hashes` and `bits_set` count, so that the report can label them truly.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub enum Positions {
    Bits,
    Counters,
    Slots,
    Cells,
}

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

impl Stats {
    /// The stats of an array of `bits` with `hashes` independent positions per key, for
    /// implementing a filter of your own. Assign to any field that your layout makes different.
    pub fn from_fill(variant: &'static str, bits: u64, hashes: u32, bits_set: u64) -> Self {
        let (size, set, per_key) = (bits as f64, bits_set as f64, f64::from(hashes));
        // Half a bit short of full keeps the estimate finite.
        let fill_for_estimate = set.min(size - 0.5) / size;
        Self {
            variant,
            capacity: None,
            target_fp_rate: None,
            bits,
            hashes,
            memory_bytes: bits.div_ceil(64) * 8,
            bits_set,
            fill_ratio: set / size,
            estimated_len: size / per_key * libm::fabs(libm::log1p(-fill_for_estimate)),
            len_is_lower_bound: bits_set == bits,
            load_factor: None,
            current_fp_rate: libm::pow(set / size, per_key),
            meets_target: true,
            hasher: None,
            key_label: None,
            kernel: None,
            layers: None,
            counter_bits: None,
            stuck_counters: None,
            overflow_keys: None,
            ttl: None,
            now: None,
            grows: None,
            positions: Positions::Bits,
        }
    }

    /// For a filter that counts its keys, and so need not estimate them.
    #[doc(hidden)]
    pub fn set_exact_len(&mut self, keys: u64) {
        self.estimated_len = keys as f64;
        self.len_is_lower_bound = false;
    }

    /// Records what the filter was sized for, and judges the current fill against it.
    #[must_use]
    pub fn with_target(self, capacity: u64, fp_rate: f64) -> Self {
        Self {
            capacity: Some(capacity),
            target_fp_rate: Some(fp_rate),
            load_factor: Some(self.estimated_len / capacity as f64),
            meets_target: self.current_fp_rate <= fp_rate || self.fill_is_usual_for(capacity),
            ..self
        }
    }

    /// For a load that is known to be uneven, so that a usual fill is no excuse for the rate. Call it
    /// after [`with_target`](Self::with_target).
    #[doc(hidden)]
    pub fn raise_rate_to(&mut self, fp_rate: f64) {
        self.current_fp_rate = self.current_fp_rate.max(fp_rate.min(1.0));
        self.meets_target = self.target_fp_rate.is_none_or(|target| self.current_fp_rate <= target);
    }

    /// Whether the fill is within four standard deviations of what `keys` keys would leave.
    fn fill_is_usual_for(&self, keys: u64) -> bool {
        let size = self.bits as f64;
        let load = keys as f64 * f64::from(self.hashes) / size;
        let empty = libm::exp(-load);
        let variance = (size * empty * (1.0 - (1.0 + load) * empty)).max(0.0);
        let most = size * (1.0 - empty) + 4.0 * libm::sqrt(variance);
        self.bits_set < self.bits && self.bits_set as f64 <= most
    }
}

/// The keys in both of two filters, by inclusion and exclusion.
pub fn overlap(ours: &Stats, theirs: &Stats, union: &Stats) -> f64 {
    (ours.estimated_len + theirs.estimated_len - union.estimated_len).max(0.0)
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
        row(f, "current rate", Some(Rate(self.current_fp_rate)))?;
        row(f, "meets target", self.target_fp_rate.map(|_| yes_or_no(self.meets_target)))?;
        row(f, "kernel", self.kernel)
    }
}
