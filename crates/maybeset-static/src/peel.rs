//! Finding an order in which each key has a cell that no key before it needs.
//!
//! The idea: a cell that only one key uses can be that key's *own*, and be written last. Peel that
//! key off its other three cells, and some of those are left with one key in turn. If every key
//! comes off, the reverse order is the one to write them in.
//!
//! The invariant: a cell records how many unpeeled keys use it, and the XOR of their hashes. So a
//! cell with one key holds that key's hash, and no list of keys is needed. Once a cell is a key's
//! own it is left as it is, and so keeps the hash.

use alloc::vec::Vec;

use maybeset_core::Error;
use maybeset_core::engine::{fits_cache, packed, prefetch};

use crate::geometry::Geometry;
use crate::sort::zeroed;

/// The cells that are searched for lone keys at a time, so that the work stays in the cache. It
/// decides which of the valid arrays a build gives.
const STRETCH: usize = 2_048;

/// Keys between a prefetch and its use.
const AHEAD: usize = 8;

#[inline(always)]
fn fetch(hashes: &[u64], cell: u64) {
    prefetch(hashes.as_ptr().wrapping_add(cell as usize).cast());
}

pub struct Peeled {
    /// For each cell that is a key's own, that key's hash.
    hashes: Vec<u64>,
    /// Those cells, in the order of peeling.
    order: Vec<u32>,
}

/// `None` if these keys cannot all have a cell. The result does not depend on their order.
#[inline(always)]
pub fn peel(
    geometry: Geometry,
    keys: impl ExactSizeIterator<Item = u64>,
) -> Result<Option<Peeled>, Error> {
    let (key_count, cell_count) = (keys.len(), geometry.cells as usize);
    let (mut tallies, mut hashes) = (zeroed(cell_count)?, zeroed(cell_count)?);
    // Cut to one length, so that one bounds check serves both.
    let mut cells =
        Cells { geometry, tallies: &mut tallies[..cell_count], hashes: &mut hashes[..cell_count] };
    if !cells.add(keys) {
        return Ok(None);
    }

    let mut order = zeroed(cell_count + 1)?;
    let mut queue = Queue { cells: &mut order, peeled: 0, next: 0, end: 0 };
    let is_worth_fetching = !fits_cache(2 * cell_count);
    for start in (0..cell_count).step_by(STRETCH) {
        let edge = cell_count.min(start + STRETCH);
        for (cell, &tally) in (start..).zip(&cells.tallies[start..edge]) {
            queue.push_if(has_one_key(tally), cell);
        }
        while let Some(own) = queue.pop() {
            if is_worth_fetching {
                cells.fetch_for(&queue);
            }
            // Its key may have been peeled from another cell since it was queued.
            if has_one_key(cells.tallies[own]) {
                queue.record_peeled(own);
                cells.peel_key_of(own, edge, &mut queue);
            }
        }
    }
    let peeled = queue.peeled;
    order.truncate(peeled);
    Ok((peeled == key_count).then_some(Peeled { hashes, order }))
}

/// A cell's *tally* counts its keys in its high six bits. The low two are the XOR of its *places*:
/// for each key, which of that key's four cells it is.
const ONE_KEY: u8 = 4;
const PLACE_BITS: u8 = ONE_KEY - 1;

#[inline(always)]
fn has_one_key(tally: u8) -> bool {
    tally / ONE_KEY == 1
}

struct Cells<'a> {
    geometry: Geometry,
    tallies: &'a mut [u8],
    hashes: &'a mut [u64],
}

