//! What goes with every insert: the time before it, and a look at the memory after it.

use maybeset::prelude::*;
use maybeset_frontend::{KeyType, NativeOrForeign, Timekeeper};

use crate::input::Inputs;
use crate::report::{self, Outcome, fail};

/// Gives a timed filter the time, which for the command is Unix time.
pub fn tick(filter: &mut NativeOrForeign, clock: &mut Timekeeper) {
    if let Some(warning) = filter.native_mut().and_then(|filter| clock.tick(filter)) {
        report::say(format_args!("warning: {warning}"));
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

pub fn insert_all(filter: &mut NativeOrForeign, inputs: Inputs<'_>, spelling: KeyType) -> Outcome {
    let (mut clock, mut inserts) = (Timekeeper::default(), 0);
    tick(filter, &mut clock);
    inputs.for_each(spelling, |batch| {
        tick(filter, &mut clock);
        filter.insert_batch(batch.keys);
        inserts += batch.keys.len() as u64;
        check_memory(filter)
    })?;
    if let Some(window) = filter.window().filter(|&window| inserts > window) {
        report::say(format_args!(
            "warning: a window filter forgets: only the last {window} of these {inserts} keys \
             are sure to be in it; --capacity sets how many"
        ));
    }
    Ok(())
}
