//! The other ways to read a record that a filter may have been built with.

use maybeset::{FilterExt, Key, Lookup};
use maybeset_frontend::{KeyList, Mismatch, Spelling};

use super::batch::Batch;
use super::cells::Texts;
use super::csv::{DELIMITERS, Record};
use super::json;
use super::layout::Form;
use super::speller::Speller;

/// These bound the work for a miss, and for JSON whose names vary from record to record.
const MOST_FIELDS: usize = 32;
const MOST_CURES: usize = 128;

/// Warns once if the first misses are present under another key type, or with another field.
#[derive(Default)]
pub struct SpellingWatch {
    mismatch: Mismatch,
    /// What to say for each spelling that has been tried, by its number.
    cures: Vec<String>,
    /// Its delimiter is the commonest in the first record that has any.
    csv: Option<Record>,
}

impl SpellingWatch {
    /// The batch must not have been inserted yet.
    pub fn observe(&mut self, batch: &Batch<'_>, filter: &dyn Lookup) {
        // A Parquet column's schema says how its keys are spelled.
        let (Some(spelling), true) = (batch.speller.spelling(), self.mismatch.is_watching()) else {
            return;
        };
        let keyed = (0..batch.texts.len()).filter(|&index| batch.texts.has_key(index));
        for (key, index) in batch.keys.iter().zip(keyed) {
            if self.mismatch.note(key, filter.contains(key)) {
                self.try_other_type(filter, spelling, batch.texts, index);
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

    fn try_other_type(
        &mut self,
        filter: &dyn Lookup,
        spelling: Spelling,
        texts: Texts<'_>,
        index: usize,
    ) {
        let (other, cure) = match spelling {
            // A flag that contradicts a label has had its warning.
            _ if filter.key_label().is_some() => return,
            Spelling::Text => (Spelling::Int64, "them as integers; pass --key-type int64"),
            Spelling::Int64 | Spelling::Int32 => {
                (Spelling::Text, "them as text; pass --key-type text")
            }
            _ => return,
        };
        let mut list = KeyList::default();
        if Speller::from(other).push(texts, index, &mut list, &mut Default::default()).is_ok() {
            list.keys().for_each(|key| self.try_key(filter, cure, key));
        }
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
            Form::Fields => {
                others.push(("their whole lines; leave out --field".into(), record.into()))
            }
            Form::WholeCsv => {
                for (number, cell) in (1..).zip(self.cells_of(record)) {
                    add_field(format!("--field {number}"), &cell);
                }
            }
            Form::Whole if !record.starts_with(b"{") => {}
            Form::Whole | Form::WholeJson => {
                let format = if batch.form == Form::Whole { "--jsonl " } else { "" };
                json::for_each_field(record, MOST_FIELDS, |path, key| {
                    add_field(format!("{format}--field {}", path.escape_debug()), key);
                });
            }
        }
        for (cure, text) in others.iter().filter(|(_, text)| !text.is_empty()) {
            if let Ok(key) = spelling.key(text, &mut Vec::new()) {
                self.try_key(filter, cure, key);
            }
        }
    }

    fn try_key(&mut self, filter: &dyn Lookup, cure: &str, key: impl Key) {
        let number = self.cures.iter().position(|known| known == cure).unwrap_or(self.cures.len());
        if number == MOST_CURES {
            return;
        } else if number == self.cures.len() {
            self.cures.push(cure.into());
        }
        self.mismatch.try_other(filter, number, key);
    }

    fn cells_of(&mut self, line: &[u8]) -> Vec<Vec<u8>> {
        if self.csv.is_none() {
            let count = |&delimiter: &u8| memchr::memchr_iter(delimiter, line).count();
            let commonest =
                DELIMITERS.into_iter().rev().max_by_key(count).filter(|it| count(it) > 0);
            self.csv = commonest.map(|delimiter| Record::new(delimiter, b'\n', true));
        }
        let Some(record) = &mut self.csv else { return Vec::new() };
        record.abandon();
        // A line that ends inside quotes still has the cells before them.
        _ = record.feed(&[line, b"\n"].concat());
        (0..record.width().min(MOST_FIELDS)).map(|place| record.trimmed(place).to_vec()).collect()
    }
}
