//! The other ways to read a record that a filter may have been built with.

use maybeset::{FilterExt, Lookup};
use maybeset_frontend::{KeyList, Mismatch, Spelling};

use super::retyping::Retyping;
use crate::input::keys::batch::Batch;
use crate::input::records::csv::{DELIMITERS, RecordParser};
use crate::input::records::json;
use crate::input::records::reader::KeySource;

/// These bound the work for a miss, and for JSON whose names vary from record to record.
const MOST_FIELDS: usize = 32;
const MOST_CURES: usize = 256;
const MOST_PASSED_OVER: u32 = 8_000;

/// Warns once if the first misses are present under other key types, or with another field.
#[derive(Default)]
pub struct SpellingWatch {
    mismatch: Mismatch,
    /// What to say for each spelling that has been tried, by its number.
    cures: Vec<String>,
    /// Its delimiter is the commonest in the first record that has any.
    csv: Option<RecordParser>,
    passed_over: u32,
}

impl SpellingWatch {
    /// The batch must not have been inserted yet.
    pub fn observe(&mut self, batch: &Batch<'_>, filter: &dyn Lookup) {
        // A Parquet column's schema says how its keys are spelled.
        let (Some(spelling), true) = (batch.parser.spelling(0), self.mismatch.is_watching()) else {
            return;
        };
        let keyed = (0..batch.texts.len()).filter(|&index| batch.texts.has_key(index));
        let (mut retypings, mut list, mut buffers) = (None, KeyList::default(), Default::default());
        for (key, index) in batch.keys.iter().zip(keyed) {
            let is_present = filter.contains(key);
            if is_present && self.passes_over(batch, index) {
                continue;
            }
            if self.mismatch.note(key, is_present) {
                for (number, retyping) in
                    retypings.get_or_insert_with(|| self.retypings(filter, batch))
                {
                    list.clear();
                    retyping.push(batch.texts, index, &mut list, &mut buffers);
                    list.keys().for_each(|key| self.mismatch.try_other(filter, *number, key));
                }
                self.try_other_fields(filter, spelling, batch, index);
            }
            if !self.mismatch.is_watching() {
                break;
            }
        }
        if let Some(number) = self.mismatch.verdict(filter) {
            batch.progress.say(format_args!(
                "warning: {}: the filter lacks these keys as they are read, but holds {}",
                batch.name, self.cures[number]
            ));
        }
    }

    /// `None` is the same in every type, so finding a row that has one does not show that the types
    /// are right, and must not end the watch.
    fn passes_over(&mut self, batch: &Batch<'_>, index: usize) -> bool {
        let (texts, width) = (batch.texts, batch.texts.width());
        let has_none = width > 1 && (0..width).any(|part| texts.part(index, part).is_empty());
        self.passed_over += u32::from(has_none);
        has_none && self.passed_over <= MOST_PASSED_OVER
    }

    /// The other types to try for this batch, each with its number.
    fn retypings(&mut self, filter: &dyn Lookup, batch: &Batch<'_>) -> Vec<(usize, Retyping)> {
        let mut asked = (0..batch.texts.width()).filter_map(|part| batch.parser.spelling(part));
        let text = match filter.key_label().map(Spelling::from_label) {
            None => asked.find(|spelling| spelling.is_text()).unwrap_or_default(),
            // Such a filter may hold other types too, from Python or from a list of types.
            Some(Some(recorded)) if recorded.is_text() => recorded,
            // A flag that contradicts any other label has had its warning.
            Some(_) => return Vec::new(),
        };
        Retyping::likeliest(batch.texts, text)
            .into_iter()
            .filter(|retyping| !retyping.is_same_as(batch.parser))
            .filter_map(|retyping| Some((self.number_of(&retyping.cure(batch.fields))?, retyping)))
            .collect()
    }

    fn try_other_fields(
        &mut self,
        filter: &dyn Lookup,
        spelling: Spelling,
        batch: &Batch<'_>,
        index: usize,
    ) {
        let record = batch.texts.records.trimmed_at(index);
        let mut others = Vec::new();
        let mut add_field = |flags: String, text: &[u8]| {
            others.push((format!("one of their fields; pass {flags}"), text.to_vec()));
        };
        match batch.form {
            KeySource::Fields => {
                others.push(("their whole lines; leave out --field".into(), record.into()))
            }
            KeySource::WholeCsv => {
                for (number, cell) in (1..).zip(self.cells_of(record)) {
                    add_field(format!("--field {number}"), &cell);
                }
            }
            KeySource::Whole if !record.starts_with(b"{") => {}
            KeySource::Whole | KeySource::WholeJson => {
                let format = if batch.form == KeySource::Whole { "--jsonl " } else { "" };
                json::for_each_field(record, MOST_FIELDS, |path, key| {
                    add_field(format!("{format}--field {}", path.escape_debug()), key);
                });
            }
        }
        for (cure, text) in others.iter().filter(|(_, text)| !text.is_empty()) {
            if let Ok(key) = spelling.key(text, &mut Vec::new())
                && let Some(number) = self.number_of(cure)
            {
                self.mismatch.try_other(filter, number, key);
            }
        }
    }

    fn number_of(&mut self, cure: &str) -> Option<usize> {
        let number = self.cures.iter().position(|known| known == cure).unwrap_or(self.cures.len());
        if number == MOST_CURES {
            return None;
        } else if number == self.cures.len() {
            self.cures.push(cure.into());
        }
        Some(number)
    }

    fn cells_of(&mut self, line: &[u8]) -> Vec<Vec<u8>> {
        if self.csv.is_none() {
            let count = |&delimiter: &u8| memchr::memchr_iter(delimiter, line).count();
            let commonest =
                DELIMITERS.into_iter().rev().max_by_key(count).filter(|it| count(it) > 0);
            self.csv = commonest.map(|delimiter| RecordParser::new(delimiter, b'\n', true));
        }
        let Some(record) = &mut self.csv else { return Vec::new() };
        record.abandon();
        // A line that ends inside quotes still has the cells before them.
        _ = record.feed(&[line, b"\n"].concat());
        (0..record.width().min(MOST_FIELDS)).map(|place| record.trimmed(place).to_vec()).collect()
    }
}
