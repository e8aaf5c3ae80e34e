//! The layers, and how they are made and read.

use alloc::{vec, vec::Vec};
use core::fmt;

use maybeset_blocked::Blocked;
use maybeset_core::engine::{AlignedBytes, Shape, Table, settings, sizing};
use maybeset_core::{Build, Config, EncodedKey, Error, KeyHasher, Keys, Lookup, Plan, Stats};

use crate::one_key::any_contains;
use crate::pending::{BATCH, Pending};
use crate::schedule::Schedule;

pub const NAME: &str = "scalable";

/// A scalable filter over arrays of type `B`.
#[derive(Clone)]
pub struct Stack<B = AlignedBytes> {
    /// Oldest first, and never empty. All share one hasher, so a key is hashed once.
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
}

impl<B: AsRef<[u8]> + Send + Sync> Lookup for Stack<B> {
    #[inline(always)]
    fn contains_encoded(&self, key: EncodedKey<'_>) -> bool {
        any_contains(&self.layers, self.hasher().hash(key))
    }

    fn contains_keys(&self, keys: Keys<'_>, found: &mut [bool]) {
        let mut pending = Pending::new();
        for (batch, found) in found.chunks_mut(BATCH).enumerate() {
            pending.refill(self.layers[0].digests(keys), batch * BATCH);
            self.layers.iter().rev().for_each(|layer| pending.drop_present_in(layer));
            found.fill(true);
            let (_, absent) = pending.take(pending.len());
            absent.iter().for_each(|&index| found[usize::from(index)] = false);
        }
    }

    fn stats(&self) -> Stats {
        let mut total = self.layers[0].stats();
        for layer in self.layers[1..].iter().map(Lookup::stats) {
            total.capacity = total.capacity.zip(layer.capacity).map(|(sum, more)| sum + more);
            total.bits += layer.bits;
            total.hashes = layer.hashes;
            total.memory_bytes += layer.memory_bytes;
            total.bits_set += layer.bits_set;
            // Keys that older layers wrongly claimed never reached this one.
            total.estimated_len += layer.estimated_len / (1.0 - total.current_fp_rate).max(0.01);
            total.current_fp_rate += layer.current_fp_rate * (1.0 - total.current_fp_rate);
            total.meets_target &= layer.meets_target;
        }
        let target = self.schedule.target.fp_rate;
        let floor = sizing::collision_floor(total.estimated_len as u64);
        total.variant = NAME;
        total.layers = Some(self.layers.len());
        total.target_fp_rate = Some(target);
        total.fill_ratio = total.bits_set as f64 / total.bits as f64;
        total.load_factor = total.capacity.map(|capacity| total.estimated_len / capacity as f64);
        total.meets_target =
            floor < target && (total.meets_target || total.current_fp_rate <= target);
        total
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
