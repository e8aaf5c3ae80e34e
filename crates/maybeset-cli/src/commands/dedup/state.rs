//! The filter, shared by the thread that prints and the thread that saves checkpoints.
//!
//! Invariant: a key is saved only after its line has been written out.

use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use maybeset_frontend::{NativeOrForeign, Timekeeper};

use super::output;
use crate::lock::Lock;
use crate::report::Outcome;
use crate::{filter_file, inserting};

pub struct State {
    pub filter: NativeOrForeign,
    pub phase: Phase,
    /// When the last save ended, or else when the run began.
    pub saved_at: Instant,
    clock: Timekeeper,
    lock: Lock,
}

#[derive(PartialEq)]
pub enum Phase {
    Saved,
    Printed,
    /// It has keys whose lines have not been written out, so it must not be saved.
    Ahead,
}

pub fn hold(state: &Mutex<State>) -> MutexGuard<'_, State> {
    state.lock().unwrap_or_else(PoisonError::into_inner)
}

impl State {
    pub fn new(filter: NativeOrForeign, lock: Lock) -> Self {
        let saved_at = Instant::now();
        let clock = Timekeeper::default();
        let mut state = Self { filter, phase: Phase::Saved, saved_at, clock, lock };
        state.tick();
        state
    }

    pub fn tick(&mut self) {
        inserting::tick(&mut self.filter, &mut self.clock);
    }

    pub fn save(&mut self, path: &Path) -> Outcome {
        self.tick();
        output::sync();
        filter_file::store(&self.filter, path)?;
        self.phase = Phase::Saved;
        self.saved_at = Instant::now();
        Ok(())
    }

    /// Removes the lock's file, which ending the process would leave behind.
    pub fn unlock(&mut self) {
        self.lock = Lock::default();
    }
}