impl Cells<'_> {
    /// Returns `false` if a cell has more keys than a tally can count.
    #[inline(always)]
    fn add(&mut self, keys: impl Iterator<Item = u64>) -> bool {
        let mut overflowed = false;
        for (at, hash) in (0..).zip(keys) {
            // Keys come in rough order, at about 14 cells to 13 keys. This stays five segments ahead.
            fetch(self.hashes, at + at / 13 + (5 << self.geometry.segment_bits));
            for (place, cell) in (0..).zip(self.geometry.cells_of(hash)) {
                let cell = cell as usize;
                let (tally, carried) = self.tallies[cell].overflowing_add(ONE_KEY);
                overflowed |= carried;
                self.tallies[cell] = tally ^ place;
                self.hashes[cell] ^= hash;
            }
        }
        !overflowed
    }

    /// Takes the only key of `own` out of its other three cells, and queues those that are left with
    /// one key. Cells from `edge` on are not queued, since their stretch is still to be searched.
    #[inline(always)]
    fn peel_key_of(&mut self, own: usize, edge: usize, queue: &mut Queue<'_>) {
        let hash = self.hashes[own];
        let own_place = self.tallies[own] & PLACE_BITS;
        let cells = self.geometry.cells_of(hash);
        for place in [own_place ^ 1, own_place ^ 2, own_place ^ 3] {
            let cell = cells[usize::from(place)] as usize;
            let tally = (self.tallies[cell] - ONE_KEY) ^ place;
            self.tallies[cell] = tally;
            self.hashes[cell] ^= hash;
            queue.push_if(has_one_key(tally) & (cell < edge), cell);
        }
    }

    /// Prefetches in two steps: a waiting cell's hash, and later the cells that the hash leads to.
    #[inline(always)]
    fn fetch_for(&self, queue: &Queue<'_>) {
        let Some((nearer, further)) = queue.coming() else { return };
        fetch(self.hashes, further as u64);
        for cell in self.geometry.cells_of(self.hashes[nearer]) {
            fetch(self.hashes, cell);
        }
    }
}

/// The cells that wait to be peeled. No cell joins twice, and none is peeled before it has left, so
/// one array has room for both: `cells[..peeled]` are peeled, and `cells[next..end]` wait.
struct Queue<'a> {
    cells: &'a mut [u32],
    peeled: usize,
    next: usize,
    end: usize,
}

impl Queue<'_> {
    /// It always writes, into a spare entry if need be, since a branch would be mispredicted.
    #[inline(always)]
    fn push_if(&mut self, condition: bool, cell: usize) {
        self.cells[self.end] = cell as u32;
        self.end += usize::from(condition);
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<usize> {
        if self.next >= self.end {
            return None;
        }
        let cell = self.cells[self.next];
        self.next += 1;
        Some(cell as usize)
    }

    /// The cells that wait [`AHEAD`] places from the front, and twice that.
    #[inline(always)]
    fn coming(&self) -> Option<(usize, usize)> {
        let further = *self.cells[..self.end].get(self.next + 2 * AHEAD)?;
        Some((self.cells[self.next + AHEAD] as usize, further as usize))
    }

    #[inline(always)]
    fn record_peeled(&mut self, cell: usize) {
        self.cells[self.peeled] = cell as u32;
        self.peeled += 1;
    }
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

    /// The same order, as each key's index and the place of its own cell. That frees the hashes, to
    /// make room for a map's wide cells.
    pub fn into_indices(
        self,
        geometry: Geometry,
        index_of: impl Fn(u64) -> usize,
    ) -> Result<impl Iterator<Item = (usize, usize)>, Error> {
        let Self { hashes, mut order } = self;
        // Each index overwrites its key's cell in `order`, and the places are packed in two bits each.
        let mut places = zeroed::<u8>(packed::bytes(order.len() as u64, 2) as usize)?;
        for (at, entry) in (0..).zip(&mut order) {
            let own = u64::from(*entry);
            let hash = hashes[own as usize];
            let place = geometry.cells_of(hash).iter().filter(|&&cell| cell < own).count();
            packed::flip(&mut places, 2 * at, place as u64);
            *entry = index_of(hash) as u32;
        }
        drop(hashes);
        order.shrink_to_fit();
        let place = move |at| packed::read(&places, 2 * at as u64) as usize % 4;
        Ok(order.into_iter().enumerate().rev().map(move |(at, index)| (index as usize, place(at))))
    }
}
