//! Sharing a filter between threads. No Python code runs while it is held, and nobody waits for it
//! while holding the GIL.

use std::ops::{Deref, DerefMut};
use std::sync::{PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard, TryLockError};

use atomic_refcell::{AtomicRef, AtomicRefCell, AtomicRefMut};
use pyo3::Python;

use super::fork::ForkGuard;

/// Threads wait at the gate, and then borrow the value. A call for one key may skip the gate: freeing
/// a lock would wait for that key's cache miss, and ending a borrow does not.
pub struct FilterLock<T> {
    gate: RwLock<()>,
    value: AtomicRefCell<T>,
}

/// The borrow ends before the gate opens, and the gate before a fork may come.
pub struct Guard<Borrow, Gate> {
    borrow: Borrow,
    _gate: Gate,
    _pass: Option<ForkGuard>,
}

pub type Reading<'a, T> = Guard<AtomicRef<'a, T>, RwLockReadGuard<'a, ()>>;
pub type Writing<'a, T> = Guard<AtomicRefMut<'a, T>, RwLockWriteGuard<'a, ()>>;

macro_rules! acquire {
    ($shared:expr, $py:expr, $wait:ident, $try:ident, $borrow:ident) => {{
        let pass = $py.is_none().then(ForkGuard::wait_for);
        let gate = loop {
            match ($shared.gate.$try(), $py) {
                (Ok(gate), _) => break gate,
                (Err(TryLockError::WouldBlock), Some(py)) => py.detach(|| {
                    let _pass = ForkGuard::wait_for();
                    drop($shared.gate.$wait());
                }),
                (failed, _) => {
                    drop(failed);
                    break $shared.gate.$wait().unwrap_or_else(PoisonError::into_inner);
                }
            }
        };
        loop {
            match $shared.value.$borrow() {
                Ok(borrow) => break Guard { borrow, _gate: gate, _pass: pass },
                // Only a call for one key can be in the way.
                Err(_) => std::thread::yield_now(),
            }
        }
    }};
}

impl<T: Send + Sync> FilterLock<T> {
    pub fn new(value: T) -> Self {
        Self { gate: RwLock::new(()), value: AtomicRefCell::new(value) }
    }

    /// For one key, if nobody else has it.
    #[inline(always)]
    pub fn briefly(&self) -> Option<AtomicRefMut<'_, T>> {
        self.value.try_borrow_mut().ok()
    }

    /// `py` is the GIL's token, if that is held.
    pub fn read(&self, py: Option<Python<'_>>) -> Reading<'_, T> {
        acquire!(self, py, read, try_read, try_borrow)
    }

    pub fn write(&self, py: Option<Python<'_>>) -> Writing<'_, T> {
        acquire!(self, py, write, try_write, try_borrow_mut)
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
