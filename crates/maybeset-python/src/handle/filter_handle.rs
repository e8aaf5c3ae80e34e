//! Every use of a filter goes through here: it takes the lock, keeps the time, and gives warnings.

use std::cmp::Ordering::{Equal, Greater, Less};
use std::ptr;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU8};
use std::sync::{Mutex, MutexGuard, PoisonError};

use maybeset::{AnyFilter, FilterExt};
use maybeset_frontend::{KeyType, KeyValue, NativeOrForeign, Timekeeper};
use pyo3::prelude::*;

use super::contents::{Contents, MergeOperation};
use super::lock::{FilterLock, Reading, Writing};
use super::mismatch::SpellingWatch;
use super::overfill::OverfillWatch;
use crate::errors::warn;
use crate::fork;
use crate::keys::KeyRules;
use crate::readers::Batch;
use crate::runner::{self, Answers};

/// The mutexes here are taken only with the GIL or under the filter's lock, so no fork finds one held.
pub struct FilterHandle {
    contents: FilterLock<Contents>,
    /// Only a timed filter has one.
    timekeeper: Option<Mutex<Timekeeper>>,
    /// The place of the label's spelling in `KeyType::ALL`, so that keys are made without the lock.
    spelling: AtomicU8,
    allow_floats: AtomicBool,
    overfill: OverfillWatch,
    watch: SpellingWatch,
    /// A warning runs Python's code, so it waits here until the lock is free.
    warnings: Mutex<Vec<String>>,
    has_warnings: AtomicBool,
}

impl FilterHandle {
    pub fn new(contents: Contents, allow_floats: bool) -> Self {
        Self {
            timekeeper: contents.is_timed().then(Mutex::default),
            spelling: code_of(contents.spelling()).into(),
            allow_floats: allow_floats.into(),
            contents: FilterLock::new(contents),
            overfill: OverfillWatch::default(),
            watch: SpellingWatch::default(),
            warnings: Mutex::default(),
            has_warnings: false.into(),
        }
    }

    /// For a filter that has just been made, which is then not read to see how full it is.
    pub fn new_empty(contents: Contents, allow_floats: bool) -> Self {
        let overfill = OverfillWatch::for_empty(&contents);
        Self { overfill, ..Self::new(contents, allow_floats) }
    }

    /// Another filter, with this one's options and clock.
    pub fn sibling(
        &self,
        py: Python<'_>,
        make: impl FnOnce(&Contents) -> PyResult<Contents> + Send,
    ) -> PyResult<Self> {
        self.read_without_gil(py, |contents| {
            Ok(Self {
                timekeeper: self.timekeeper.as_ref().map(|ours| locked(ours).clone().into()),
                overfill: self.overfill.for_copy(),
                ..Self::new(make(contents)?, self.rules().allow_floats)
            })
        })
    }

    #[inline(always)]
    pub fn rules(&self) -> KeyRules {
        let spelling = KeyType::ALL.get(usize::from(self.spelling.load(Relaxed))).copied();
        KeyRules { spelling, allow_floats: self.allow_floats.load(Relaxed) }
    }

    pub fn set_allow_floats(&self, allow: bool) {
        self.allow_floats.store(allow, Relaxed);
    }

    pub fn set_key_label(&self, py: Python<'_>, label: Option<&str>) -> PyResult<()> {
        self.write(py, |contents| {
            contents.set_key_label(label).map(|()| self.follow_label(contents))
        })
    }

    fn follow_label(&self, contents: &Contents) {
        self.spelling.store(code_of(contents.spelling()), Relaxed);
    }

