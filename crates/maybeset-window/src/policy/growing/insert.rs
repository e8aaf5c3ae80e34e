//! Adding keys to the quarter that is filling, and the layers that they need.

use maybeset_blocked::Blocked;
use maybeset_blocked::growth::{self, Growth};
use maybeset_blocked::layer_stats::PlannedLayer;
use maybeset_blocked::layers::{BATCH, any_contains, insert_in_newest};
use maybeset_core::engine::Table;

use super::planning::Usage;
use super::sizing::layer_target;
use super::{Growing, capacity_of};
use crate::clock::keys_until_retry;
use crate::layers::{Layers, keep_those_absent_from};

impl Growing {
    pub fn insert(&mut self, layers: &mut Layers, digest: u64) -> bool {
        let mut quarter = Quarter::open(self, layers);
        // A repeat must not cause growth.
        if quarter.room() == 0 && !any_contains(quarter.layers(), digest) {
            quarter.make_room();
        }
        let (was_added, _) = insert_in_newest::<false>(quarter.layers(), digest);
        quarter.count_added(was_added.into());
        let earlier = quarter.earlier_layers();
        was_added && (earlier.is_empty() || !any_contains(earlier, digest))
    }

    /// Inserts 1 to [`BATCH`] digests.
    pub fn insert_batch(&mut self, layers: &mut Layers, digests: &[u64], new: Option<&mut [bool]>) {
        let mut quarter = Quarter::open(self, layers);
        let added = &mut [false; BATCH][..digests.len()];
        growth::insert_batch(&mut quarter, digests, added);
        if let Some(new) = new {
            new.copy_from_slice(added);
            keep_those_absent_from(quarter.earlier_layers(), digests, new);
        }
    }
}

/// The quarter that is filling: the layers from `start` on.
struct Quarter<'a> {
    policy: &'a mut Growing,
    layers: &'a mut Layers,
    start: usize,
}

impl<'a> Quarter<'a> {
    /// Gives the quarter its first layer, if it has none yet.
    fn open(policy: &'a mut Growing, layers: &'a mut Layers) -> Self {
        let start = layers.len() - policy.clock.current_layers();
        let mut quarter = Self { policy, layers, start };
        if start == quarter.layers.len() {
            quarter.begin();
        }
        quarter
    }

    #[cold]
    fn begin(&mut self) {
        self.add_layer_or_overfill();
        self.policy.held = 0;
    }

    fn earlier_layers(&self) -> &[Table<Blocked>] {
        &self.layers[..self.start]
    }

    fn add_layer_or_overfill(&mut self) {
        let planned = self.policy.next_layer(&Usage::of(self.layers, self.start));
        if let Some(layer) = planned.and_then(|planned| self.allocate(planned)) {
            self.layers.push(layer);
            self.policy.clock.add_layer();
            self.policy.room = capacity_of(&self.layers[self.layers.len() - 1..]);
            return;
        }
        let newest = self.layers.len() - 1;
        self.start = self.start.min(newest);
        self.policy.clock.reuse_newest_layer();
        self.policy.room = keys_until_retry(capacity_of(&self.layers[newest..]));
    }

    fn allocate(
        &mut self,
        PlannedLayer { shape, capacity }: PlannedLayer,
    ) -> Option<Table<Blocked>> {
        let (model, target) = (&self.layers[0], layer_target(capacity, self.policy.target.fp_rate));
        let layer = Table::zeroed(shape, Some(target), *model.hasher(), model.kernel());
        if layer.is_err() {
            self.policy.clock.note_refusal(shape.bytes());
        }
        layer.ok()
    }
}

impl Growth for Quarter<'_> {
    fn layers(&mut self) -> &mut [Table<Blocked>] {
        &mut self.layers[self.start..]
    }

    fn room(&self) -> u64 {
        self.policy.room
    }

    fn count_added(&mut self, keys: u64) {
        self.policy.room = self.policy.room.saturating_sub(keys);
        self.policy.held += keys;
    }

    #[cold]
    fn make_room(&mut self) -> u64 {
        self.add_layer_or_overfill();
        self.policy.room
    }
}
