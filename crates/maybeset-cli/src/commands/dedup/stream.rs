//! Printing the new records, and marking them as seen.
//!
//! The state is held from before keys go in until their records are out, so no checkpoint sees one
//! without the other. With checkpoints and a reader, the state must not be held while the reader
//! is waited for. So a batch goes out in pieces, each after the pipe has room for it. The same goes
//! for `--no-renew`, where a key must not age while its record waits to be printed.

use std::sync::Mutex;

use maybeset::prelude::*;
use maybeset_frontend::{NativeOrForeign, Overfill, RoomWatch};

use super::checkpoint::Checkpoints;
use super::start::is_elastic;
use super::state::{Phase, State, hold};
use super::{Options, output};
use crate::input::{Batch, MismatchWatch};
use crate::inserting;
use crate::report::{self, Outcome, Warning};

pub struct Stream<'a> {
    state: &'a Mutex<State>,
    checkpoints: Option<&'a Checkpoints<'a>>,
    goes_in_pieces: bool,
    /// Whether repeats are inserted too. A filter that counts would then need a removal for each.
    inserts_repeats: bool,
    prints_repeats: bool,
    /// Only a stored state can hold keys in another spelling.
    mismatch: Option<MismatchWatch>,
    room: RoomWatch,
    /// Whether the state was an elastic filter that had lost its rate before this run.
    is_beyond_recovery: bool,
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
            mismatch: options.state.is_some().then(MismatchWatch::default),
            room: match options.state {
                Some(_) => RoomWatch::default(),
                None => RoomWatch::for_empty(filter),
            },
            is_beyond_recovery: options.state.is_some()
                && is_elastic(filter)
                && !filter.stats().meets_target,
            new: Vec::new(),
            buffer: Vec::new(),
            read: 0,
            printed: 0,
        }
    }

    pub fn print_new(&mut self, batch: &Batch<'_>) -> Outcome {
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
        if let Some(watch) = &mut self.mismatch
            && let Some(Warning(mismatch)) = watch.observe(batch, filter)
        {
            report::warn(format_args!("{}. In {mismatch}", mixture_notice(filter)));
        }
        self.new.clear();
        self.new.resize(batch.keys.len(), false);
        if self.inserts_repeats {
            filter.insert_batch_report(&batch.keys, &mut self.new);
        } else {
            for key in filter.keep_new(&batch.keys) {
                let place = batch.keys.element_offset(key).expect("it lends the batch's own keys");
                self.new[place] = true;
            }
        }
        inserting::check_memory(filter)?;
        if let Some(overfill) = self.room.after_inserts(filter, &self.new) {
            let advice = self.overfill_advice(&overfill, filter);
            report::warn(format_args!(
                "the filter {overfill}; new lines are dropped at its rate{advice}"
            ));
        }
        Ok(())
    }

    /// An elastic filter that cannot grow gives up bits of its keys, which no memory brings back.
    fn overfill_advice(&self, overfill: &Overfill, filter: &NativeOrForeign) -> &'static str {
        if self.is_beyond_recovery {
            ". An elastic filter cannot recover from that, with any cap: start a new state"
        } else if is_elastic(filter) {
            ". A larger --max-memory helps an elastic filter only before its rate is lost; after \
             that it cannot recover, and needs a new state"
        } else if overfill.stats.grows == Some(true) {
            ". A larger --max-memory would keep it down"
        } else {
            ""
        }
    }

    fn print(&mut self, batch: &Batch<'_>) -> Outcome {
        batch.spread(&mut self.new, true);
        self.read += self.new.len() as u64;
        self.printed += self.new.iter().filter(|&&new| new != self.prints_repeats).count() as u64;
        report::print(batch.select(&self.new, !self.prints_repeats, &mut self.buffer))
    }
}

/// The keys go in as they are read, so no later run could notice the mismatch.
fn mixture_notice(filter: &NativeOrForeign) -> &'static str {
    if filter.native().is_some() && filter.key_label().is_none() {
        "the state now holds both spellings of its keys, so no later run will notice this. A program \
         that fills a state should label it, as with key_label=\"int64\" in Python, and dedup then \
         reads keys to match"
    } else {
        "the state now holds both spellings of its keys, so no later run will notice this"
    }
}
