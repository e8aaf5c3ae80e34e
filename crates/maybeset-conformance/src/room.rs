//! [`Stats::room`](maybeset_core::Stats::room): it can all be used, and it is not far too low.
//!
//! To check a cap, give a [`Subject`] whose filters have one.

use maybeset_core::{Filter, FilterExt, Persist, Remove};

use crate::Subject;
use crate::bulk::numbers;

const TARGETS: [(u64, f64); 4] = [(3_000, 0.01), (4_321, 1e-4), (2_000, 0.1), (2_500, 1e-7)];

/// A filter, and the distinct keys that it holds: those below `keys`.
struct Filling<F> {
    filter: F,
    keys: u64,
}

impl<F: Filter> Filling<F> {
    fn of(subject: &Subject<F>, (capacity, fp_rate): (u64, f64)) -> Self {
        Self { filter: subject.empty(capacity, fp_rate), keys: 0 }
    }

    fn add(&mut self, count: u64) {
        self.filter.insert_batch(&numbers(self.keys..self.keys + count));
        self.keys += count;
    }

    /// Returns whether the filter has a limit.
    #[track_caller]
    fn use_the_room(&mut self) -> bool {
        let before = self.filter.stats();
        self.add(before.room.or(before.capacity.map(|capacity| 8 * capacity)).unwrap_or(10_000));
        let after = self.filter.stats();
        assert!(after.meets_target, "the room of\n{before}\nled to\n{after}");
        assert_eq!(before.room.is_some(), after.room.is_some(), "{after}");
        before.room.is_some()
    }

    /// Call it when the room has been used.
    #[track_caller]
    fn assert_little_is_left(&mut self) {
        let grows = self.filter.stats().grows == Some(true);
        // What is left may be a quarter or a tenth of all that it can hold.
        self.add(self.keys.div_ceil(if grows { 3 } else { 9 }));
        let stats = self.filter.stats();
        assert!(Some(stats.current_fp_rate) > stats.target_fp_rate, "it had more room:\n{stats}");

        self.add(self.keys / 2);
        let stats = self.filter.stats();
        assert!(!stats.meets_target && stats.room == Some(0), "the stats hide the loss:\n{stats}");
    }
}

/// From empty or from partly full, `room` new keys keep the target, and some more lose it. A filter
/// whose room is `None` keeps it far past its capacity.
pub fn the_room_is_what_it_takes<F: Filter>(subject: &Subject<F>) {
    for target in TARGETS {
        for used_percent in [0, 50, 95] {
            let mut filling = Filling::of(subject, target);
            filling.add(filling.filter.stats().room.unwrap_or(target.0) * used_percent / 100);
            if filling.use_the_room() {
                filling.assert_little_is_left();
            }
        }
    }
}

/// A tiny filter keeps its target too, with all the keys that its rounded size has room for.
pub fn a_tiny_filters_room_can_be_used<F: Filter>(subject: &Subject<F>) {
    for capacity in [1, 7, 40, 300] {
        Filling::of(subject, (capacity, 0.01)).use_the_room();
    }
}

/// The room that removals leave can be used again.
pub fn removals_give_room_back<F: Remove>(subject: &Subject<F>) {
    for target in TARGETS {
        let mut filling = Filling::of(subject, target);
        let gone = numbers(u64::MAX - target.0 / 2..u64::MAX);
        filling.filter.insert_batch(&gone);
        filling.add(target.0 / 3);
        filling.filter.remove_batch(&gone);
        if filling.use_the_room() {
            filling.assert_little_is_left();
        }
    }
}

/// A stored filter keeps its cap and its room.
pub fn a_loaded_filter_has_the_same_room<F: Filter + Persist>(subject: &Subject<F>) {
    let mut filling = Filling::of(subject, TARGETS[0]);
    filling.add(filling.filter.stats().room.map_or(10_000, |room| room / 2));
    let room = filling.filter.stats().room;
    filling.filter = F::from_bytes(&filling.filter.to_bytes()).expect("it was just stored");
    assert_eq!(filling.filter.stats().room, room);
    if filling.use_the_room() {
        filling.assert_little_is_left();
    }
}
