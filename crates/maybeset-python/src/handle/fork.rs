//! Letting the process fork only while no thread is inside a filter.
//!
//! A child has just the thread that forked, so a filter that another had locked would stay locked,
//! and perhaps half changed. A thread that holds the GIL cannot be inside one at a fork, since the
//! forking thread holds the GIL. Every other thread carries a [`ForkGuard`], and a fork waits for those.

use std::cell::Cell;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

use pyo3::prelude::*;
use pyo3::types::IntoPyDict;

// Plain counters, since a lock would be left with waiters that the child does not have.
static THREADS_INSIDE: AtomicUsize = AtomicUsize::new(0);
static FORKS_WAITING: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    /// A thread that has one pass gets more at once, or it and a fork would wait for each other.
    static PASSES: Cell<usize> = const { Cell::new(0) };
    /// Other libraries' hooks run in the forking thread, and may use a filter.
    static IS_FORKING: Cell<bool> = const { Cell::new(false) };
}

/// It must be dropped before its thread waits for the GIL.
pub struct ForkGuard(());

impl ForkGuard {
    pub fn wait_for() -> Self {
        if PASSES.replace(PASSES.get() + 1) > 0 {
            return Self(());
        }
        loop {
            THREADS_INSIDE.fetch_add(1, SeqCst);
            if FORKS_WAITING.load(SeqCst) == 0 || IS_FORKING.get() {
                return Self(());
            }
            THREADS_INSIDE.fetch_sub(1, SeqCst);
            wait_until_zero(&FORKS_WAITING);
        }
    }
}

impl Drop for ForkGuard {
    fn drop(&mut self) {
        PASSES.set(PASSES.get() - 1);
        if PASSES.get() == 0 {
            THREADS_INSIDE.fetch_sub(1, SeqCst);
        }
    }
}

fn wait_until_zero(count: &AtomicUsize) {
    while count.load(SeqCst) > 0 {
        std::thread::sleep(Duration::from_micros(50));
    }
}

#[pyfunction]
fn before_fork(py: Python<'_>) {
    IS_FORKING.set(true);
    FORKS_WAITING.fetch_add(1, SeqCst);
    py.detach(|| wait_until_zero(&THREADS_INSIDE));
}

#[pyfunction]
fn after_fork_in_parent() {
    // The package may have been imported by another library's hook, in the middle of this fork.
    if IS_FORKING.replace(false) {
        FORKS_WAITING.fetch_sub(1, SeqCst);
    }
}

#[pyfunction]
fn after_fork_in_child() {
    IS_FORKING.set(false);
    FORKS_WAITING.store(0, SeqCst);
    THREADS_INSIDE.store(0, SeqCst);
}

pub fn prepare_for_forks(py: Python<'_>) -> PyResult<()> {
    // Windows cannot fork.
    let Some(register) = py.import("os")?.getattr_opt("register_at_fork")? else { return Ok(()) };
    let hooks = [
        ("before", wrap_pyfunction!(before_fork, py)?),
        ("after_in_parent", wrap_pyfunction!(after_fork_in_parent, py)?),
        ("after_in_child", wrap_pyfunction!(after_fork_in_child, py)?),
    ];
    register.call((), Some(&hooks.into_py_dict(py)?)).map(drop)
}
