//! Iterators that look their keys up a batch at a time.

use alloc::vec::{IntoIter, Vec};
use core::iter::from_fn;

use super::{Filter, FilterExt, Lookup};
use crate::cpu::mask_of;
use crate::key::Key;

/// The read-ahead starts small, for callers who want only the first few.
const FIRST_AHEAD: usize = 64;
const MOST_AHEAD: usize = 1_024;

pub struct Ahead<I: Iterator> {
    /// `None` once it has ended.
    source: Option<I>,
    limit: usize,
    /// The keys that were read and have not been passed yet.
    keys: IntoIter<I::Item>,
    /// A bit for each key to yield, 64 keys to a word, with the last word first.
    masks: Vec<u64>,
    /// What is left of the word in hand, and how many keys that word and the later ones cover.
    mask: u64,
    covered: usize,
}

impl<I: Iterator<Item: Key>> Ahead<I> {
    pub fn new(source: I) -> Self {
        let (keys, masks) = Default::default();
        Self { source: Some(source), limit: FIRST_AHEAD, keys, masks, mask: 0, covered: 0 }
    }

    /// The next key whose answer is `wanted`. With `None`, every key comes, and the lookups only
    /// bring its memory into the cache.
    #[inline(always)]
    pub fn next(
        &mut self,
        filter: &(impl Lookup + ?Sized),
        wanted: Option<bool>,
    ) -> Option<I::Item> {
        while self.mask == 0 {
            if let Some(mask) = self.masks.pop() {
                (self.mask, self.covered) = (mask, self.covered - 64);
            } else {
                (self.keys, self.masks, self.source) =
                    read(self.source.take()?, self.limit, filter, wanted);
                (self.covered, self.limit) = (self.keys.len() + 64, MOST_AHEAD.min(4 * self.limit));
            }
        }
        let skipped = self.keys.len() + self.mask.trailing_zeros() as usize - self.covered;
        self.mask &= self.mask - 1;
        self.keys.nth(skipped)
    }
}

/// It takes and gives values, so that the caller's loop can keep its state in registers.
#[inline(never)]
fn read<I: Iterator<Item: Key>>(
    mut source: I,
    limit: usize,
    filter: &(impl Lookup + ?Sized),
    wanted: Option<bool>,
) -> (IntoIter<I::Item>, Vec<u64>, Option<I>) {
    let mut keys = Vec::with_capacity(limit);
    keys.extend(source.by_ref().take(limit));
    let found = &mut [false; MOST_AHEAD][..keys.len()];
    filter.contains_batch(&keys, found);
    if wanted.is_none() {
        found.fill(true);
    }
    let masks = found.chunks(64).rev().map(|found| mask_of(found, wanted.unwrap_or(true)));
    let source = (keys.len() == limit).then_some(source);
    (keys.into_iter(), masks.collect(), source)
}

pub fn answered<F, I>(filter: &F, keys: I, wanted: bool) -> impl Iterator<Item = I::Item>
where
    F: Lookup + ?Sized,
    I: Iterator<Item: Key>,
{
    let mut ahead = Ahead::new(keys);
    from_fn(
        #[inline(always)]
        move || ahead.next(filter, Some(wanted)),
    )
}

pub fn new<F, I>(filter: &mut F, keys: I) -> impl Iterator<Item = I::Item>
where
    F: Filter + ?Sized,
    I: Iterator<Item: Key>,
{
    let (mut ahead, is_a_set) = (Ahead::new(keys), filter.hints().is_a_set);
    from_fn(move || {
        loop {
            // Any other filter may have forgotten a key by its turn, or would count a repeat.
            let key = ahead.next(filter, is_a_set.then_some(false))?;
            if (is_a_set || !F::contains(filter, &key)) && F::insert(filter, &key) {
                return Some(key);
            }
        }
    })
}
