//! Letting the process fork only while no thread is inside a filter.
//!
//! A child has just the thread that forked, so a filter that another had locked would stay locked,
//! and perhaps half changed. The forking thread holds the GIL, so work that holds the GIL is never
//! cut short. Hence one rule: **while a fork is under way, work on a filter keeps the GIL**, and the
//! fork waits for work that began without it. No thread waits for the fork itself, since another
//! library's hook may be waiting for that thread.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

use pyo3::prelude::*;
use pyo3::types::IntoPyDict;

/// A `FORK` for each fork under way, plus 1 for each thread that is in a filter without the GIL.
static STATE: AtomicU64 = AtomicU64::new(0);
const FORK: u64 = 1 << 32;

/// Runs `work`, which may lock filters and runs no Python code, from a thread without the GIL.
pub fn between_forks<T>(work: impl FnOnce() -> T) -> T {
    struct LeaveOnDrop;
    impl Drop for LeaveOnDrop {
        fn drop(&mut self) {
            STATE.fetch_sub(1, SeqCst);
        }
    }
    match STATE.try_update(SeqCst, SeqCst, |state| (state < FORK).then_some(state + 1)) {
        Ok(_) => {
            let _leave = LeaveOnDrop;
            work()
        }
        Err(_) => Python::attach(|_| work()),
    }
}

/// The same, from a thread that has the GIL and gives it up meanwhile.
pub fn detach<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> T {
    py.detach(|| between_forks(work))
}

#[pyfunction]
fn before_fork(py: Python<'_>) {
    STATE.fetch_add(FORK, SeqCst);
    while !STATE.load(SeqCst).is_multiple_of(FORK) {
        py.detach(|| std::thread::sleep(Duration::from_micros(50)));
    }
}

#[pyfunction]
fn after_fork_in_parent() {
    // There is none to take away if another library's hook imported us during this fork.
    let _ = STATE.try_update(SeqCst, SeqCst, |state| state.checked_sub(FORK));
}

#[pyfunction]
fn after_fork_in_child() {
    STATE.store(0, SeqCst);
}

pub fn register_hooks(py: Python<'_>) -> PyResult<()> {
    // Windows cannot fork.
    let Some(register) = py.import("os")?.getattr_opt("register_at_fork")? else { return Ok(()) };
    let hooks = [
        ("before", wrap_pyfunction!(before_fork, py)?),
        ("after_in_parent", wrap_pyfunction!(after_fork_in_parent, py)?),
        ("after_in_child", wrap_pyfunction!(after_fork_in_child, py)?),
    ];
    register.call((), Some(&hooks.into_py_dict(py)?)).map(drop)
}
