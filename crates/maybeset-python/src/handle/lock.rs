//! Sharing a filter between threads. No Python code runs while it is held, so its holder never
//! waits for the GIL.

use std::ops::{Deref, DerefMut};
use std::sync::{
    LockResult, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard, TryLockError, TryLockResult,
};

use atomic_refcell::{AtomicRef, AtomicRefCell, AtomicRefMut};
use pyo3::Python;

use crate::fork;

/// Threads wait at the gate, and then borrow the value. A call for one key may skip the gate: freeing
/// a lock would wait for that key's cache miss, and ending a borrow does not.
pub struct FilterLock<T> {
    gate: RwLock<()>,
    value: AtomicRefCell<T>,
}

/// The borrow ends before the gate opens.
pub struct Guard<Borrow, Gate> {
    borrow: Borrow,
    _gate: Gate,
}

pub type ReadGuard<'a, T> = Guard<AtomicRef<'a, T>, RwLockReadGuard<'a, ()>>;
pub type WriteGuard<'a, T> = Guard<AtomicRefMut<'a, T>, RwLockWriteGuard<'a, ()>>;

impl<T: Send + Sync> FilterLock<T> {
    pub fn new(value: T) -> Self {
        Self { gate: RwLock::new(()), value: AtomicRefCell::new(value) }
    }

    /// For one key, if nobody else has it.
    #[inline(always)]
    pub fn briefly(&self) -> Option<AtomicRefMut<'_, T>> {
        self.value.try_borrow_mut().ok()
    }

    /// `py` is the GIL's token. Without it, call this within [`fork::between_forks`].
    pub fn read(&self, py: Option<Python<'_>>) -> ReadGuard<'_, T> {
        let gate = pass_gate(py, || self.gate.try_read(), || self.gate.read());
        Guard { borrow: retry(|| self.value.try_borrow()), _gate: gate }
    }

    pub fn write(&self, py: Option<Python<'_>>) -> WriteGuard<'_, T> {
        let gate = pass_gate(py, || self.gate.try_write(), || self.gate.write());
        Guard { borrow: retry(|| self.value.try_borrow_mut()), _gate: gate }
    }
}

/// A thread that has the GIL lets others run while it waits.
fn pass_gate<Gate>(
    py: Option<Python<'_>>,
    try_lock: impl Fn() -> TryLockResult<Gate>,
    lock: impl Fn() -> LockResult<Gate> + Sync,
) -> Gate {
    let Some(py) = py else { return lock().unwrap_or_else(PoisonError::into_inner) };
    loop {
        match try_lock() {
            Ok(gate) => return gate,
            Err(TryLockError::Poisoned(gate)) => return gate.into_inner(),
            Err(TryLockError::WouldBlock) => fork::detach(py, || drop(lock())),
        }
    }
}

/// Past the gate, only a call for one key can be in the way of a borrow.
fn retry<Borrow, E>(try_borrow: impl Fn() -> Result<Borrow, E>) -> Borrow {
    loop {
        match try_borrow() {
            Ok(borrow) => return borrow,
            Err(_) => std::thread::yield_now(),
        }
    }
}

impl<Borrow: Deref, Gate> Deref for Guard<Borrow, Gate> {
    type Target = Borrow::Target;

    fn deref(&self) -> &Self::Target {
        &self.borrow
    }
}

impl<Borrow: DerefMut, Gate> DerefMut for Guard<Borrow, Gate> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.borrow
    }
}
