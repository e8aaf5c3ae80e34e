//! Keys for a command, and from its answers back to records.

use maybeset_frontend::{KeyValue, for_each_chosen};

use super::parser::KeyParser;
use crate::input::records::cells::KeyTexts;
use crate::report::Warning;

/// The records that have arrived so far, and their keys.
pub struct Batch<'a> {
    pub keys: Vec<KeyValue<'a>>,
    /// The first header of all the inputs, if it lies above these records and records are printed.
    pub header: Option<Vec<u8>>,
    pub warnings: Vec<Warning>,
    pub(in crate::input) texts: KeyTexts<'a>,
    /// Empty if all records have one.
    pub(in crate::input) has_key: Vec<bool>,
    pub(in crate::input) record_end: u8,
    /// The input, and how it is read.
    pub(in crate::input) name: &'a str,
    pub(in crate::input) key_source: KeySource,
    pub(in crate::input) fields: &'a [String],
    pub(in crate::input) parser: &'a KeyParser,
}

/// What of a record is its key, and what is known of a record that is a key as a whole.
#[derive(Clone, Copy, PartialEq)]
pub enum KeySource {
    Fields,
    Whole,
    WholeCsv,
    WholeJson,
}

impl<'a> Batch<'a> {
    /// Splits the records into pieces that would print at most `limit` bytes, and gives the most
    /// that each would print. A longer record is a piece by itself.
    pub fn pieces(&self, limit: usize) -> impl Iterator<Item = (Batch<'a>, usize)> {
        let printed_len = |index| self.texts.records.whole(index).len() + 1;
        let mut later_keys = &self.keys[..];
        let mut end = 0;
        std::iter::from_fn(move || {
            let start = end;
            let mut bytes = 0;
            while end < self.texts.len() && (end == start || bytes + printed_len(end) <= limit) {
                bytes += printed_len(end);
                end += 1;
            }
            let has_key = self.has_key.get(start..end).unwrap_or_default();
            let keyless = has_key.iter().filter(|&&has_key| !has_key).count();
            let piece = Batch {
                keys: later_keys.split_off(..end - start - keyless)?.to_vec(),
                header: None,
                warnings: Vec::new(),
                texts: self.texts.slice(start..end),
                has_key: has_key.to_vec(),
                ..*self
            };
            (end > start).then_some((piece, bytes))
        })
    }

    /// Turns an answer for each key into one for each record. One with no key gets `keyless`.
    pub fn spread(&self, answers: &mut Vec<bool>, keyless: bool) {
        if self.has_key.len() > answers.len() {
            let mut given = std::mem::take(answers).into_iter();
            let answer =
                |&has_key: &bool| if has_key { given.next() == Some(true) } else { keyless };
            answers.extend(self.has_key.iter().map(answer));
        }
    }

    /// The records whose answer is `wanted`, as they are printed.
    pub fn select<'b>(&self, answers: &[bool], wanted: bool, buffer: &'b mut Vec<u8>) -> &'b [u8] {
        buffer.clear();
        for_each_chosen(answers, wanted, |index| {
            buffer.extend_from_slice(self.texts.records.whole(index));
            buffer.push(self.record_end);
        });
        buffer
    }
}
