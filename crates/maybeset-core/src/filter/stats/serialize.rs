//! The stats as data for programs. The names are those of `maybeset info --json`, so they never change.

use alloc::string::{String, ToString};

use serde::{Serialize, Serializer};

use super::Stats;

#[derive(Serialize)]
#[serde(rename = "Stats")]
struct Fields<'a> {
    variant: &'a str,
    /// As it is displayed, which leaves out a secret.
    hasher: Option<String>,
    key_label: Option<&'a str>,
    capacity: Option<u64>,
    target_fp_rate: Option<f64>,
    bits: u64,
    hashes: u32,
    memory_bytes: u64,
    bits_set: u64,
    fill_ratio: f64,
    estimated_len: f64,
    len_is_lower_bound: bool,
    load_factor: Option<f64>,
    room: Option<u64>,
    current_fp_rate: f64,
    meets_target: Option<bool>,
    layers: Option<usize>,
    counter_bits: Option<u8>,
    overflow_keys: Option<u64>,
    stuck_counters: Option<u64>,
    ttl: Option<f64>,
    time: Option<f64>,
    grows: Option<bool>,
}

/// `ttl` and `time` are in seconds, and `meets_target` is null for a filter with no target.
impl Serialize for Stats {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let fields = Fields {
            variant: self.variant,
            hasher: self.hasher.map(|hasher| hasher.to_string()),
            key_label: self.key_label.as_deref(),
            capacity: self.capacity,
            target_fp_rate: self.target_fp_rate,
            bits: self.bits,
            hashes: self.hashes,
            memory_bytes: self.memory_bytes,
            bits_set: self.bits_set,
            fill_ratio: self.fill_ratio,
            estimated_len: self.estimated_len,
            len_is_lower_bound: self.len_is_lower_bound,
            load_factor: self.load_factor,
            room: self.room,
            current_fp_rate: self.current_fp_rate,
            meets_target: self.target_fp_rate.map(|_| self.meets_target),
            layers: self.layers,
            counter_bits: self.counter_bits,
            overflow_keys: self.overflow_keys,
            stuck_counters: self.stuck_counters,
            ttl: self.ttl.map(|ttl| ttl.as_secs_f64()),
            time: self.now.map(|now| now.as_secs_f64()),
            grows: self.grows,
        };
        fields.serialize(serializer)
    }
}
