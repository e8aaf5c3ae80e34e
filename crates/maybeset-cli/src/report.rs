//! Data goes to standard output, and everything else to standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::Mutex;

use indicatif::{ProgressBar, WeakProgressBar};
use maybeset::Stats;
use maybeset_frontend::Overfill;

pub enum Failure {
    /// Whoever reads our output has had enough, which is no error.
    ClosedPipe,
    Error(String),
}

pub type Outcome<T = ()> = Result<T, Failure>;

pub fn fail<T>(message: impl Display) -> Outcome<T> {
    Err(Failure::Error(message.to_string()))
}

impl From<maybeset::Error> for Failure {
    fn from(error: maybeset::Error) -> Self {
        Self::Error(error.to_string())
    }
}

pub trait About<T> {
    /// Names the file that an error is about.
    fn about(self, name: impl Display) -> Outcome<T>;
}

impl<T, E: Display> About<T> for Result<T, E> {
    fn about(self, name: impl Display) -> Outcome<T> {
        self.or_else(|error| fail(format_args!("{name}: {error}")))
    }
}

/// Something that the user should know, and that stops nothing.
pub struct Warning(pub String);

impl Warning {
    pub fn about(name: impl Display, doubt: impl Display) -> Self {
        Self(format!("{name}: {doubt}"))
    }
}

static PROGRESS_BAR: Mutex<Option<WeakProgressBar>> = Mutex::new(None);

/// While `bar` lasts, it is taken off the screen for each message.
pub fn keep_clear_of(bar: &ProgressBar) {
    if let Ok(mut current) = PROGRESS_BAR.lock() {
        *current = Some(bar.downgrade());
    }
}

/// Unlike `eprintln!`, this does not panic if standard error is closed.
pub fn say(message: impl Display) {
    let write = || _ = writeln!(io::stderr(), "maybeset: {message}");
    match PROGRESS_BAR.lock().ok().and_then(|bar| bar.as_ref()?.upgrade()) {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}

pub fn warn(message: impl Display) {
    say(format_args!("warning: {message}"));
}

pub fn warn_all(warnings: &[Warning]) {
    for Warning(message) in warnings {
        warn(message);
    }
}

pub fn print_header(header: Option<&[u8]>) -> Outcome {
    header.map_or(Ok(()), |header| print([header, b"\n"].concat()))
}

/// Writes and flushes, so that a slow stream is answered at once.
pub fn print(data: impl AsRef<[u8]>) -> Outcome {
    let mut output = io::stdout().lock();
    output.write_all(data.as_ref()).and_then(|()| output.flush()).map_err(output_failure)
}

pub fn output_failure(error: io::Error) -> Failure {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::Error(format!("standard output: {error}")),
    }
}

/// JSON escapes only the first 32 control codes, and a terminal obeys the others too.
pub fn json(value: &serde_json::Value) -> String {
    let escaped = |code: char| match code {
        '\u{7f}'..='\u{9f}' => format!("\\u{:04x}", u32::from(code)),
        _ => code.into(),
    };
    format!("{value:#}\n").chars().map(escaped).collect()
}

/// Warns if a filter holds more than it was made for.
pub fn warn_if_overfull(name: impl Display, stats: Stats) {
    let slots = stats.capacity.filter(|&slots| stats.overflow_keys > Some(slots / 100 + 6));
    if let Some(overfill) = Overfill::of(stats) {
        warn(format_args!("{name} {overfill}"));
    } else if let Some(slots) = slots {
        warn(format_args!(
            "{name} has had more inserts than its {slots} slots, repeats counted; it keeps its \
             rate, but each further key takes over 20 bytes"
        ));
    }
}
