//! What a filter's lock guards: the filter, its clock, and the watch on its room. Every change to
//! its keys is made here, so that the watch hears of it.

use maybeset::{AnyFilter, Filter, FilterExt, Key, Kind};
use maybeset_frontend::{ClockWarning, KeyValue, NativeOrForeign, Overfill, RoomWatch, Timekeeper};
use pyo3::PyResult;

use super::contents::{Contents, MergeOperation};
use crate::errors::{Raise, wrong_type};
use crate::readers::{BATCH, Batch, with_keys};

/// What an add does with a key that is present.
#[derive(Clone, Copy, PartialEq)]
pub enum Repeats {
    Insert,
    /// In a window, the key then lasts from when it was new.
    Skip,
}

pub struct Watched {
    pub contents: Contents,
    timekeeper: Timekeeper,
    room: RoomWatch,
    has_warned: bool,
}

impl Watched {
    /// The first insert reads the filter, to see how full it is.
    pub fn new(contents: Contents) -> Self {
        Self {
            contents,
            timekeeper: Timekeeper::default(),
            room: RoomWatch::default(),
            has_warned: false,
        }
    }

    pub fn new_empty(contents: Contents) -> Self {
        let mut watched = Self::new(contents);
        watched.watch_as_empty();
        watched
    }

    /// Another filter, with this one's clock and at least its room.
    pub fn sibling(&self, contents: Contents) -> Self {
        let room = if self.has_warned { RoomWatch::default() } else { self.room.clone() };
        Self { timekeeper: self.timekeeper.clone(), room, ..Self::new(contents) }
    }

    fn watch_as_empty(&mut self) {
        self.has_warned = false;
        self.room = match &self.contents {
            // It was sized by bits, and promises no rate.
            Contents::Editable(filter @ NativeOrForeign::Native(_), _)
                if filter.first_capacity().is_none() =>
            {
                RoomWatch::never_due()
            }
            Contents::Editable(filter, _) => RoomWatch::for_empty(filter),
            _ => RoomWatch::never_due(),
        };
    }

    /// For a change whose keys were not counted.
    fn look_at_next_insert(&mut self) {
        if !self.has_warned {
            self.room = RoomWatch::default();
        }
    }

    /// Gives a timed filter the time, and returns a warning if its clock is wrong.
    pub fn tick(&mut self) -> Option<String> {
        Some(match self.timekeeper.tick(self.contents.native_mut()?)? {
            warning @ ClockWarning::FilterIsAhead(_) => {
                format!("{warning}. If the filter's time is the wrong one, call its reset_clock()")
            }
            warning => warning.to_string(),
        })
    }

    pub fn reset_clock(&mut self) {
        if let Some(AnyFilter::Window(filter)) = self.contents.native_mut() {
            self.timekeeper.reset_clock(filter);
        }
    }

    /// The one warning that the filter has too many keys, if that is now due.
    #[inline]
    pub fn overfill_warning(&mut self) -> Option<String> {
        let overfill = self.room.look_if_due(self.contents.lookup())?;
        self.room = RoomWatch::never_due();
        self.has_warned = true;
        overfill.stats.target_fp_rate.map(|_| overfill_message(&overfill))
    }

    /// For the two variants that are faster than the way in from Python. Neither has a clock, or can
    /// run out of memory. `None` if the long way must be taken.
    #[inline(always)]
    pub fn add_quickly(&mut self, key: KeyValue<'_>) -> Option<bool> {
        if !self.room.has_room_for(1) {
            return None;
        }
        let is_new = match self.contents.native_mut()? {
            AnyFilter::Blocked(filter) => filter.insert(key),
            AnyFilter::Register(filter) => filter.insert(key),
            _ => return None,
        };
        self.room.count(1, is_new.into());
        Some(is_new)
    }

