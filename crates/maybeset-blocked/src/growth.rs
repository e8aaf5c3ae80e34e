//! A stack of layers that grows as distinct keys come: what scalable and growing timed filters share.
//!
//! Only the newest layer is written, and only with keys that no layer of the stack has.

#![allow(missing_docs, clippy::missing_errors_doc)]

use maybeset_core::Error;
use maybeset_core::engine::{Digests, Shape, Table, Target, sizing};

use crate::Blocked;
use crate::layers::BATCH;
use crate::pending::Pending;

pub trait Growth {
    /// Oldest first, and never empty.
    fn layers(&mut self) -> &mut [Table<Blocked>];

    /// The keys that the newest layer can still take.
    fn room(&self) -> u64;

    fn count_added(&mut self, keys: u64);

    /// Adds a layer if it can, and returns how many keys to hand to the newest one either way.
    fn make_room(&mut self) -> u64;
}

/// Inserts up to [`BATCH`] digests, and says which of them the stack lacked.
///
/// It has the effect of inserting one at a time, since the newest layer is handed no more keys at
/// once than it has room for.
pub fn insert_batch(stack: &mut impl Growth, digests: &[u64], new: &mut [bool]) {
    new.fill(false);
    let mut pending = Pending::of(digests);
    let newest = stack.layers().len() - 1;
    pending.drop_present_in(&stack.layers()[..newest]);
    while pending.len() > 0 {
        let mut room = stack.room();
        if room < pending.len() as u64 {
            // A repeat must neither cause growth nor reach the next layer.
            let newest = stack.layers().len() - 1;
            pending.drop_present_in(&stack.layers()[newest..]);
        }
        if room == 0 && pending.len() > 0 {
            room = stack.make_room();
        }
        let (digests, indices) = pending.take(room.min(pending.len() as u64) as usize);

        let answers = &mut [false; BATCH][..digests.len()];
        let newest = stack.layers().len() - 1;
        stack.layers()[newest].insert_digests(Digests::Ready(digests), Some(answers));
        let mut added = 0;
        for (&index, &is_new) in indices.iter().zip(&*answers) {
            new[usize::from(index)] = is_new;
            added += u64::from(is_new);
        }
        stack.count_added(added);
    }
}

/// The shape of a layer. Where the collision floor forbids its rate, it gets twice the floor:
/// growing at the best rate there is does far less harm than overfilling.
pub fn shape_for(layer: Target) -> Result<Shape, Error> {
    let capacity = keys_offered(layer);
    let floor = sizing::collision_floor(capacity);
    let fp_rate = if layer.fp_rate > floor { layer.fp_rate } else { 2.0 * floor };
    sizing::smallest_for::<Blocked>(Target { capacity, fp_rate }, 1)
}

/// A layer does not count its false positives, so when full it has been offered this many keys.
pub fn keys_offered(layer: Target) -> u64 {
    libm::ceil(layer.capacity as f64 / (1.0 - layer.fp_rate)) as u64
}
