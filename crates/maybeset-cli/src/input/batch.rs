//! From records to their keys, and from answers back to records.

#[cfg(feature = "parquet")]
use maybeset::interop::ParquetColumn;
use maybeset_frontend::{KeyList, Spelled, Spelling, frame};

use super::progress::Progress;
use super::records::{Cells, Records};
use crate::report::{self, Outcome};

pub enum Speller {
    Labelled(Spelling),
    #[cfg(feature = "parquet")]
    Column(std::rc::Rc<ParquetColumn>),
}

impl From<Spelling> for Speller {
    fn from(spelling: Spelling) -> Self {
        Self::Labelled(spelling)
    }
}

/// The text of each record's key: the record itself, or `width` cells.
#[derive(Clone, Copy)]
pub struct Texts<'a> {
    pub records: Records<'a>,
    pub cells: Option<(&'a Cells, usize)>,
}

impl<'a> Texts<'a> {
    pub fn parts(self, index: usize) -> impl ExactSizeIterator<Item = &'a [u8]> + Clone {
        let width = self.cells.map_or(1, |(_, width)| width);
        (index * width..(index + 1) * width).map(move |at| match self.cells {
            Some((cells, _)) => cells.get(at),
            None => self.records.trimmed_at(at),
        })
    }

    pub fn has_key(self, index: usize) -> bool {
        self.cells.is_none() || self.parts(index).all(|part| !part.is_empty())
    }
}

/// The keys of some records. `has_key` is empty if all of them have one.
#[derive(Default)]
pub struct Keyed<'a> {
    pub keys: Vec<Spelled<'a>>,
    pub has_key: Vec<bool>,
    /// What is wrong with the record that follows these.
    pub fault: Option<String>,
}

impl Speller {
    pub fn keys<'a>(&self, texts: Texts<'a>, list: &'a mut KeyList) -> Keyed<'a> {
        if let (Self::Labelled(Spelling::Text), None) = (self, texts.cells) {
            return Keyed {
                keys: texts.records.trimmed().map(Spelled::Bytes).collect(),
                ..Keyed::default()
            };
        }
        let (mut keyed, mut buffers) = (Keyed::default(), [Vec::new(), Vec::new()]);
        list.clear();
        for index in 0..texts.records.spans.len() {
            let has_key = texts.has_key(index);
            if has_key && let Err(fault) = self.push(texts.parts(index), list, &mut buffers) {
                // The record is not shown: it may be a password.
                let has_fields = texts.cells.is_none()
                    && texts
                        .records
                        .trimmed_at(index)
                        .trim_ascii()
                        .iter()
                        .any(|byte| b" \t,;:|".contains(byte));
                let advice = if has_fields { "; --field can choose a part of it" } else { "" };
                keyed.fault = Some(format!("line {}{fault}{advice}", texts.records.line(index)));
                break;
            }
            keyed.has_key.push(has_key);
        }
        keyed.keys = list.keys().collect();
        keyed
    }

    #[inline]
    fn push<'a>(
        &self,
        mut parts: impl ExactSizeIterator<Item = &'a [u8]>,
        list: &mut KeyList,
        [buffer, tuple]: &mut [Vec<u8>; 2],
    ) -> Result<(), String> {
        let is_not = |expected| format!(" is not {expected}");
        match (self, parts.len()) {
            (Self::Labelled(spelling), 1) => {
                list.push(spelling.key(parts.next().unwrap_or_default(), buffer).map_err(is_not)?)
            }
            (Self::Labelled(spelling), _) => {
                tuple.clear();
                for part in parts {
                    frame(spelling.key(part, buffer).map_err(is_not)?, tuple);
                }
                list.push(&*tuple);
            }
            #[cfg(feature = "parquet")]
            (Self::Column(column), 1) => {
                let key = column.key_from_text(parts.next().unwrap_or_default());
                list.push(key.map_err(|error| format!(": {error}"))?);
            }
            #[cfg(feature = "parquet")]
            (Self::Column(_), _) => return Err(": a column's key is one field".into()),
        }
        Ok(())
    }
}

/// The records that have arrived so far, and their keys.
pub struct Batch<'a> {
    pub keys: &'a [Spelled<'a>],
    pub progress: &'a Progress,
    pub(super) records: Records<'a>,
    pub(super) has_key: &'a [bool],
    pub(super) record_end: u8,
}

impl<'a> Batch<'a> {
    /// Splits the batch into pieces that would print at most `limit` bytes, and gives the most that
    /// each would print. A longer record is a piece by itself.
    pub fn pieces(&self, limit: usize) -> impl Iterator<Item = (Batch<'a>, usize)> {
        let count = self.keys.len().max(self.has_key.len());
        let printed_len = |index| self.records.whole(index).len() + 1;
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
            let records = Records { spans: &self.records.spans[start..end], ..self.records };
            (end > start).then_some((Batch { keys, has_key, records, ..*self }, bytes))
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
        self.records.copy_chosen(answers, wanted, self.record_end, buffer);
        report::print(buffer)
    }
}