    /// For short work, which keeps the GIL.
    pub fn read<T>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Contents) -> PyResult<T>,
    ) -> PyResult<T> {
        let outcome = work(&self.reading(Some(py)));
        self.warn_after(py, outcome)
    }

    pub fn write<T>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut Contents) -> PyResult<T>,
    ) -> PyResult<T> {
        let outcome = work(&mut self.writing(Some(py)));
        self.warn_after(py, outcome)
    }

    /// For work on the whole filter, during which other threads run.
    pub fn read_without_gil<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Contents) -> PyResult<T> + Send,
    ) -> PyResult<T> {
        self.warn_after(py, fork::detach(py, || work(&self.reading(None))))
    }

    pub fn write_without_gil(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut Contents) -> PyResult<()> + Send,
    ) -> PyResult<()> {
        self.warn_after(py, fork::detach(py, || work(&mut self.writing(None))))
    }

    /// Locks the two in the order of their addresses, so that no two callers wait for each other.
    pub fn read_both<T: Send>(
        &self,
        py: Python<'_>,
        other: &Self,
        work: impl FnOnce(&Contents, &Contents) -> T + Send,
    ) -> T {
        fork::detach(py, || match ptr::from_ref(self).cmp(&ptr::from_ref(other)) {
            Less => work(&self.reading(None), &other.reading(None)),
            Equal => {
                let both = self.reading(None);
                work(&both, &both)
            }
            Greater => {
                let theirs = other.reading(None);
                work(&self.reading(None), &theirs)
            }
        })
    }

    /// Changes this filter by another, with the locks in the same order as [`Self::read_both`].
    pub fn merge(&self, py: Python<'_>, other: &Self, operation: MergeOperation) -> PyResult<()> {
        let apply = |ours: &mut Contents, theirs: &Contents| {
            let warning = Contents::relabelling(ours, theirs).map(|label| {
                format!(
                    "only one of these filters has the key_label {label:?}, and the result takes \
                     it; the other's keys are found only if they were spelled that way too. If \
                     they were, set its key_label before you merge"
                )
            });
            ours.merge(theirs, operation)?;
            self.follow_label(ours);
            self.overfill.check_at_next_insert();
            self.warn_later(warning);
            Ok(())
        };
        let outcome = fork::detach(py, || match ptr::from_ref(self).cmp(&ptr::from_ref(other)) {
            Less => apply(&mut self.writing(None), &other.reading(None)),
            Equal => {
                let mut ours = self.writing(None);
                let copy = ours.try_clone()?;
                apply(&mut ours, &copy)
            }
            Greater => {
                let theirs = other.reading(None);
                apply(&mut self.writing(None), &theirs)
            }
        });
        self.warn_after(py, outcome)
    }

    /// The short way to ask one key, for the two variants that are faster than the way in from
    /// Python. Neither has a clock, or can run out of memory. `None` if the long way must be taken.
    #[inline(always)]
    pub fn ask_quickly(&self, value: &Bound<'_, PyAny>) -> Option<bool> {
        let key = self.rules().usual_key(value).filter(|&key| self.watch.detector(key).skips(1))?;
        match self.contents.briefly()?.native()? {
            AnyFilter::Blocked(filter) => Some(filter.contains(key)),
            AnyFilter::Register(filter) => Some(filter.contains(key)),
            _ => None,
        }
    }

    /// The same, to add one.
    #[inline(always)]
    pub fn add_quickly(&self, value: &Bound<'_, PyAny>) -> Option<bool> {
        let key = self.rules().usual_key(value)?;
        match self.contents.briefly()?.native_mut()? {
            AnyFilter::Blocked(filter) if !self.overfill.count(1) => Some(filter.insert(key)),
            AnyFilter::Register(filter) if !self.overfill.count(1) => Some(filter.insert(key)),
            _ => None,
        }
    }

    pub fn ask_one<T>(
        &self,
        value: &Bound<'_, PyAny>,
        ask: impl FnOnce(&Contents, KeyValue<'_>) -> PyResult<T>,
    ) -> PyResult<T> {
        let mut buffer = Vec::new();
        let key = self.rules().key(value, &mut buffer)?;
        self.read(value.py(), |contents| {
            if !self.watch.detector(key).skips(1) {
                self.watch(contents, Batch::Mixed(&[key]));
            }
            ask(contents, key)
        })
    }

    pub fn change_one<T>(
        &self,
        value: &Bound<'_, PyAny>,
        change: impl FnOnce(&mut NativeOrForeign, KeyValue<'_>) -> PyResult<T>,
    ) -> PyResult<T> {
        let mut buffer = Vec::new();
        let key = self.rules().key(value, &mut buffer)?;
        self.write(value.py(), |contents| {
            let outcome = change(contents.editable()?, key);
            if self.overfill.count(1) {
                self.warn_later(self.overfill.check(contents));
            }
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
            let contents = self.reading(py);
            self.watch(&contents, batch);
            ask(&contents, batch, answers)
        });
        self.warn_after(keys.py(), outcome)
    }

    /// A change that has answers is a question too, and so is watched for a mismatch.
    pub fn change_each(
        &self,
        keys: &Bound<'_, PyAny>,
        answers: &Answers<'_>,
        mut change: impl FnMut(&mut NativeOrForeign, Batch<'_>, &mut Vec<u8>) -> PyResult<()> + Send,
    ) -> PyResult<()> {
        let is_question = answers.are_wanted();
        let outcome = runner::run(keys, self.rules(), answers, &mut |py, batch, answers| {
            let mut contents = self.writing(py);
            if is_question {
                self.watch(&contents, batch);
            }
            let outcome = change(contents.editable()?, batch, answers);
            // Only a caller who is told which keys are new can lose one to the rate.
            if self.overfill.count(batch.len()) && is_question {
                self.warn_later(self.overfill.check(&contents));
            }
            drop(contents);
            // A generator may never end, so its warnings cannot wait for that.
            if let Some(py) = py { self.warn_after(py, outcome) } else { outcome }
        });
        self.warn_after(keys.py(), outcome)
    }

    /// `py` is the GIL's token, if that is held.
    fn reading(&self, py: Option<Python<'_>>) -> Reading<'_, Contents> {
        if self.timekeeper.is_some() {
            drop(self.writing(py));
        }
        self.contents.read(py)
    }

    fn writing(&self, py: Option<Python<'_>>) -> Writing<'_, Contents> {
        let mut contents = self.contents.write(py);
        if let Some(timekeeper) = &self.timekeeper
            && let Some(filter) = contents.native_mut()
        {
            self.warn_later(locked(timekeeper).tick(filter).map(|warning| warning.to_string()));
        }
        contents
    }

    fn watch(&self, contents: &Contents, batch: Batch<'_>) {
        self.warn_later(self.watch.observe(contents.lookup(), batch));
    }

    fn warn_later(&self, warning: Option<String>) {
        if let Some(warning) = warning {
            locked(&self.warnings).push(warning);
            self.has_warnings.store(true, Relaxed);
        }
    }

    #[inline]
    fn warn_after<T>(&self, py: Python<'_>, outcome: PyResult<T>) -> PyResult<T> {
        if outcome.is_ok() && self.has_warnings.load(Relaxed) {
            self.has_warnings.store(false, Relaxed);
            let warnings = std::mem::take(&mut *locked(&self.warnings));
            warnings.iter().try_for_each(|warning| warn(py, warning))?;
        }
        outcome
    }
}

fn code_of(spelling: Option<KeyType>) -> u8 {
    spelling.map_or(u8::MAX, |spelling| spelling as u8)
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
