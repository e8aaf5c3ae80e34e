//! SIGINT and SIGTERM, as requests to save and stop.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::time::Duration;
use std::{fs, io, process, thread};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

/// How often to look for a signal.
pub const POLL: Duration = Duration::from_millis(50);
/// `timeout` and some supervisors signal both the process and its group. That is one request.
const SAME_REQUEST: Duration = Duration::from_secs(1);

#[derive(Clone, Default)]
pub struct Signals {
    /// Zero until one comes.
    number: Arc<AtomicUsize>,
}

impl Signals {
    /// From now on the first request is only noted. A second ends the process, in case it is stuck.
    pub fn catch() -> io::Result<Self> {
        let signals = Self::default();
        let next_is_fatal = Arc::new(AtomicBool::new(false));
        for number in [SIGINT, SIGTERM].into_iter().filter(|&number| !is_ignored(number)) {
            if can_die_of_signals() {
                flag::register_conditional_default(number, next_is_fatal.clone())?;
            } else {
                flag::register_conditional_shutdown(number, 128 + number, next_is_fatal.clone())?;
            }
            flag::register_usize(number, signals.number.clone(), number as usize)?;
        }
        // A thread of its own, since the others may both be the ones that are stuck.
        let watched = signals.clone();
        thread::Builder::new().spawn(move || {
            while watched.received().is_none() {
                thread::sleep(POLL);
            }
            thread::sleep(SAME_REQUEST);
            next_is_fatal.store(true, SeqCst);
        })?;
        Ok(signals)
    }

    pub fn received(&self) -> Option<i32> {
        Some(self.number.load(SeqCst) as i32).filter(|&number| number != 0)
    }
}

/// Ends the process as the signal would have, so that its parent can tell.
pub fn die_of(signal: i32) -> ! {
    if can_die_of_signals() {
        let _ = low_level::emulate_default_handler(signal);
    }
    process::exit(128 + signal)
}

/// The first process of a container cannot, so it exits with the status that a shell would report.
fn can_die_of_signals() -> bool {
    process::id() != 1
}

/// Whether the parent chose to ignore it, as a shell does for a background job. Only Linux tells.
fn is_ignored(signal: i32) -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let mask = mask.and_then(|digits| u128::from_str_radix(digits.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal - 1) & 1 == 1)
}
