//! Freeing a slot, by moving fingerprints to their other buckets.
//!
//! The search is breadth first, and changes nothing until it has found a way. So a key that finds no
//! slot is the only one without, and the reads of one level overlap.

use crate::buckets::{Buckets, SLOTS, Spot};

/// Stores the fingerprint of a key whose buckets are both full, if a slot is near enough.
pub fn make_room(layout: Buckets, array: &mut [u8], spot: Spot) -> bool {
    // Nearly every search ends within two moves, and should not pay for the longer list.
    within::<42>(layout, array, spot) || within::<682>(layout, array, spot)
}

/// Node `2 + 4 * i + slot` is the other bucket of what node `i` has in that slot.
#[inline(never)]
fn within<const NODES: usize>(layout: Buckets, array: &mut [u8], spot: Spot) -> bool {
    let mut nodes = [0; NODES];
    nodes[..2].copy_from_slice(&spot.buckets);
    let mut level = 0..2;
    while level.end < NODES {
        for parent in level.clone() {
            for slot in 0..SLOTS {
                let bucket = nodes[parent];
                // A stuck bucket leads nowhere, so it leads to itself.
                let child = match layout.is_stuck(array, bucket) {
                    true => bucket,
                    false => layout.other(bucket, layout.get(array, bucket, slot)),
                };
                layout.prefetch(array.as_ptr(), child);
                nodes[2 + 4 * parent + slot as usize] = child;
            }
        }
        level = level.end..2 + 4 * level.end;
        if let Some(free) = level.clone().find(|&node| layout.matches(array, nodes[node], 0) != 0) {
            shift(layout, array, &nodes, free, spot.fingerprint);
            return true;
        }
    }
    false
}

/// The path is a shortest one, so no bucket is on it twice.
fn shift(layout: Buckets, array: &mut [u8], nodes: &[u64], mut node: usize, fingerprint: u64) {
    let mut vacant = 0;
    loop {
        let parent = node.checked_sub(2).map(|child| (child / 4, child as u64 % SLOTS));
        let arriving =
            parent.map_or(fingerprint, |(parent, slot)| layout.get(array, nodes[parent], slot));
        layout.replace(
            array,
            nodes[node],
            layout.matches(array, nodes[node], vacant),
            vacant,
            arriving,
        );
        let Some((parent, _)) = parent else { return };
        (node, vacant) = (parent, arriving);
    }
}
