//! Batches: a group of keys is sorted by segment, and then each lock is taken once.

use core::ops::{Deref, Range};

use maybeset_core::engine::Digests;

use super::ConcurrentElasticFilter;
use super::locked::LockedSegment;
use crate::bucket::Width;
use crate::lookup::AHEAD;
use crate::segment::{OwnedSegment, SEGMENTS, route};

const GROUP: usize = 1_024;

/// Keys by segment. Those of one segment keep their order, so the first of two equal keys wins.
struct Group {
    keys: [u64; GROUP],
    /// Where each key was among the digests.
    places: [u16; GROUP],
    /// Where each segment's keys end.
    ends: [usize; SEGMENTS],
}

impl Group {
    fn new() -> Self {
        Self { keys: [0; GROUP], places: [0; GROUP], ends: [0; SEGMENTS] }
    }

    /// A counting sort.
    fn sort(&mut self, digests: &[u64]) {
        let mut counts = [0; SEGMENTS];
        for &digest in digests {
            counts[route(digest).0] += 1;
        }
        let mut next = [0; SEGMENTS];
        for index in 1..SEGMENTS {
            next[index] = next[index - 1] + counts[index - 1];
        }
        for (place, &digest) in digests.iter().enumerate() {
            let (index, key) = route(digest);
            self.keys[next[index]] = key;
            self.places[next[index]] = place as u16;
            next[index] += 1;
        }
        self.ends = next;
    }

    fn range_of(&self, index: usize) -> Range<usize> {
        let start = if index == 0 { 0 } else { self.ends[index - 1] };
        start..self.ends[index]
    }

    /// Puts `answer(segment, key)` in the place of each of the keys of the segment at `index`.
    #[inline(always)]
    fn answer_each<Guard: Deref<Target = OwnedSegment>>(
        &self,
        width: Width,
        index: usize,
        mut segment: Guard,
        answers: &mut [bool],
        answer: impl Fn(&mut Guard, u64) -> bool,
    ) {
        let keys = &self.keys[self.range_of(index)];
        let places = &self.places[self.range_of(index)];
        let with_overflow = segment.often_waits_for_overflow(width);
        keys.iter().take(AHEAD).for_each(|&key| segment.prefetch(width, key));
        for (at, (&key, &place)) in keys.iter().zip(places).enumerate() {
            if let Some(&coming) = keys.get(at + AHEAD) {
                segment.prefetch(width, coming);
            }
            if with_overflow && let Some(&soon) = keys.get(at + AHEAD / 2) {
                segment.prefetch_overflow(width, soon);
            }
            answers[usize::from(place)] = answer(&mut segment, key);
        }
    }
}

impl ConcurrentElasticFilter {
    /// Calls `visit` with the lock of each segment that has keys. Those that are busy come last.
    fn for_each_segment<'a, Guard>(
        &'a self,
        group: &Group,
        try_lock: impl Fn(&'a LockedSegment) -> Option<Guard>,
        lock: impl Fn(&'a LockedSegment) -> Guard,
        mut visit: impl FnMut(usize, Guard),
    ) {
        let mut was_busy = [false; SEGMENTS];
        for index in (0..SEGMENTS).filter(|&index| !group.range_of(index).is_empty()) {
            match try_lock(&self.segments[index]) {
                Some(guard) => visit(index, guard),
                None => was_busy[index] = true,
            }
        }
        for index in (0..SEGMENTS).filter(|&index| was_busy[index]) {
            visit(index, lock(&self.segments[index]));
        }
    }

    fn insert_group(&self, group: &Group, new: &mut [bool]) {
        let (try_lock, lock) = (LockedSegment::try_write, LockedSegment::write);
        self.for_each_segment(group, try_lock, lock, |index, segment| {
            self.setup.kernel.run(
                #[inline(always)]
                || {
                    group.answer_each(
                        self.setup.width,
                        index,
                        segment,
                        new,
                        #[inline(always)]
                        |segment, key| self.insert_locked(index, segment, key),
                    );
                },
            );
        });
    }

    fn contains_group(&self, group: &Group, found: &mut [bool]) {
        let (try_lock, lock) = (LockedSegment::try_read, LockedSegment::read);
        self.for_each_segment(group, try_lock, lock, |index, segment| {
            self.setup.kernel.run(
                #[inline(always)]
                || {
                    group.answer_each(
                        self.setup.width,
                        index,
                        segment,
                        found,
                        #[inline(always)]
                        |segment, key| segment.contains(&self.setup, key),
                    );
                },
            );
        });
    }

    pub(super) fn insert_digests(&self, digests: Digests<'_>, mut new: Option<&mut [bool]>) {
        let mut unwanted = [false; GROUP];
        for_each_group(digests, |group, range| match &mut new {
            Some(new) => self.insert_group(group, &mut new[range]),
            None => self.insert_group(group, &mut unwanted),
        });
    }

    pub(super) fn contains_digests(&self, digests: Digests<'_>, found: &mut [bool]) {
        for_each_group(digests, |group, range| self.contains_group(group, &mut found[range]));
    }
}

/// Calls `visit` with each group, and the range of the digests that it was made of.
fn for_each_group(digests: Digests<'_>, mut visit: impl FnMut(&Group, Range<usize>)) {
    let mut unsorted = [0; GROUP];
    let mut group = Group::new();
    for start in (0..digests.count()).step_by(GROUP) {
        let count = digests.fill(start, &mut unsorted);
        group.sort(&unsorted[..count]);
        visit(&group, start..start + count);
    }
}
