//! Iterators that look their keys up a batch at a time.
//!
//! The idea: read some keys ahead, ask about them all in one batch, and keep the answers as bits.
//! The next key to yield is then the lowest bit that is set, so no branch waits on a key's answer.
//!
//! The invariant: keys come out in the order that they went in, and reading ahead never changes
//! the filter. So a caller who stops early has inserted only the keys that it was given.

use alloc::vec::{IntoIter, Vec};
use core::iter::from_fn;

use super::{Filter, FilterExt, Lookup};
use crate::cpu::mask_of;
use crate::key::Key;

/// The read-ahead starts small, for callers who want only the first few.
const FIRST_AHEAD: usize = 64;
const MOST_AHEAD: usize = 1_024;

pub struct Lookahead<I: Iterator> {
    /// `None` once it has ended.
    source: Option<I>,
    /// The keys to read for the next batch.
    limit: usize,
    batch: Batch<I::Item>,
}

impl<I: Iterator<Item: Key>> Lookahead<I> {
    pub fn new(source: I) -> Self {
        Self { source: Some(source), limit: FIRST_AHEAD, batch: Batch::new(Vec::new(), Vec::new()) }
    }

    /// The next key whose answer is `wanted`. With `None`, every key comes, and the lookups only
    /// bring its memory into the cache.
    #[inline(always)]
    pub fn next(
        &mut self,
        filter: &(impl Lookup + ?Sized),
        wanted: Option<bool>,
    ) -> Option<I::Item> {
        while !self.batch.has_wanted_key() {
            let (keys, masks, rest) = read(self.source.take()?, self.limit, filter, wanted);
            self.batch = Batch::new(keys, masks);
            self.source = rest;
            self.limit = MOST_AHEAD.min(4 * self.limit);
        }
        self.batch.take_wanted_key()
    }
}

/// Keys that have been looked up, and a bit for each that is wanted, 64 to a mask.
struct Batch<K> {
    /// The keys that have been neither yielded nor passed over.
    keys: IntoIter<K>,
    /// The masks still to come, as a stack: the next is on top.
    later_masks: Vec<u64>,
    /// The bits of the current mask that have not been yielded.
    mask: u64,
    /// How many keys the batch has from the current mask's first key on.
    keys_from_mask: usize,
}

impl<K> Batch<K> {
    /// It starts on an empty mask that lies just before the first key.
    #[inline(always)]
    fn new(keys: Vec<K>, later_masks: Vec<u64>) -> Self {
        Self { keys_from_mask: 64 + keys.len(), keys: keys.into_iter(), later_masks, mask: 0 }
    }

    /// Moves on to a mask that has a bit set, if one is left.
    #[inline(always)]
    fn has_wanted_key(&mut self) -> bool {
        while self.mask == 0 {
            let Some(mask) = self.later_masks.pop() else { return false };
            self.mask = mask;
            self.keys_from_mask -= 64;
        }
        true
    }

    /// Takes the key of the mask's lowest bit, and drops those before it.
    #[inline(always)]
    fn take_wanted_key(&mut self) -> Option<K> {
        let keys_from_wanted = self.keys_from_mask - self.mask.trailing_zeros() as usize;
        self.mask &= self.mask - 1; // without its lowest bit
        self.keys.nth(self.keys.len() - keys_from_wanted)
    }
}

/// Looks up the next `limit` keys. Returns them, their masks, and the source unless it has ended.
/// It takes and gives values, so that the caller's loop can keep its state in registers.
#[inline(never)]
fn read<I: Iterator<Item: Key>>(
    mut source: I,
    limit: usize,
    filter: &(impl Lookup + ?Sized),
    wanted: Option<bool>,
) -> (Vec<I::Item>, Vec<u64>, Option<I>) {
    let mut keys = Vec::with_capacity(limit);
    keys.extend(source.by_ref().take(limit));
    let found = &mut [false; MOST_AHEAD][..keys.len()];
    filter.contains_batch(&keys, found);
    let masks = found.chunks(64).rev().map(|found| match wanted {
        Some(answer) => mask_of(found, answer),
        None => u64::MAX >> (64 - found.len()),
    });
    let rest = (keys.len() == limit).then_some(source);
    (keys, masks.collect(), rest)
}

/// The keys for which the filter gives this `answer`.
pub fn answered<F, I>(filter: &F, keys: I, answer: bool) -> impl Iterator<Item = I::Item>
where
    F: Lookup + ?Sized,
    I: Iterator<Item: Key>,
{
    let mut ahead = Lookahead::new(keys);
    from_fn(
        #[inline(always)]
        move || ahead.next(filter, Some(answer)),
    )
}

/// The keys that are new, each inserted as it is yielded.
pub fn new<F, I>(filter: &mut F, keys: I) -> impl Iterator<Item = I::Item>
where
    F: Filter + ?Sized,
    I: Iterator<Item: Key>,
{
    let mut ahead = Lookahead::new(keys);
    // In a set, a key that was present when it was read still is. Any other filter may have
    // forgotten the key by its turn, or would count a repeat, so it is asked again first.
    let is_a_set = filter.hints().is_a_set;
    from_fn(move || {
        loop {
            let wanted = if is_a_set { Some(false) } else { None };
            let key = ahead.next(filter, wanted)?;
            let may_be_new = is_a_set || !F::contains(filter, &key);
            if may_be_new && F::insert(filter, &key) {
                return Some(key);
            }
        }
    })
}
