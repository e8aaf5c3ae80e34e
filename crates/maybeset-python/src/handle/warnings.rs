//! A warning runs Python's code, so it waits here until the filter's lock is free.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;

use crate::errors::warn;

#[derive(Default)]
pub struct PendingWarnings {
    /// It is locked only with the GIL or under the filter's lock, so no fork finds it held.
    messages: Mutex<Vec<String>>,
    has_any: AtomicBool,
}

impl PendingWarnings {
    #[inline]
    pub fn add(&self, warning: Option<String>) {
        if let Some(warning) = warning {
            self.messages().push(warning);
            self.has_any.store(true, Relaxed);
        }
    }

    /// Gives them to Python, unless the call failed: then they wait for the next.
    #[inline]
    pub fn give_after<T>(&self, py: Python<'_>, outcome: PyResult<T>) -> PyResult<T> {
        if outcome.is_ok() && self.has_any.load(Relaxed) {
            self.has_any.store(false, Relaxed);
            let messages = std::mem::take(&mut *self.messages());
            for message in messages {
                warn(py, &message)?;
            }
        }
        outcome
    }

    fn messages(&self) -> MutexGuard<'_, Vec<String>> {
        self.messages.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
