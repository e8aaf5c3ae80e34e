//! What the two policies of fixed memory share: layers of one shape, each for a quarter of the
//! capacity, of which only the newest is written.

use maybeset_blocked::Blocked;
use maybeset_blocked::growth::keys_offered;
use maybeset_blocked::layers::{BATCH, any_contains, insert_in_newest};
use maybeset_core::Error;
use maybeset_core::engine::{
    Digests, Settings, Shape, Size, Table, Target, require_within, sizing,
};

use crate::layers::{Layers, keep_those_absent_from};

pub trait EqualLayers {
    /// The full layers whose rates add up to the filter's.
    const SHARES: f64;
    const MOST_LAYERS: u64;
    /// Whether an insert that changes nothing still uses up room.
    const COUNTS_REPEATS: bool;

    /// The inserts that the newest layer may be handed before `make_room` is due.
    fn room(&self) -> u64;

    fn use_room(&mut self, inserts: u64);

    /// Leaves some room, in a new or a reused layer.
    fn make_room(&mut self, layers: &mut Layers);
}

pub fn layer_target<P: EqualLayers>(Target { capacity, fp_rate }: Target) -> Target {
    Target { capacity: capacity.div_ceil(4), fp_rate: fp_rate / P::SHARES }
}

/// The shape of each layer, and what the filter promises.
pub fn resolve<P: EqualLayers>(settings: &Settings) -> Result<(Shape, Target), Error> {
    let (shape, target) = match settings.size {
        Size::Rate { capacity, fp_rate } => {
            let target = Target { capacity, fp_rate };
            sizing::check_target(target)?;
            let mut layer = layer_target::<P>(target);
            if !P::COUNTS_REPEATS {
                layer.capacity = keys_offered(layer);
            }
            (sizing::smallest_for::<Blocked>(layer, 1)?, target)
        }
        Size::Budget { capacity, bytes } => within_budget::<P>(settings, capacity, bytes)?,
        Size::Shape { .. } => {
            return Err(Error::Unsupported("a window filter needs a capacity, not a shape".into()));
        }
    };
    require_within(settings.max_memory, shape.bytes() * P::MOST_LAYERS)?;
    Ok((shape, target))
}

fn within_budget<P: EqualLayers>(
    settings: &Settings,
    capacity: u64,
    bytes: u64,
) -> Result<(Shape, Target), Error> {
    sizing::check_capacity(capacity)?;
    let size = Size::Budget { capacity: capacity.div_ceil(4), bytes: bytes / P::MOST_LAYERS };
    match sizing::resolve::<Blocked>(&Settings { size, max_memory: None, ..*settings }) {
        Ok((shape, Some(layer))) if layer.fp_rate * P::SHARES < 1.0 => {
            Ok((shape, Target { capacity, fp_rate: layer.fp_rate * P::SHARES }))
        }
        _ => Err(Error::invalid_parameter(
            "bytes",
            bytes,
            "enough for a rate below 1 at this capacity",
        )),
    }
}

/// Whether stored layers are all alike, with a bit for each of the `quota` keys that one takes.
pub fn are_sound(shapes: &[Shape], quota: u64) -> bool {
    shapes.iter().all(|shape| *shape == shapes[0] && shape.bits >= quota)
}

#[inline]
pub fn insert<P: EqualLayers>(policy: &mut P, layers: &mut Layers, digest: u64) -> bool {
    let mut was_present = false;
    if policy.room() == 0 {
        // Asked first, since making room may drop the layer that has the key.
        was_present = any_contains(layers, digest);
        policy.make_room(layers);
    }
    let (changed, is_in_older) = insert_in_newest::<true>(layers, digest);
    policy.use_room(u64::from(changed || P::COUNTS_REPEATS));
    changed && !is_in_older && !was_present
}

/// Inserts up to [`BATCH`] digests. It has the effect of inserting one at a time, since a layer is
/// handed no more than its room.
pub fn insert_batch<P: EqualLayers>(
    policy: &mut P,
    layers: &mut Layers,
    digests: &[u64],
    mut new: Option<&mut [bool]>,
) {
    const WORTH_A_BATCH: usize = 8;
    let mut done = 0;
    while done < digests.len() {
        let fitting = policy.room().min((digests.len() - done) as u64) as usize;
        if fitting < WORTH_A_BATCH {
            let is_new = insert(policy, layers, digests[done]);
            if let Some(new) = &mut new {
                new[done] = is_new;
            }
            done += 1;
        } else {
            let run = done..done + fitting;
            let new = new.as_mut().map(|new| &mut new[run.clone()]);
            insert_within_room(policy, layers, &digests[run], new);
            done += fitting;
        }
    }
}

fn insert_within_room<P: EqualLayers>(
    policy: &mut P,
    layers: &mut [Table<Blocked>],
    digests: &[u64],
    new: Option<&mut [bool]>,
) {
    let Some((newest, older)) = layers.split_last_mut() else { return };
    let changed = &mut [false; BATCH][..digests.len()];
    let needs_changes = new.is_some() || !P::COUNTS_REPEATS;
    newest.insert_digests(Digests::Ready(digests), needs_changes.then_some(changed));
    let counted = changed.iter().filter(|&&changed| changed || P::COUNTS_REPEATS).count();
    policy.use_room(counted as u64);

    if let Some(new) = new {
        new.copy_from_slice(changed);
        keep_those_absent_from(older, digests, new);
    }
}
