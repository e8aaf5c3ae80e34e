//! Forgetting by time, and growing: each quarter is a stack of layers, as a scalable filter is.
//!
//! A key is written once in each quarter that sees it. A quarter starts at the size that the last
//! one needed, so memory follows the stream both up and down.

mod insert;
mod planning;
mod sizing;

use core::time::Duration;

use maybeset_blocked::Blocked;
use maybeset_blocked::growth::shape_for;
use maybeset_core::engine::format::Numbers;
use maybeset_core::engine::sizing::check_target;
use maybeset_core::engine::{Settings, Shape, Size, Table, Target, memory_limit, require_within};
use maybeset_core::{Error, Filter, Kernel, KeyHasher, Lookup};
pub use sizing::layer_target;
use sizing::{LEAST_CAP, allowance, fit, layer_rate};

use crate::clock::Clock;
use crate::layers::Layers;

#[derive(Clone, PartialEq)]
pub struct Growing {
    pub clock: Clock,
    /// The keys to start from, and the rate of all the layers together.
    pub target: Target,
    max_memory: Option<u64>,
    /// The keys that the newest layer can still take.
    room: u64,
    /// The keys in the last quarter that was written.
    held: u64,
}

fn capacity_of<B>(layers: &[Table<Blocked, B>]) -> u64 {
    layers.iter().filter_map(Table::target).map(|target| target.capacity).sum()
}

impl Growing {
    /// The policy of an empty filter, and its one layer.
    pub fn new(settings: &Settings, clock: Clock) -> Result<(Self, Table<Blocked>), Error> {
        let Size::Rate { capacity, fp_rate } = settings.size else {
            return Err(Error::Unsupported(
                "a growing timed filter needs a capacity to start from, and a rate".into(),
            ));
        };
        let target = Target { capacity, fp_rate };
        check_target(target)?;
        check_target(Target { capacity, fp_rate: layer_rate(fp_rate, 0) })?;
        require_within(settings.max_memory, LEAST_CAP)?;
        let policy = Self { clock, target, max_memory: settings.max_memory, room: 0, held: 0 };
        policy.starting_with(capacity, settings.hasher, settings.kernel)
    }

    /// It starts no larger than it is now, since a stored capacity is no reason to allocate.
    pub fn empty_like(&self, layers: &Layers) -> Result<(Self, Table<Blocked>), Error> {
        let capacity = self.target.capacity.min(capacity_of(layers));
        self.starting_with(capacity, *layers[0].hasher(), layers[0].kernel())
    }

    fn starting_with(
        &self,
        capacity: u64,
        hasher: KeyHasher,
        kernel: Kernel,
    ) -> Result<(Self, Table<Blocked>), Error> {
        let wanted = Target { capacity, fp_rate: layer_rate(self.target.fp_rate, 0) };
        let Some(plan) = fit(wanted, allowance(self.max_memory, 0)) else {
            let needed = 2 * shape_for(wanted)?.bytes();
            return Err(memory_limit(needed, self.max_memory.unwrap_or(u64::MAX)));
        };
        let target = layer_target(plan.capacity, self.target.fp_rate);
        let layer = Table::zeroed(plan.shape, Some(target), hasher, kernel)?;
        Ok((Self { clock: self.clock.restarted(), room: plan.capacity, held: 0, ..*self }, layer))
    }

    pub fn advance_to(&mut self, layers: &mut Layers, now: Duration) {
        let Some(expired) = self.clock.advance_to(now) else { return };
        if layers.len() == 1 && layers[0].is_empty() {
            // It has no key to forget, so its layer serves whichever quarter first needs one.
            self.clock = self.clock.restarted();
        } else if expired == layers.len() {
            self.clear(layers);
        } else {
            layers.drain(..expired);
            self.room = 0;
        }
    }

    pub fn clear(&mut self, layers: &mut Layers) {
        if let Ok((policy, layer)) = self.empty_like(layers) {
            *self = policy;
            *layers = [layer].into();
            return;
        }
        // With no memory for a new layer, an old one will do.
        layers.truncate(1);
        layers[0].clear();
        self.clock = self.clock.restarted();
        (self.room, self.held) = (capacity_of(layers), 0);
    }

    pub fn set_max_memory(&mut self, bytes: u64) -> Result<(), Error> {
        require_within(Some(bytes), LEAST_CAP)?;
        self.max_memory = Some(bytes);
        Ok(())
    }

    pub fn store<B>(&self, layers: &[Table<Blocked, B>], parameters: &mut Numbers) {
        parameters.extend([self.room, self.held]);
        self.clock.store(parameters);
        parameters.extend(layers.iter().filter_map(Table::target).map(|target| target.capacity));
        parameters.extend(self.max_memory);
    }

    /// The policy, and the capacity of each layer.
    pub fn read<'a>(
        parameters: &'a [u64],
        target: Target,
        shapes: &[Shape],
    ) -> Option<(Self, &'a [u64])> {
        let (&[room, held], rest) = parameters.split_first_chunk()?;
        let (clock, rest) = Clock::read(rest, shapes.len())?;
        let (capacities, rest) = rest.split_at_checked(shapes.len())?;
        let max_memory = match *rest {
            [] => None,
            [cap] if cap >= LEAST_CAP => Some(cap),
            _ => return None,
        };
        // These tie the size of the next layer to the bytes that were really supplied.
        let is_sound =
            shapes.iter().zip(capacities).all(|(shape, keys)| (1..=shape.bits).contains(keys))
                && room <= *capacities.last()?
                && held <= shapes.iter().map(|shape| shape.bits).sum();
        is_sound.then_some((Self { clock, target, max_memory, room, held }, capacities))
    }
}
