//! Data goes to standard output, and everything else to standard error.

use std::fmt::Display;
use std::io::{self, Write};

use maybeset::Stats;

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

/// Unlike `eprintln!`, this does not panic if standard error is closed.
pub fn say(message: impl Display) {
    let _ = writeln!(io::stderr(), "maybeset: {message}");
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

/// A percentage to three figures, or scientific notation where that would be a row of zeros.
pub fn rate(rate: f64) -> String {
    if rate < 1e-4 {
        return format!("{rate:.2e}");
    }
    let decimals = (-rate.log10().floor()) as usize;
    format!("{:.decimals$}%", rate * 100.0)
}

/// What to say if a filter holds more than it was made for.
pub fn overfill_warning(name: impl Display, stats: &Stats) -> Option<String> {
    /// A filter that records no target is at its best half full.
    const CROWDED: f64 = 0.6;
    let now = rate(stats.current_fp_rate);
    match stats.capacity.zip(stats.target_fp_rate) {
        Some((capacity, target)) if !stats.meets_target => Some(format!(
            "warning: {name} is past its capacity of {capacity} keys: \
             its false positive rate is {now}, not {}",
            rate(target)
        )),
        Some((capacity, _)) if stats.overflow_keys > Some(capacity / 100 + 6) => Some(format!(
            "warning: {name} has had more inserts than its {capacity} slots, repeats counted; \
             it keeps its rate, but each further key takes over 20 bytes"
        )),
        None if stats.fill_ratio > CROWDED && stats.overflow_keys.is_none() => {
            Some(format!("warning: {name} is over half full: its false positive rate is {now}"))
        }
        _ => None,
    }
}
