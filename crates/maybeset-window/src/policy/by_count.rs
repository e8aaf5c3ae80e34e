//! Forgetting by count: five layers, of which the oldest is cleared to follow the newest.

use maybeset_core::Filter;
use maybeset_core::engine::Shape;
use maybeset_core::engine::format::Numbers;

use super::equal_layers::{EqualLayers, are_sound};
use crate::clock::QUARTERS;
use crate::layers::Layers;

#[derive(Clone, PartialEq)]
pub struct ByCount {
    capacity: u64,
    /// The inserts that the newest layer can still take, repeats included.
    room: u64,
    /// Which quarter of the capacity the newest layer has, since they may be unequal.
    phase: u64,
}

/// Any four phases in a row add up to the capacity.
fn quota(capacity: u64, phase: u64) -> u64 {
    capacity / 4 + u64::from(phase < capacity % 4)
}

impl ByCount {
    pub fn new(capacity: u64) -> Self {
        Self { capacity, room: quota(capacity, 0), phase: 0 }
    }

    pub fn clear(&mut self, layers: &mut Layers) {
        layers.iter_mut().for_each(Filter::clear);
        *self = Self::new(self.capacity);
    }

    pub fn store(&self, parameters: &mut Numbers) {
        parameters.extend([self.room, self.phase]);
    }

    pub fn read(parameters: &[u64], capacity: u64, shapes: &[Shape]) -> Option<Self> {
        let &[room, phase @ ..4] = parameters else { return None };
        let quota = quota(capacity, phase);
        let is_sound = shapes.len() == QUARTERS && are_sound(shapes, quota) && room <= quota;
        is_sound.then_some(Self { capacity, room, phase })
    }
}

impl EqualLayers for ByCount {
    const SHARES: f64 = QUARTERS as f64;
    const MOST_LAYERS: u64 = QUARTERS as u64;
    const COUNTS_REPEATS: bool = true;

    #[inline]
    fn room(&self) -> u64 {
        self.room
    }

    #[inline]
    fn use_room(&mut self, inserts: u64) {
        self.room -= inserts;
    }

    #[cold]
    fn make_room(&mut self, layers: &mut Layers) {
        // Under a capacity of four, some phases take no insert.
        while self.room == 0 {
            layers[0].clear();
            layers.rotate_left(1);
            self.phase = (self.phase + 1) % 4;
            self.room = quota(self.capacity, self.phase);
        }
    }
}
