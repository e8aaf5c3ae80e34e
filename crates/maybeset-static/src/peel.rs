//! Finding an order in which each key has a cell that no key before it needs.

use alloc::vec::Vec;

use maybeset_core::Error;
use maybeset_core::engine::prefetch;

use crate::gather::zeroed;
use crate::geometry::Geometry;

/// It decides which of the valid arrays a build gives.
const STRETCH: usize = 2_048;

#[inline(always)]
fn toggle(cell: &mut [u8; 8], hash: u64) {
    *cell = (u64::from_ne_bytes(*cell) ^ hash).to_ne_bytes();
}

pub struct Peeled<A> {
    /// For each cell, the XOR of its keys' hashes.
    hashes: A,
    order: Vec<u32>,
}

/// `None` if these keys cannot all have a cell. The result does not depend on their order.
/// `array` has eight zeros for each cell.
pub fn peel<A: AsMut<[u8]>>(
    geometry: Geometry,
    keys: impl ExactSizeIterator<Item = u64>,
    mut array: A,
) -> Result<Option<Peeled<A>>, Error> {
    let (cells, len) = (geometry.cells as usize, keys.len());
    // A count is four times a cell's keys, plus the XOR of which of their four cells it is.
    let mut counts = zeroed::<u8>(cells)?;
    let hashes = array.as_mut().as_chunks_mut().0;
    let mut overflowed = false;
    for hash in keys {
        for (which, cell) in (0..).zip(geometry.cells_of(hash)) {
            let (count, carry) = counts[cell as usize].overflowing_add(4);
            (counts[cell as usize], overflowed) = (count ^ which, overflowed | carry);
            toggle(&mut hashes[cell as usize], hash);
        }
    }
    if overflowed {
        return Ok(None);
    }

    // A queue of cells with one key. Each joins once, and the finished order overwrites its start.
    let (mut order, mut end) = (zeroed::<u32>(cells + 1)?, 0);
    let (mut next, mut done) = (0, 0);
    // A stretch at a time, so that the work stays near its edge, and in the cache.
    for start in (0..cells).step_by(STRETCH) {
        let edge = cells.min(start + STRETCH);
        for (cell, count) in (start as u32..).zip(&counts[start..edge]) {
            order[end] = cell;
            end += usize::from(count >> 2 == 1);
        }
        while next < end {
            let own = order[next] as usize;
            next += 1;
            if let Some(&coming) = order[..end].get(next + 8) {
                prefetch(hashes.as_ptr().wrapping_add(coming as usize).cast());
            }
            if counts[own] >> 2 != 1 {
                continue;
            }
            (order[done], done) = (own as u32, done + 1);
            let (hash, own_place) = (u64::from_ne_bytes(hashes[own]), counts[own] & 3);
            let cells = geometry.cells_of(hash);
            for step in 1..4 {
                let which = own_place ^ step;
                let cell = cells[usize::from(which & 3)] as usize;
                let count = (counts[cell] - 4) ^ which;
                counts[cell] = count;
                toggle(&mut hashes[cell], hash);
                order[end] = cell as u32;
                end += usize::from((count >> 2 == 1) & (cell < edge));
            }
        }
    }
    order.truncate(done);
    Ok((done == len).then_some(Peeled { hashes: array, order }))
}

impl<A: AsRef<[u8]>> Peeled<A> {
    /// Each key's hash and its own cell, in the order in which they must be written.
    pub fn keys(&self) -> impl Iterator<Item = (u64, u64)> {
        let hashes = self.hashes.as_ref().as_chunks().0;
        self.order
            .iter()
            .rev()
            .map(|&cell| (u64::from_ne_bytes(hashes[cell as usize]), cell.into()))
    }
}
