//! Forgetting by time in bounded memory: a layer for each quarter, and a few more for bursts.

use alloc::vec;
use core::time::Duration;

use maybeset_blocked::layer_stats::{LimitedGrowth, PlannedLayer};
use maybeset_core::engine::Shape;
use maybeset_core::engine::format::Numbers;
use maybeset_core::{Build, Filter, Stats};

use super::equal_layers::{EqualLayers, are_sound};
use crate::clock::{Clock, QUARTERS, keys_until_retry};
use crate::layers::Layers;

/// A burst needs up to three more layers for its quarter, and five quarters can see two bursts.
const MOST_EXTRA_LAYERS: usize = 6;

#[derive(Clone, PartialEq)]
pub struct Bounded {
    pub clock: Clock,
    /// The keys that a layer takes.
    quota: u64,
    /// What is left of the newest layer's quota. Only inserts that change the layer count.
    room: u64,
}

impl Bounded {
    pub fn new(capacity: u64, clock: Clock) -> Self {
        let quota = capacity.div_ceil(4);
        Self { clock, quota, room: quota }
    }

    pub fn advance_to(&mut self, layers: &mut Layers, now: Duration) {
        let Some(expired) = self.clock.advance_to(now) else { return };
        if expired == layers.len() {
            return self.clear(layers);
        }
        layers.drain(..expired);
        // The next insert opens the new quarter's layer.
        self.room = 0;
    }

    pub fn clear(&mut self, layers: &mut Layers) {
        layers.truncate(1);
        layers[0].clear();
        self.clock = self.clock.restarted();
        self.room = self.quota;
    }

    /// The layers that are not the first of their quarter.
    fn extra_layers(&self) -> usize {
        self.clock.ages().windows(2).filter(|pair| pair[0] == pair[1]).count()
    }

    /// Whether this quarter has had all the layers that it may, so that its newest must overfill.
    fn is_out_of_layers(&self) -> bool {
        self.clock.current_layers() > 0 && self.extra_layers() >= MOST_EXTRA_LAYERS
    }

    /// The layers of `shape` that this quarter may still add.
    pub fn growth(&self, shape: Shape) -> LimitedGrowth {
        let first_of_quarter = usize::from(self.clock.current_layers() == 0);
        let count = first_of_quarter + MOST_EXTRA_LAYERS.saturating_sub(self.extra_layers());
        let layers_to_come = vec![PlannedLayer { shape, capacity: self.quota }; count];
        LimitedGrowth { room_in_newest: self.room, layers_to_come }
    }

    /// More layers than the rate was shared among can each be within their own share.
    pub fn has_too_many_keys(&self, stats: &Stats) -> bool {
        stats.estimated_len / self.quota as f64 > 1.03 * Self::SHARES
    }

    pub fn store(&self, parameters: &mut Numbers) {
        parameters.push(self.room);
        self.clock.store(parameters);
    }

    pub fn read(parameters: &[u64], capacity: u64, shapes: &[Shape]) -> Option<Self> {
        let (&room, rest) = parameters.split_first()?;
        let (clock, []) = Clock::read(rest, shapes.len())? else { return None };
        let policy = Self { room, ..Self::new(capacity, clock) };
        let is_sound = are_sound(shapes, policy.quota)
            && room <= policy.quota
            && policy.extra_layers() <= MOST_EXTRA_LAYERS;
        is_sound.then_some(policy)
    }
}

impl EqualLayers for Bounded {
    /// Two bursts of the whole capacity can be inside 1.25 ttl.
    const SHARES: f64 = 8.0;
    const MOST_LAYERS: u64 = (QUARTERS + MOST_EXTRA_LAYERS) as u64;
    const COUNTS_REPEATS: bool = false;

    #[inline]
    fn room(&self) -> u64 {
        if self.room == 0 && self.is_out_of_layers() { u64::MAX } else { self.room }
    }

    #[inline]
    fn use_room(&mut self, inserts: u64) {
        self.room = self.room.saturating_sub(inserts);
    }

    #[cold]
    fn make_room(&mut self, layers: &mut Layers) {
        if let Ok(layer) = layers[0].empty_like() {
            layers.push(layer);
            self.clock.add_layer();
            self.room = self.quota;
        } else {
            self.clock.note_refusal(layers[0].shape().bytes());
            self.clock.reuse_newest_layer();
            self.room = keys_until_retry(self.quota);
        }
    }
}
