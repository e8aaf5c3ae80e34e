//! The layers, and how they are made and read.

use alloc::{vec, vec::Vec};
use core::fmt;

use maybeset_blocked::growth::shape_for;
use maybeset_blocked::layer_stats::{self, LimitedGrowth, PlannedLayer};
use maybeset_blocked::{Blocked, layers};
use maybeset_core::engine::format::MAX_ARRAYS;
use maybeset_core::engine::{AlignedBytes, Hints, Shape, Table, settings, sizing};
use maybeset_core::{Build, Config, EncodedKey, Error, KeyHasher, Keys, Lookup, Plan, Stats};

use crate::schedule::Schedule;

pub const NAME: &str = "scalable";

/// A scalable filter over arrays of type `B`.
#[derive(Clone)]
pub struct Stack<B = AlignedBytes> {
    /// Oldest first, and never empty. All share one hasher, and the first has the label.
    pub(crate) layers: Vec<Table<Blocked, B>>,
    pub(crate) schedule: Schedule,
    /// The keys that the newest layer can still take.
    pub(crate) room: u64,
    /// Remembered, so that a filter at its cap does not search for it at every insert.
    pub(crate) next_shape: Option<Shape>,
    /// The size of a layer that the allocator has refused since the filter was made or cleared.
    pub(crate) refused_bytes: Option<u64>,
}

impl<B: AsRef<[u8]>> Stack<B> {
    #[inline(always)]
    pub(crate) fn hasher(&self) -> &KeyHasher {
        self.layers[0].hasher()
    }

    pub(crate) fn memory_bytes(&self) -> u64 {
        self.layers.iter().map(|layer| layer.shape().bytes()).sum()
    }

    fn growth_within(&self, cap: u64) -> LimitedGrowth {
        let mut bytes_left = cap.saturating_sub(self.memory_bytes());
        let mut layers_to_come = Vec::new();
        for index in self.layers.len()..MAX_ARRAYS {
            let target = self.schedule.layer(index);
            let Some(shape) = shape_for(target).ok().filter(|shape| shape.bytes() <= bytes_left)
            else {
                break;
            };
            bytes_left -= shape.bytes();
            layers_to_come.push(PlannedLayer { shape, capacity: target.capacity });
        }
        LimitedGrowth { room_in_newest: self.room, layers_to_come }
    }
}

impl<B: AsRef<[u8]> + Send + Sync> Lookup for Stack<B> {
    #[inline(always)]
    fn contains_encoded(&self, key: EncodedKey<'_>) -> bool {
        layers::any_contains(&self.layers, self.hasher().hash(key))
    }

    fn contains_keys(&self, keys: Keys<'_>, found: &mut [bool]) {
        layers::contains_keys(&self.layers, keys, found);
    }

    fn stats(&self) -> Stats {
        let growth = self.schedule.max_memory.map(|cap| self.growth_within(cap));
        let fp_rate = self.schedule.target.fp_rate;
        let mut stats = layer_stats::stats::<false, B>(&self.layers, fp_rate, growth);
        stats.variant = NAME;
        stats.grows = Some(true);
        stats
    }

    fn key_label(&self) -> Option<&str> {
        self.layers[0].key_label()
    }

    fn is_empty(&self) -> bool {
        self.layers.iter().all(Lookup::is_empty)
    }

    fn hasher_of_known_digests(&self) -> Option<KeyHasher> {
        Some(*self.hasher())
    }

    #[inline(always)]
    fn hints(&self) -> Hints {
        Hints::ours(self.layers.last().map_or(0, |layer| layer.bytes().len()), true)
    }
}

impl Stack {
    fn starting_with(first: Table<Blocked>, schedule: Schedule) -> Self {
        Self {
            layers: vec![first],
            schedule,
            room: schedule.target.capacity,
            next_shape: None,
            refused_bytes: None,
        }
    }
}

impl Build for Stack {
    fn with_config(config: Config) -> Result<Self, Error> {
        let settings = settings(config);
        let (schedule, shape) = Schedule::resolve(&settings)?;
        let first = Table::zeroed(shape, Some(schedule.layer(0)), settings.hasher, settings.kernel);
        Ok(Self::starting_with(first?, schedule))
    }

    fn plan(config: Config) -> Result<Plan, Error> {
        let (schedule, shape) = Schedule::resolve(&settings(config))?;
        Ok(sizing::plan(shape, Some(schedule.target)))
    }

    fn empty_like(&self) -> Result<Self, Error> {
        Ok(Self::starting_with(self.layers[0].empty_like()?, self.schedule))
    }
}

impl<B: PartialEq> PartialEq for Stack<B> {
    fn eq(&self, other: &Self) -> bool {
        (self.schedule, self.room) == (other.schedule, other.room) && self.layers == other.layers
    }
}

impl<B> fmt::Debug for Stack<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entry(&"schedule", &self.schedule).entry(&"layers", &self.layers).finish()
    }
}
