//! Choosing the next layer of a quarter, for an insert or to foresee the room that is left.

use alloc::vec::Vec;

use maybeset_blocked::Blocked;
use maybeset_blocked::layer_stats::{LimitedGrowth, PlannedLayer};
use maybeset_core::engine::format::MAX_ARRAYS;
use maybeset_core::engine::{Table, Target};

use super::Growing;
use super::sizing::{allowance, first_capacity, fit, layer_rate, next_capacity};

/// What the layers take so far. The `own` ones are those of the quarter that is filling.
#[derive(Default)]
pub struct Usage {
    all_layers: usize,
    earlier_bytes: u64,
    own_layers: usize,
    own_bytes: u64,
    own_capacity: u64,
    newest_own_bytes: u64,
}

impl Usage {
    /// The quarter that is filling has the layers from `start` on.
    pub fn of<B>(layers: &[Table<Blocked, B>], start: usize) -> Self {
        let (earlier, own) = layers.split_at(start);
        let earlier_bytes = earlier.iter().map(|layer| layer.shape().bytes()).sum();
        let mut usage = Self { all_layers: earlier.len(), earlier_bytes, ..Self::default() };
        for layer in own {
            let capacity = layer.target().map_or(0, |target| target.capacity);
            usage.add(PlannedLayer { shape: layer.shape(), capacity });
        }
        usage
    }

    fn add(&mut self, layer: PlannedLayer) {
        self.all_layers += 1;
        self.own_layers += 1;
        self.own_bytes += layer.shape.bytes();
        self.own_capacity += layer.capacity;
        self.newest_own_bytes = layer.shape.bytes();
    }
}

impl Growing {
    /// The next layer, if the cap leaves room for one that is worth having.
    pub(super) fn next_layer(&self, usage: &Usage) -> Option<PlannedLayer> {
        let left = allowance(self.max_memory, usage.earlier_bytes).saturating_sub(usage.own_bytes);
        // A small last layer would soon match everything. Overfilling a large one does less harm.
        if left < usage.newest_own_bytes / 2 || usage.all_layers == MAX_ARRAYS {
            return None;
        }
        let capacity = match usage.own_layers {
            0 => self.capacity_to_open_quarter(),
            _ => next_capacity(usage.own_capacity, usage.all_layers),
        };
        fit(Target { capacity, fp_rate: layer_rate(self.target.fp_rate, usage.own_layers) }, left)
    }

    fn capacity_to_open_quarter(&self) -> u64 {
        let capacity = first_capacity(self.held);
        // A burst that was followed by an idle quarter says nothing of what comes next.
        let follows_idle_quarter = self.clock.ages().last() != Some(&1);
        if follows_idle_quarter { capacity.min(self.target.capacity) } else { capacity }
    }

    /// The layers that this quarter may still add, if there is a cap.
    pub fn growth_within_cap<B>(&self, layers: &[Table<Blocked, B>]) -> Option<LimitedGrowth> {
        self.max_memory?;
        let mut usage = Usage::of(layers, layers.len() - self.clock.current_layers());
        let mut layers_to_come = Vec::new();
        while let Some(layer) = self.next_layer(&usage) {
            usage.add(layer);
            layers_to_come.push(layer);
        }
        Some(LimitedGrowth { room_in_newest: self.room, layers_to_come })
    }
}
