//! Every use of a filter goes through here: it takes the lock, keeps the time, and gives warnings.

use std::cmp::Ordering::{Equal, Greater, Less};
use std::ptr;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU8};

use maybeset::{AnyFilter, FilterExt};
use maybeset_frontend::{KeyType, KeyValue};
use pyo3::prelude::*;

use super::contents::{Contents, MergeOperation};
use super::lock::{FilterLock, ReadGuard, WriteGuard};
use super::mismatch::SpellingWatch;
use super::warnings::PendingWarnings;
use super::watched::Watched;
use crate::fork;
use crate::keys::KeyRules;
use crate::readers::Batch;
use crate::runner::{self, Answers};

pub struct FilterHandle {
    filter: FilterLock<Watched>,
    is_timed: bool,
    /// The place of the label's type in `KeyType::ALL`, so that keys are made without the lock.
    key_type: AtomicU8,
    allow_floats: AtomicBool,
    spelling_watch: SpellingWatch,
    warnings: PendingWarnings,
}

impl FilterHandle {
    pub fn new(contents: Contents) -> Self {
        Self::holding(Watched::new(contents))
    }

    /// For a filter that has just been made, which is then not read to see how full it is.
    pub fn new_empty(contents: Contents) -> Self {
        Self::holding(Watched::new_empty(contents))
    }

    fn holding(filter: Watched) -> Self {
        Self {
            is_timed: filter.contents.is_timed(),
            key_type: code_of(filter.contents.key_type()).into(),
            filter: FilterLock::new(filter),
            allow_floats: false.into(),
            spelling_watch: SpellingWatch::default(),
            warnings: PendingWarnings::default(),
        }
    }

    /// Another filter, with this one's options and clock.
    pub fn sibling(
        &self,
        py: Python<'_>,
        make: impl FnOnce(&Contents) -> PyResult<Contents> + Send,
    ) -> PyResult<Self> {
        let outcome = fork::detach(py, || {
            let ours = self.lock_to_read(None);
            Ok(Self::holding(ours.sibling(make(&ours.contents)?)))
        });
        let sibling = self.warnings.give_after(py, outcome)?;
        sibling.set_allow_floats(self.rules().allow_floats);
        Ok(sibling)
    }

    #[inline(always)]
    pub fn rules(&self) -> KeyRules {
        let key_type = KeyType::ALL.get(usize::from(self.key_type.load(Relaxed))).copied();
        KeyRules { key_type, allow_floats: self.allow_floats.load(Relaxed) }
    }

    pub fn set_allow_floats(&self, allow: bool) {
        self.allow_floats.store(allow, Relaxed);
    }

    pub fn set_key_label(&self, py: Python<'_>, label: Option<&str>) -> PyResult<()> {
        self.write(py, |filter| {
            filter.contents.set_key_label(label)?;
            self.follow_label(&filter.contents);
            Ok(())
        })
    }

    fn follow_label(&self, contents: &Contents) {
        self.key_type.store(code_of(contents.key_type()), Relaxed);
    }

