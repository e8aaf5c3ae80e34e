//! Keys for a command, and from its answers back to records.

use maybeset_frontend::{KeyValue, for_each_chosen};

use super::parser::KeyParser;
use crate::input::bytes::progress::Progress;
use crate::input::records::cells::KeyTexts;
use crate::input::records::reader::KeySource;
use crate::report::{self, Outcome};

/// The records that have arrived so far, and their keys.
pub struct Batch<'a> {
    pub keys: &'a [KeyValue<'a>],
    pub progress: &'a Progress,
    pub(in crate::input) texts: KeyTexts<'a>,
    /// Empty if all records have one.
    pub(in crate::input) has_key: &'a [bool],
    pub(in crate::input) record_end: u8,
    /// The input, and how it is read.
    pub(in crate::input) name: &'a str,
    pub(in crate::input) form: KeySource,
    pub(in crate::input) fields: &'a [String],
    pub(in crate::input) parser: &'a KeyParser,
}

impl<'a> Batch<'a> {
    /// Splits the batch into pieces that would print at most `limit` bytes, and gives the most that
    /// each would print. A longer record is a piece by itself.
    pub fn pieces(&self, limit: usize) -> impl Iterator<Item = (Batch<'a>, usize)> {
        let count = self.texts.len();
        let printed_len = |index| self.texts.records.whole(index).len() + 1;
        let (mut end, mut later_keys) = (0, self.keys);
        std::iter::from_fn(move || {
            let (start, mut bytes) = (end, 0);
            while end < count && (end == start || bytes + printed_len(end) <= limit) {
                bytes += printed_len(end);
                end += 1;
            }
            let has_key = self.has_key.get(start..end).unwrap_or_default();
            let keyless = has_key.iter().filter(|&&has_key| !has_key).count();
            let keys = later_keys.split_off(..end - start - keyless)?;
            let texts = self.texts.slice(start..end);
            (end > start).then_some((Batch { keys, has_key, texts, ..*self }, bytes))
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

    /// Prints the records whose answer is `wanted`.
    pub fn print(&self, answers: &[bool], wanted: bool, buffer: &mut Vec<u8>) -> Outcome {
        buffer.clear();
        for_each_chosen(answers, wanted, |index| {
            buffer.extend_from_slice(self.texts.records.whole(index));
            buffer.push(self.record_end);
        });
        report::print(buffer)
    }
}
