//! Finding an order in which each key has a cell that no key before it needs.

use alloc::vec::Vec;

use maybeset_core::Error;
use maybeset_core::engine::{fits_cache, packed, prefetch};

use crate::gather::zeroed;
use crate::geometry::Geometry;

/// It decides which of the valid arrays a build gives.
const STRETCH: usize = 2_048;

/// Keys between a prefetch and its use.
const AHEAD: usize = 8;

#[inline(always)]
fn fetch(hashes: &[u64], cell: u64) {
    prefetch(hashes.as_ptr().wrapping_add(cell as usize).cast());
}

pub struct Peeled {
    /// For each cell, the XOR of its keys' hashes.
    hashes: Vec<u64>,
    order: Vec<u32>,
}

/// `None` if these keys cannot all have a cell. The result does not depend on their order.
#[inline(always)]
pub fn peel(
    geometry: Geometry,
    keys: impl ExactSizeIterator<Item = u64>,
) -> Result<Option<Peeled>, Error> {
    let (cells, len) = (geometry.cells as usize, keys.len());
    // A count is four times a cell's keys, plus the XOR of which of their four cells it is.
    let mut counts = zeroed::<u8>(cells)?;
    let mut hashes = zeroed::<u64>(cells)?;
    let (mut overflowed, is_large) = (false, !fits_cache(2 * cells));
    for (at, hash) in (0..).zip(keys) {
        // The keys move through the array at a steady pace, and this keeps ahead of them.
        fetch(&hashes, at + at / 13 + (5 << geometry.segment_bits));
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
            if is_large && let Some(&coming) = order[..end].get(next + 2 * AHEAD) {
                fetch(&hashes, coming.into());
                // This one was fetched some keys ago, so it can say which cells it will change.
                for cell in geometry.cells_of(hashes[order[next + AHEAD] as usize]) {
                    fetch(&hashes, cell);
                }
            }
            if counts[own] >> 2 != 1 {
                continue;
            }
            (order[done], done) = (own as u32, done + 1);
            let (hash, own_place) = (hashes[own], counts[own] & 3);
            let cells = geometry.cells_of(hash);
            for step in 1..4 {
                let which = own_place ^ step;
                let cell = cells[usize::from(which & 3)] as usize;
                let count = (counts[cell] - 4) ^ which;
                counts[cell] = count;
                hashes[cell] ^= hash;
                order[end] = cell as u32;
                end += usize::from((count >> 2 == 1) & (cell < edge));
            }
        }
    }
    order.truncate(done);
    Ok((done == len).then_some(Peeled { hashes, order }))
}

impl Peeled {
    /// Each key's hash and its own cell, in the order in which they must be written.
    #[inline(always)]
    pub fn keys(&self) -> impl Iterator<Item = (u64, u64)> {
        self.order.iter().enumerate().rev().map(|(at, &cell)| {
            let coming = self.order[at.saturating_sub(3 * AHEAD)];
            fetch(&self.hashes, coming.into());
            (self.hashes[cell as usize], cell.into())
        })
    }

    /// The same order, as each key's index and which of its cells is its own. That frees the hashes,
    /// to make room for a map's wide cells.
    pub fn into_indices(
        self,
        geometry: Geometry,
        index_of: impl Fn(u64) -> usize,
    ) -> Result<impl Iterator<Item = (usize, usize)>, Error> {
        let Self { hashes, mut order } = self;
        let mut places = zeroed::<u8>(packed::bytes(order.len() as u64, 2) as usize)?;
        for (at, entry) in (0..).zip(&mut order) {
            let (own, hash) = (u64::from(*entry), hashes[*entry as usize]);
            let which = geometry.cells_of(hash).iter().filter(|&&cell| cell < own).count();
            packed::flip(&mut places, 2 * at, which as u64);
            *entry = index_of(hash) as u32;
        }
        drop(hashes);
        order.shrink_to_fit();
        let which = move |at| packed::read(&places, 2 * at as u64) as usize % 4;
        Ok(order.into_iter().enumerate().rev().map(move |(at, index)| (index as usize, which(at))))
    }
}