    /// For short work, which keeps the GIL.
    pub fn read<T>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Contents) -> PyResult<T>,
    ) -> PyResult<T> {
        let outcome = work(&self.lock_to_read(Some(py)).contents);
        self.warnings.give_after(py, outcome)
    }

    pub fn write<T>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut Watched) -> PyResult<T>,
    ) -> PyResult<T> {
        let outcome = work(&mut self.lock_to_write(Some(py)));
        self.warnings.give_after(py, outcome)
    }

    /// For work on the whole filter, during which other threads run.
    pub fn read_without_gil<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Contents) -> PyResult<T> + Send,
    ) -> PyResult<T> {
        let outcome = fork::detach(py, || work(&self.lock_to_read(None).contents));
        self.warnings.give_after(py, outcome)
    }

    pub fn write_without_gil(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut Watched) -> PyResult<()> + Send,
    ) -> PyResult<()> {
        let outcome = fork::detach(py, || work(&mut self.lock_to_write(None)));
        self.warnings.give_after(py, outcome)
    }

    /// Locks the two in the order of their addresses, so that no two callers wait for each other.
    pub fn read_both<T: Send>(
        &self,
        py: Python<'_>,
        other: &Self,
        work: impl FnOnce(&Contents, &Contents) -> T + Send,
    ) -> T {
        fork::detach(py, || match ptr::from_ref(self).cmp(&ptr::from_ref(other)) {
            Less => work(&self.lock_to_read(None).contents, &other.lock_to_read(None).contents),
            Equal => {
                let both = self.lock_to_read(None);
                work(&both.contents, &both.contents)
            }
            Greater => {
                let theirs = other.lock_to_read(None);
                work(&self.lock_to_read(None).contents, &theirs.contents)
            }
        })
    }

    /// Changes this filter by another, with the locks in the same order as [`Self::read_both`].
    pub fn merge(&self, py: Python<'_>, other: &Self, operation: MergeOperation) -> PyResult<()> {
        let apply = |ours: &mut Watched, theirs: &Contents| {
            let warning = Contents::relabelling(&ours.contents, theirs).map(|label| {
                format!(
                    "only one of these filters has the key_label {label:?}, and the result takes \
                     it; the other's keys are found only if they were spelled that way too. If \
                     they were, set its key_label before you merge"
                )
            });
            ours.merge(theirs, operation)?;
            self.follow_label(&ours.contents);
            self.warnings.add(warning);
            Ok(())
        };
        let outcome = fork::detach(py, || match ptr::from_ref(self).cmp(&ptr::from_ref(other)) {
            Less => apply(&mut self.lock_to_write(None), &other.lock_to_read(None).contents),
            Equal => {
                let mut ours = self.lock_to_write(None);
                let copy = ours.contents.try_clone()?;
                apply(&mut ours, &copy)
            }
            Greater => {
                let theirs = other.lock_to_read(None);
                apply(&mut self.lock_to_write(None), &theirs.contents)
            }
        });
        self.warnings.give_after(py, outcome)
    }

    /// The short way to ask one key, for the two variants that are faster than the way in from
    /// Python. Neither has a clock. `None` if the long way must be taken.
    #[inline(always)]
    pub fn ask_quickly(&self, value: &Bound<'_, PyAny>) -> Option<bool> {
        let key = self.rules().usual_key(value)?;
        if !self.spelling_watch.detector(key).skips(1) {
            return None;
        }
        match self.filter.briefly()?.contents.native()? {
            AnyFilter::Blocked(filter) => Some(filter.contains(key)),
            AnyFilter::Register(filter) => Some(filter.contains(key)),
            _ => None,
        }
    }

    /// The same, to add one.
    #[inline(always)]
    pub fn add_quickly(&self, value: &Bound<'_, PyAny>) -> Option<bool> {
        let key = self.rules().usual_key(value)?;
        self.filter.briefly()?.add_quickly(key)
    }

    pub fn ask_one<T>(
        &self,
        value: &Bound<'_, PyAny>,
        ask: impl FnOnce(&Contents, KeyValue<'_>) -> PyResult<T>,
    ) -> PyResult<T> {
        let mut buffer = Vec::new();
        let key = self.rules().key(value, &mut buffer)?;
        self.read(value.py(), |contents| {
            if !self.spelling_watch.detector(key).skips(1) {
                self.watch_spelling(contents, Batch::Mixed(&[key]));
            }
            ask(contents, key)
        })
    }

    pub fn change_one<T>(
        &self,
        value: &Bound<'_, PyAny>,
        change: impl FnOnce(&mut Watched, KeyValue<'_>) -> PyResult<T>,
    ) -> PyResult<T> {
        let mut buffer = Vec::new();
        let key = self.rules().key(value, &mut buffer)?;
        self.write(value.py(), |filter| {
            let outcome = change(filter, key);
            self.warnings.add(filter.overfill_warning());
            outcome
        })
    }

    pub fn ask_each(
        &self,
        keys: &Bound<'_, PyAny>,
        answers: &Answers<'_>,
        mut ask: impl FnMut(&Contents, Batch<'_>, &mut Vec<u8>) -> PyResult<()> + Send,
    ) -> PyResult<()> {
        let outcome = runner::run(keys, self.rules(), answers, &mut |py, batch, answers| {
            let filter = self.lock_to_read(py);
            self.watch_spelling(&filter.contents, batch);
            ask(&filter.contents, batch, answers)
        });
        self.warnings.give_after(keys.py(), outcome)
    }

    /// A change that has answers is a question too, and so is watched for a mismatch.
    pub fn change_each(
        &self,
        keys: &Bound<'_, PyAny>,
        answers: &Answers<'_>,
        mut change: impl FnMut(&mut Watched, Batch<'_>, &mut Vec<u8>) -> PyResult<()> + Send,
    ) -> PyResult<()> {
        let is_question = answers.are_wanted();
        let outcome = runner::run(keys, self.rules(), answers, &mut |py, batch, answers| {
            let mut filter = self.lock_to_write(py);
            if is_question {
                self.watch_spelling(&filter.contents, batch);
            }
            let outcome = change(&mut filter, batch, answers);
            self.warnings.add(filter.overfill_warning());
            drop(filter);
            // A generator may never end, so its warnings cannot wait for that.
            match py {
                Some(py) => self.warnings.give_after(py, outcome),
                None => outcome,
            }
        });
        self.warnings.give_after(keys.py(), outcome)
    }

    /// `py` is the GIL's token, if that is held.
    fn lock_to_read(&self, py: Option<Python<'_>>) -> ReadGuard<'_, Watched> {
        if self.is_timed {
            // Giving it the time is a change.
            drop(self.lock_to_write(py));
        }
        self.filter.read(py)
    }

    fn lock_to_write(&self, py: Option<Python<'_>>) -> WriteGuard<'_, Watched> {
        let mut filter = self.filter.write(py);
        if self.is_timed {
            self.warnings.add(filter.tick());
        }
        filter
    }

    fn watch_spelling(&self, contents: &Contents, batch: Batch<'_>) {
        self.warnings.add(self.spelling_watch.observe(contents.lookup(), batch));
    }
}

fn code_of(key_type: Option<KeyType>) -> u8 {
    key_type.map_or(u8::MAX, |key_type| key_type as u8)
}
