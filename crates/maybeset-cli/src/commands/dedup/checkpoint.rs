//! Saving the state while the input goes on: at an interval, and before a signal ends the process.

use std::path::Path;
use std::sync::Mutex;
use std::sync::mpsc::{self, RecvTimeoutError::Timeout};
use std::time::Duration;
use std::{process, thread};

use super::signals::{self, Signals};
use super::state::{Phase, State, hold};
use crate::report::{self, About, Failure, Outcome};

pub struct Checkpoints<'a> {
    state: &'a Mutex<State>,
    path: &'a Path,
    interval: Duration,
    signals: Signals,
}

impl<'a> Checkpoints<'a> {
    pub fn new(state: &'a Mutex<State>, path: &'a Path, interval: Duration) -> Outcome<Self> {
        Ok(Self { state, path, interval, signals: Signals::catch().about("signals")? })
    }

    /// Runs `work`. Meanwhile a thread saves, since `work` may be waiting for input or for a reader.
    pub fn during(&self, work: impl FnOnce() -> Outcome) -> Outcome {
        let outcome = thread::scope(|threads| {
            // The sender is dropped however `work` ends, a panic included, which stops the thread.
            let (_working, ended) = mpsc::channel::<()>();
            let watch = move || {
                while ended.recv_timeout(self.interval.min(signals::POLL)) == Err(Timeout) {
                    self.save_if_due();
                }
            };
            thread::Builder::new().spawn_scoped(threads, watch).about("--checkpoint")?;
            work()
        });
        // A signal to the whole pipeline may have ended the input or the reader first.
        if self.signals.received().is_some() {
            self.save_if_due();
        }
        outcome
    }

    /// After a failure or a signal it ends the process with the state held, so nothing more is marked.
    pub fn save_if_due(&self) {
        let state = &mut *hold(self.state);
        let signal = self.signals.received();
        if self.is_due(state, signal.is_some())
            && let Err(Failure::Error(message)) = state.save(self.path)
        {
            report::say(message);
            state.unlock();
            process::exit(2);
        }
        if let Some(signal) = signal {
            state.unlock();
            signals::die_of(signal);
        }
    }

    fn is_due(&self, state: &State, is_stopping: bool) -> bool {
        let wait = match (&state.phase, state.filter.ttl()) {
            (Phase::Printed, _) => self.interval,
            // With no new lines a timed state still changes, as each quarter expires.
            (Phase::Saved, Some(ttl)) => self.interval.max(ttl / 4),
            (Phase::Saved, None) | (Phase::Ahead, _) => return false,
        };
        is_stopping || state.saved_at.elapsed() >= wait
    }
}

#[cfg(test)]
mod tests {
    use maybeset::ScalableFilter;
    use maybeset_frontend::{Lock, NativeOrForeign};

    use super::*;

    #[test]
    fn a_panic_ends_the_saving_thread() {
        let (finished, waited) = mpsc::channel::<()>();
        let run = thread::spawn(move || {
            let _finished = finished;
            let filter = NativeOrForeign::Native(ScalableFilter::default().into());
            let state = Mutex::new(State::new(filter, Lock::default()));
            let path = Path::new("unused");
            let interval = Duration::from_secs(1);
            let checkpoints =
                Checkpoints { state: &state, path, interval, signals: Signals::default() };
            let _ = checkpoints.during(|| panic!("on purpose"));
        });
        assert_ne!(waited.recv_timeout(Duration::from_secs(120)), Err(Timeout));
        assert!(run.join().is_err());
    }
}
