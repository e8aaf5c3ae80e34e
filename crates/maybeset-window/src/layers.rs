//! The blocked filters that a window is made of.

use alloc::vec::Vec;

use maybeset_blocked::Blocked;
use maybeset_blocked::layers::{BATCH, any_contains_batch};
use maybeset_core::engine::{AlignedBytes, Table};

/// Oldest first, and never empty. All share one hasher.
pub type Layers<B = AlignedBytes> = Vec<Table<Blocked, B>>;

/// Clears the answer of each digest that the `older` layers have, since it is only being renewed.
pub fn keep_those_absent_from(older: &[Table<Blocked>], digests: &[u64], new: &mut [bool]) {
    let found = &mut [false; BATCH][..digests.len()];
    any_contains_batch(older, digests, found);
    for (is_new, found) in new.iter_mut().zip(found) {
        *is_new &= !*found;
    }
}
