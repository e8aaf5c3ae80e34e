//! A filter's stats, as a Python object.

use pyo3::prelude::*;

/// A measurement of a filter. `str` gives a report.
#[pyclass(frozen, eq, module = "maybeset")]
#[derive(PartialEq)]
pub struct Stats(pub maybeset::Stats);

impl Stats {
    pub fn summary(&self) -> String {
        let stats = &self.0;
        let capacity = stats.capacity.map_or(String::new(), |capacity| format!(" of {capacity}"));
        let label = stats
            .key_label
            .as_ref()
            .map_or(String::new(), |label| format!(", key_label={label:?}"));
        format!(
            "{}: about {:.0}{capacity} keys, rate {:.2e}, {} bytes{label}",
            stats.variant, stats.estimated_len, stats.current_fp_rate, stats.memory_bytes
        )
    }
}

macro_rules! fields {
    ($($(#[$doc:meta])* $name:ident: $type:ty,)+) => {
        #[pymethods]
        impl Stats {
            $($(#[$doc])* #[getter] fn $name(&self) -> $type { self.0.$name.clone() })+

            /// The hash function and its seed, but never its secret.
            #[getter]
            fn hasher(&self) -> Option<String> {
                self.0.hasher.map(|hasher| hasher.to_string())
            }

            /// The seconds that a key lasts in a timed filter.
            #[getter]
            fn ttl(&self) -> Option<f64> {
                self.0.ttl.map(|ttl| ttl.as_secs_f64())
            }

            /// A timed filter's time, in seconds since 1970.
            #[getter]
            fn time(&self) -> Option<f64> {
                self.0.now.map(|now| now.as_secs_f64())
            }

            fn __str__(&self) -> String {
                self.0.to_string()
            }

            fn __repr__(&self) -> String {
                format!("<Stats {}>", self.summary())
            }
        }
    };
}

fields! {
    /// The variant's name.
    variant: &'static str,
    /// The keys that it was sized for.
    capacity: Option<u64>,
    /// The rate promised up to that capacity.
    target_fp_rate: Option<f64>,
    /// Positions in the array.
    bits: u64,
    /// Positions per key.
    hashes: u32,
    /// The size of the arrays.
    memory_bytes: u64,
    /// Positions that are in use.
    bits_set: u64,
    /// bits_set / bits.
    fill_ratio: f64,
    /// An estimate of the distinct keys.
    estimated_len: f64,
    /// Whether it is so full that there may be far more keys than that.
    len_is_lower_bound: bool,
    /// estimated_len / capacity.
    load_factor: Option<f64>,
    /// The chance that an absent key tests present now.
    current_fp_rate: f64,
    /// False once the rate is over the target by more than chance explains.
    meets_target: bool,
    /// About how many more new keys it takes before its rate passes the target: the number to alert
    /// on. It errs low, and is None if the filter has no target or never runs out.
    room: Option<u64>,
    /// The layers of a scalable or window filter.
    layers: Option<usize>,
    /// The width of a counting filter's counters.
    counter_bits: Option<u8>,
    /// Counters or buckets that can no longer forget.
    stuck_counters: Option<u64>,
    /// The keys that found no slot in a cuckoo filter.
    overflow_keys: Option<u64>,
    /// Whether a scalable, elastic or timed filter grows to keep its rate.
    grows: Option<bool>,
    /// How the keys were spelled.
    key_label: Option<String>,
}