    pub fn add(&mut self, key: KeyValue<'_>, repeats: Repeats) -> PyResult<bool> {
        let filter = self.contents.editable()?;
        let is_new = match repeats {
            Repeats::Insert => filter.insert(key),
            Repeats::Skip => insert_if_absent(filter, key),
        };
        self.room.count(1, is_new.into());
        self.check_memory().map(|()| is_new)
    }

    /// Says in `new` which keys were. After an error they have all been added too.
    pub fn add_batch(
        &mut self,
        batch: Batch<'_>,
        repeats: Repeats,
        new: &mut [bool],
    ) -> PyResult<()> {
        let filter = self.contents.editable()?;
        with_keys!(batch, |keys| match repeats {
            Repeats::Insert => filter.insert_batch_report(keys, new),
            Repeats::Skip => {
                for (key, is_new) in keys.iter().zip(&mut *new) {
                    *is_new = insert_if_absent(filter, key);
                }
            }
        });
        self.room.count_batch(new);
        self.check_memory()
    }

    pub fn update(&mut self, batch: Batch<'_>) -> PyResult<()> {
        // The watch would rather count only new keys, since repeats then never have the filter read.
        if self.contents.native().is_some_and(tells_new_keys_for_free) {
            return self.add_batch(batch, Repeats::Insert, &mut [false; BATCH][..batch.len()]);
        }
        let filter = self.contents.editable()?;
        with_keys!(batch, |keys| filter.insert_batch(keys));
        self.room.count(batch.len(), batch.len());
        self.check_memory()
    }

    /// Returns how many of the keys were present.
    pub fn remove(&mut self, batch: Batch<'_>) -> PyResult<usize> {
        let Some(filter) = self.contents.native_mut() else {
            return wrong_type("this filter cannot remove");
        };
        let removed = match batch {
            Batch::Mixed([key]) => filter.try_remove(key).map(usize::from),
            _ => with_keys!(batch, |keys| filter.try_remove_batch(keys)),
        };
        let removed = removed.or_raise()?;
        self.room.count_removals(removed);
        Ok(removed)
    }

    pub fn clear(&mut self) -> PyResult<()> {
        self.contents.editable()?.clear();
        self.watch_as_empty();
        Ok(())
    }

    pub fn merge(&mut self, other: &Contents, operation: MergeOperation) -> PyResult<()> {
        self.contents.merge(other, operation)?;
        self.look_at_next_insert();
        Ok(())
    }

    pub fn shrink_to_fit(&mut self) -> PyResult<()> {
        let Some(filter) = self.contents.native_mut() else {
            return wrong_type("a foreign filter cannot shrink");
        };
        filter.shrink_to_fit().or_raise()?;
        self.look_at_next_insert();
        Ok(())
    }

    /// Fails if memory was refused since the last call. The rate may then be lost with room to spare.
    #[inline]
    fn check_memory(&mut self) -> PyResult<()> {
        let outcome = self.contents.native_mut().map_or(Ok(()), AnyFilter::take_memory_error);
        if outcome.is_err() {
            self.look_at_next_insert();
        }
        outcome.or_raise()
    }
}

/// Other variants take up to four times as long over a batch if they must say which keys were new.
fn tells_new_keys_for_free(filter: &AnyFilter) -> bool {
    matches!(filter.kind(), Kind::Blocked | Kind::Register | Kind::Scalable | Kind::Elastic)
}

fn insert_if_absent(filter: &mut NativeOrForeign, key: impl Key) -> bool {
    !filter.contains(&key) && filter.insert(&key)
}

#[cold]
fn overfill_message(overfill: &Overfill) -> String {
    let remedy = match overfill.stats.grows {
        _ if overfill.is_at_cap() => "a larger max_memory",
        Some(_) => "a larger capacity, or grow=True",
        None => "a larger capacity, or use an ElasticFilter, which grows",
    };
    format!(
        "this filter {overfill}, and new keys are taken for old ones at that rate. Give it {remedy}"
    )
}
