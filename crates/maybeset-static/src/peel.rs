//! Finding an order in which each key has a cell that no key before it needs.

use alloc::vec::Vec;

use maybeset_core::Error;

use crate::gather::zeroed;
use crate::geometry::Geometry;

pub struct Peeled {
    /// For each cell, the XOR of its keys' hashes.
    hashes: Vec<u64>,
    order: Vec<u32>,
}

/// `None` if these keys cannot all have a cell. The result does not depend on their order.
pub fn peel(
    geometry: Geometry,
    keys: impl ExactSizeIterator<Item = u64>,
) -> Result<Option<Peeled>, Error> {
    let (cells, len) = (geometry.cells as usize, keys.len());
    // A count is four times a cell's keys, plus the XOR of which of their four cells it is.
    let (mut hashes, mut counts) = (zeroed::<u64>(cells)?, zeroed::<u8>(cells)?);
    let mut overflowed = false;
    for hash in keys {
        for (which, cell) in (0..).zip(geometry.cells_of(hash)) {
            let (count, carry) = counts[cell as usize].overflowing_add(4);
            (counts[cell as usize], overflowed) = (count ^ which, overflowed | carry);
            hashes[cell as usize] ^= hash;
        }
    }
    if overflowed {
        return Ok(None);
    }

    // A queue of cells with one key. Each joins once, and the finished order overwrites its start.
    let (mut order, mut end) = (zeroed::<u32>(cells + 1)?, 0);
    for (cell, count) in (0..).zip(&counts) {
        order[end] = cell;
        end += usize::from(count >> 2 == 1);
    }
    let (mut next, mut done) = (0, 0);
    while next < end {
        let own = order[next] as usize;
        next += 1;
        if counts[own] >> 2 != 1 {
            continue;
        }
        (order[done], done) = (own as u32, done + 1);
        let (hash, own_place) = (hashes[own], counts[own] & 3);
        let cells = geometry.cells_of(hash);
        for which in [1, 2, 3].map(|step| own_place ^ step) {
            let cell = cells[usize::from(which & 3)] as usize;
            counts[cell] = (counts[cell] - 4) ^ which;
            hashes[cell] ^= hash;
            order[end] = cell as u32;
            end += usize::from(counts[cell] >> 2 == 1);
        }
    }
    order.truncate(done);
    Ok((done == len).then_some(Peeled { hashes, order }))
}

impl Peeled {
    /// Each key's hash and its own cell, in the order in which they must be written.
    pub fn keys(&self) -> impl Iterator<Item = (u64, u64)> {
        self.order.iter().rev().map(|&cell| (self.hashes[cell as usize], cell.into()))
    }
}
