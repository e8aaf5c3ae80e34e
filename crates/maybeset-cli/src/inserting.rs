//! What goes with every insert: the time before it, and a look at the memory after it.

use maybeset::prelude::*;
use maybeset_frontend::{ClockWarning, NativeOrForeign, Timekeeper};

use crate::input::Reader;
use crate::report::{self, Outcome, fail};

/// Gives a timed filter the time, which for the command is Unix time.
pub fn tick(filter: &mut NativeOrForeign, clock: &mut Timekeeper) {
    match filter.native_mut().and_then(|filter| clock.tick(filter)) {
        Some(warning @ ClockWarning::FilterIsAhead(_)) => report::warn(format_args!(
            "{warning}; if the filter's time is the wrong one, run dedup --state on it once with \
             --reset-clock"
        )),
        Some(warning) => report::warn(warning),
        None => {}
    }
}

/// Fails if the filter has given up its rate for lack of memory, which only a cap permits.
pub fn check_memory(filter: &NativeOrForeign) -> Outcome {
    filter.check_memory().or_else(|error| {
        fail(format_args!(
            "the filter cannot grow: {error}; only --max-memory permits giving up the rate"
        ))
    })
}

pub fn insert_all(filter: &mut NativeOrForeign, reader: &mut Reader<'_>) -> Outcome {
    let mut clock = Timekeeper::default();
    let mut inserts = 0;
    tick(filter, &mut clock);
    while let Some(batch) = reader.next_batch()? {
        report::warn_all(&batch.warnings);
        tick(filter, &mut clock);
        filter.insert_batch(&batch.keys);
        inserts += batch.keys.len() as u64;
        check_memory(filter)?;
    }
    report::warn_all(&reader.finish());
    if let Some(window) = filter.window().filter(|&window| inserts > window) {
        report::warn(format_args!(
            "a window filter forgets: only the last {window} of these {inserts} keys \
             are sure to be in it; --capacity sets how many"
        ));
    }
    Ok(())
}
