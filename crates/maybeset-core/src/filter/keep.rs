//! Iterators that look their keys up a batch at a time.

use alloc::{collections::VecDeque, vec::Vec};
use core::iter::{Fuse, from_fn};

use super::{Filter, FilterExt, Lookup};
use crate::key::Key;

/// The read-ahead starts small, for callers who want only the first few.
const FIRST_AHEAD: usize = 64;
const MOST_AHEAD: usize = 1_024;

pub struct Ahead<I: Iterator> {
    source: Fuse<I>,
    ready: VecDeque<I::Item>,
    found: Vec<bool>,
    limit: usize,
}

impl<I: Iterator<Item: Key>> Ahead<I> {
    pub fn new(source: I) -> Self {
        Self {
            source: source.fuse(),
            ready: VecDeque::new(),
            found: Vec::new(),
            limit: FIRST_AHEAD,
        }
    }

    /// The next key whose answer is `wanted`. With `None`, every key comes, and the lookups only
    /// bring its memory into the cache.
    #[inline(always)]
    pub fn next(
        &mut self,
        filter: &(impl Lookup + ?Sized),
        wanted: Option<bool>,
    ) -> Option<I::Item> {
        if self.ready.is_empty() {
            self.refill(filter, wanted);
        }
        self.ready.pop_front()
    }

    #[inline(never)]
    fn refill(&mut self, filter: &(impl Lookup + ?Sized), wanted: Option<bool>) {
        self.ready.clear();
        let mut keys = Vec::from(core::mem::take(&mut self.ready));
        while keys.is_empty() {
            keys.extend(self.source.by_ref().take(self.limit));
            if keys.is_empty() {
                break;
            }
            self.limit = MOST_AHEAD.min(4 * self.limit);
            self.found.resize(keys.len(), false);
            filter.contains_batch(&keys, &mut self.found);
            if let Some(wanted) = wanted {
                let kept = move_to_front(&mut keys, &self.found, wanted);
                keys.truncate(kept);
            }
        }
        self.ready = keys.into();
    }
}

/// Keeps their order. A branch on each answer would often be mispredicted.
#[inline(always)]
fn move_to_front<T>(keys: &mut [T], answers: &[bool], wanted: bool) -> usize {
    let mut kept = 0;
    for (at, &answer) in answers[..keys.len()].iter().enumerate() {
        keys.swap(kept, at);
        kept += usize::from(answer == wanted);
    }
    kept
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
