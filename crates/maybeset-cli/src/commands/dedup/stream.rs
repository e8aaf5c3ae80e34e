//! Printing the new records, and marking them as seen.
//!
//! The state is held from before keys go in until their records are out, so no checkpoint sees one
//! without the other. With checkpoints and a reader, the state must not be held while the reader
//! is waited for. So a batch goes out in pieces, each after the pipe has room for it. The same goes
//! for `--no-renew`, where a key must not age while its record waits to be printed.

use std::sync::Mutex;

use maybeset::prelude::*;
use maybeset_frontend::NativeOrForeign;

use super::checkpoint::Checkpoints;
use super::overfill::OverfillWatch;
use super::state::{Phase, State, hold};
use super::{Options, output};
use crate::input::{Batch, SpellingWatch};
use crate::inserting;
use crate::report::Outcome;

pub struct Stream<'a> {
    state: &'a Mutex<State>,
    checkpoints: Option<&'a Checkpoints<'a>>,
    goes_in_pieces: bool,
    /// Whether repeats are inserted too. A filter that counts would then need a removal for each.
    inserts_repeats: bool,
    prints_repeats: bool,
    /// Only a stored state can hold keys in another spelling.
    spelling: Option<SpellingWatch>,
    overfill: OverfillWatch,
    /// Whether each key of the batch in hand is new.
    new: Vec<bool>,
    buffer: Vec<u8>,
    read: u64,
    printed: u64,
}

impl<'a> Stream<'a> {
    pub fn new(
        state: &'a Mutex<State>,
        options: &Options,
        checkpoints: Option<&'a Checkpoints<'a>>,
    ) -> Self {
        let filter = &hold(state).filter;
        Self {
            state,
            checkpoints,
            goes_in_pieces: output::has_a_reader() && (checkpoints.is_some() || options.no_renew),
            inserts_repeats: filter.hints().is_a_set || (filter.forgets() && !options.no_renew),
            prints_repeats: options.invert_match,
            spelling: options.state.is_some().then(SpellingWatch::default),
            overfill: OverfillWatch::new(filter, options.state.is_some()),
            new: Vec::new(),
            buffer: Vec::new(),
            read: 0,
            printed: 0,
        }
    }

    pub fn handle(&mut self, batch: &Batch<'_>) -> Outcome {
        // This thread takes the state again so soon that the saving thread might never get it.
        if let Some(checkpoints) = self.checkpoints {
            checkpoints.save_if_due();
        }
        if !self.goes_in_pieces {
            return self.mark_and_print(batch);
        }
        for (piece, bytes) in batch.pieces(output::PIECE) {
            if bytes <= output::PIECE {
                output::wait_for_room()?;
                self.mark_and_print(&piece)?;
            } else {
                self.print_then_mark(&piece)?;
            }
        }
        Ok(())
    }

    pub fn summary(&self) -> String {
        let Self { read, printed, .. } = self;
        format!("records: {read} read, {printed} printed, {} dropped", read - printed)
    }

    fn mark_and_print(&mut self, batch: &Batch<'_>) -> Outcome {
        let state = &mut *hold(self.state);
        state.phase = Phase::Ahead;
        state.tick();
        self.mark(batch, &mut state.filter)?;
        self.print(batch)?;
        state.phase = Phase::Printed;
        Ok(())
    }

    /// For one record that is longer than a piece. The state is free while it goes out.
    fn print_then_mark(&mut self, record: &Batch<'_>) -> Outcome {
        let mut state = hold(self.state);
        state.tick();
        self.new.clear();
        self.new.extend(record.keys.iter().map(|key| !state.filter.contains(key)));
        drop(state);

        // Unless a repeat renews it, a key that expires meanwhile must stay unmarked.
        let needs_marking = self.inserts_repeats || self.new.contains(&true);
        self.print(record)?;
        if needs_marking {
            let state = &mut *hold(self.state);
            state.tick();
            self.mark(record, &mut state.filter)?;
            state.phase = Phase::Printed;
        }
        Ok(())
    }

    fn mark(&mut self, batch: &Batch<'_>, filter: &mut NativeOrForeign) -> Outcome {
        if let Some(spelling) = &mut self.spelling {
            spelling.observe(batch, filter);
        }
        self.new.clear();
        self.new.resize(batch.keys.len(), false);
        if self.inserts_repeats {
            filter.insert_batch_report(batch.keys, &mut self.new);
        } else {
            for key in filter.keep_new(batch.keys) {
                let place = batch.keys.element_offset(key).expect("it lends the batch's own keys");
                self.new[place] = true;
            }
        }
        inserting::check_memory(filter)?;
        if let Some(warning) = self.overfill.after(&self.new, filter) {
            batch.progress.say(warning);
        }
        Ok(())
    }

    fn print(&mut self, batch: &Batch<'_>) -> Outcome {
        batch.spread(&mut self.new, true);
        self.read += self.new.len() as u64;
        self.printed += self.new.iter().filter(|&&new| new != self.prints_repeats).count() as u64;
        batch.print(&self.new, !self.prints_repeats, &mut self.buffer)
    }
}
