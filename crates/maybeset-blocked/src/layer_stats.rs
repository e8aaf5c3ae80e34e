//! The stats of several blocked layers together: what scalable and window filters share.

#![allow(missing_docs, missing_debug_implementations)]

use maybeset_core::engine::{Shape, Table, Vec, sizing};
use maybeset_core::{Lookup, Stats};

use crate::Blocked;

/// A layer that has not been allocated.
#[derive(Clone, Copy)]
pub struct PlannedLayer {
    pub shape: Shape,
    pub capacity: u64,
}

/// Where new keys will go, in a filter that can add only so many layers. The last one overfills.
pub struct LimitedGrowth {
    /// The keys that the newest layer takes before the next is added.
    pub room_in_newest: u64,
    pub layers_to_come: Vec<PlannedLayer>,
}

/// The layers' stats added up, for a filter that promises `fp_rate` for them all together.
/// `RENEW` is as it was for [`insert_in_newest`](crate::layers::insert_in_newest). With no `growth`,
/// the filter never runs out of room.
pub fn stats<const RENEW: bool, B: AsRef<[u8]> + Send + Sync>(
    layers: &[Table<Blocked, B>],
    fp_rate: f64,
    growth: Option<LimitedGrowth>,
) -> Stats {
    let mut total = layers[0].stats();
    let mut newest = Filling::of(&layers[0], &total, 0.0);
    for table in &layers[1..] {
        let layer = table.stats();
        newest = Filling::of(table, &layer, total.current_fp_rate);
        total.capacity = total.capacity.zip(layer.capacity).map(|(sum, more)| sum + more);
        total.bits += layer.bits;
        total.hashes = layer.hashes;
        total.memory_bytes += layer.memory_bytes;
        total.bits_set += layer.bits_set;
        // Unless keys are renewed, those that older layers wrongly claimed never reached this one.
        let reached = if RENEW { 1.0 } else { (1.0 - total.current_fp_rate).max(0.01) };
        total.estimated_len += layer.estimated_len / reached;
        total.len_is_lower_bound |= layer.len_is_lower_bound;
        total.current_fp_rate += layer.current_fp_rate * (1.0 - total.current_fp_rate);
        total.meets_target &= layer.meets_target;
    }
    let keys = total.estimated_len as u64;
    total.layers = Some(layers.len());
    total.target_fp_rate = Some(fp_rate);
    total.fill_ratio = total.bits_set as f64 / total.bits as f64;
    total.load_factor = total.capacity.map(|capacity| total.estimated_len / capacity as f64);
    total.meets_target = sizing::collision_floor(keys) < fp_rate
        && (total.meets_target || total.current_fp_rate <= fp_rate);
    total.set_room(growth.map(|growth| {
        let most_keys = keys.saturating_add(newest.keys_until(fp_rate, &growth));
        sizing::less_margin(most_keys).saturating_sub(keys)
    }));
    total
}

/// The layer that takes the new keys.
struct Filling {
    shape: Shape,
    keys: u64,
    /// The rate of all the layers before it.
    older_rate: f64,
}

impl Filling {
    fn of<B>(layer: &Table<Blocked, B>, stats: &Stats, older_rate: f64) -> Self {
        Self { shape: layer.shape(), keys: stats.estimated_len as u64, older_rate }
    }

    /// Follows the filter's growth, and counts the new keys until its rate reaches `fp_rate`.
    fn keys_until(mut self, fp_rate: f64, growth: &LimitedGrowth) -> u64 {
        let mut in_full_layers = 0u64;
        let mut until_next_layer = growth.room_in_newest;
        for next in &growth.layers_to_come {
            let when_full = self.keys.saturating_add(until_next_layer);
            let own_rate = sizing::expected_fp_rate::<Blocked>(self.shape, when_full);
            let older_rate = self.older_rate + own_rate * (1.0 - self.older_rate);
            if older_rate > fp_rate {
                break;
            }
            in_full_layers = in_full_layers.saturating_add(until_next_layer);
            until_next_layer = next.capacity;
            self = Self { shape: next.shape, keys: 0, older_rate };
        }
        let rate_left = (fp_rate - self.older_rate) / (1.0 - self.older_rate);
        if rate_left <= 0.0 {
            return in_full_layers;
        }
        let in_last_layer = sizing::most_keys::<Blocked>(self.shape, rate_left, until_next_layer);
        in_full_layers.saturating_add(in_last_layer.saturating_sub(self.keys))
    }
}
