mod report;
#[cfg(feature = "serde")]
mod serialize;

use alloc::string::String;
use core::time::Duration;

use crate::cpu::Kernel;
use crate::key::KeyHasher;

/// A measurement of a filter. `Display` prints it as a report, and `Serialize` writes the fields of
/// `maybeset info --json`. Neither shows a secret.
///
/// The capacity, target rate and load factor are `None` for a filter that was given an explicit
/// shape, or that came from a format that does not record them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stats {
    /// The variant's name, such as `"blocked"`.
    pub variant: &'static str,
    /// The keys it was sized for. For a filter that has grown, what its present arrays hold.
    pub capacity: Option<u64>,
    /// The rate promised up to that capacity.
    pub target_fp_rate: Option<f64>,
    /// Positions in the array: bits, or the counters, slots or cells of a filter that has those.
    pub bits: u64,
    /// Positions set per key; for a scalable filter, in its newest layer. A cuckoo or elastic filter
    /// gives a key one slot, and this is its bits.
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
    /// About how many more new keys the filter takes before its rate passes the target: the number
    /// to alert on. It counts the growth that a cap still allows, and is 0 once the target is lost.
    /// It errs low, by up to a tenth of what the filter can hold, or a quarter if it grows.
    ///
    /// `None` if there is no such number: the filter has no target, grows with no cap (as a cuckoo
    /// filter's overflow does), forgets by count, or is static. For a timed filter, it is the keys
    /// that could all come at this moment.
    pub room: Option<u64>,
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
    /// Scalable, elastic and timed filters: whether it grows to keep its rate.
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
            room: None,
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
    pub fn with_target(mut self, capacity: u64, fp_rate: f64) -> Self {
        self.capacity = Some(capacity);
        self.target_fp_rate = Some(fp_rate);
        self.load_factor = Some(self.estimated_len / capacity as f64);
        self.meets_target = self.current_fp_rate <= fp_rate || self.fill_is_usual_for(capacity);
        self.set_room_up_to(capacity);
        self
    }

    /// Call it once `meets_target` is settled, since a filter that has lost its target has no room.
    #[doc(hidden)]
    pub fn set_room(&mut self, room: Option<u64>) {
        self.room = if self.meets_target { room } else { Some(0) };
    }

    /// For a filter that keeps its rate with up to `most_keys` in all.
    #[doc(hidden)]
    pub fn set_room_up_to(&mut self, most_keys: u64) {
        self.set_room(Some(most_keys.saturating_sub(libm::ceil(self.estimated_len) as u64)));
    }

    /// For a load that is known to be uneven, so that a usual fill is no excuse for the rate. Call it
    /// after [`with_target`](Self::with_target).
    #[doc(hidden)]
    pub fn raise_rate_to(&mut self, fp_rate: f64) {
        self.current_fp_rate = self.current_fp_rate.max(fp_rate.min(1.0));
        let Some(target) = self.target_fp_rate else { return };
        self.meets_target = self.current_fp_rate <= target;
        if self.current_fp_rate > 0.0 {
            // No part fills faster than the keys come, and the rate goes as fill^hashes.
            let growth = libm::pow(target / self.current_fp_rate, 1.0 / f64::from(self.hashes));
            let room = (self.estimated_len * (growth - 1.0)) as u64;
            self.set_room(self.room.map(|if_even| if_even.min(room)));
        }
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
