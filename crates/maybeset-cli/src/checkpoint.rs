//! Saving `dedup`'s state while its input goes on.

use std::path::Path;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{io, process, thread};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

use crate::filter_file::Loaded;
use crate::lock::Lock;
use crate::report::{self, About, Failure, Outcome};

/// It is locked from before a batch is inserted until it has been printed.
pub struct State {
    pub loaded: Loaded,
    pub lock: Lock,
    pub phase: Phase,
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

/// Runs `work`, and meanwhile saves at each `interval`, and before SIGTERM or SIGINT ends the
/// process. A thread does it, since `work` may be waiting for input.
pub fn during(
    state: &Mutex<State>,
    path: &Path,
    interval: Duration,
    work: impl FnOnce() -> Outcome,
) -> Outcome {
    let (signal, stopping) = (Arc::new(AtomicUsize::new(0)), Arc::new(AtomicBool::new(false)));
    for number in [SIGINT, SIGTERM] {
        // A second signal ends it at once, for when the output is stuck.
        flag::register_conditional_default(number, stopping.clone())
            .and_then(|_| flag::register(number, stopping.clone()))
            .and_then(|_| flag::register_usize(number, signal.clone(), number as usize))
            .about("signals")?;
    }
    let done = AtomicBool::new(false);
    thread::scope(|threads| {
        let watch = || {
            let mut since = Instant::now();
            while !done.load(SeqCst) {
                thread::park_timeout(interval.min(Duration::from_millis(50)));
                let signal = signal.load(SeqCst) as i32;
                if signal != 0 || since.elapsed() >= interval {
                    save(&mut hold(state), path, signal);
                    since = Instant::now();
                }
            }
        };
        let watcher = thread::Builder::new().spawn_scoped(threads, watch).about("--checkpoint")?;
        let outcome = work();
        done.store(true, SeqCst);
        watcher.thread().unpark();
        outcome
    })
}

/// Ends the process if it fails or was signalled, with the state still held, so nothing more is printed.
fn save(state: &mut State, path: &Path, signal: i32) {
    if state.phase == Phase::Printed {
        sync_output();
        if let Err(Failure::Error(message)) = state.loaded.store(path) {
            report::say(message);
            state.lock = Lock::default();
            process::exit(2);
        }
        state.phase = Phase::Saved;
    }
    if signal != 0 {
        state.lock = Lock::default();
        let _ = low_level::emulate_default_handler(signal);
        process::exit(128 + signal);
    }
}

/// If the output is a file, a power cut must not keep the state and lose the lines.
pub fn sync_output() {
    #[cfg(unix)]
    let output = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned();
    #[cfg(windows)]
    let output = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned();
    let file = output.map(std::fs::File::from).ok();
    let _ = file
        .filter(|file| file.metadata().is_ok_and(|it| it.is_file()))
        .map(|file| file.sync_data());
}
