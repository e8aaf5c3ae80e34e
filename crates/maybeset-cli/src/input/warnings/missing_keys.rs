//! Records that give no key, or less of one than was asked for.
//!
//! Files get one warning of each kind at the end, with the count. A stream may never end, so it gets
//! the warning at the first such record, and again at its end only if the count has grown.

use crate::input::records::cells::{CellDetail, KeyTexts};
use crate::report::Warning;

#[derive(Default)]
pub struct MissingKeys {
    keyless: Tally,
    malformed: Tally,
    fields: Vec<String>,
    /// The fields that no record has had, by their place and their name, which may be misspelt.
    unseen: Vec<(usize, String)>,
    has_keys: bool,
}

#[derive(Default)]
struct Tally {
    count: u64,
    /// The count in the last warning.
    said: u64,
    first: Option<String>,
}

impl Tally {
    /// The count and the first case, if a warning is due.
    fn due(&mut self, has_ended: bool) -> Option<(u64, &str)> {
        if self.count <= self.said || (self.said > 0 && !has_ended) {
            return None;
        }
        self.said = self.count;
        Some((self.count, self.first.as_deref()?))
    }
}

impl MissingKeys {
    pub fn new(fields: Vec<String>) -> Self {
        let unseen = fields.iter().cloned().enumerate().collect();
        Self { fields, unseen, ..Self::default() }
    }

    /// For a second reading of the same input. What was said stays said.
    pub fn start_over(&mut self) {
        self.keyless.count = 0;
        self.malformed.count = 0;
        self.has_keys = false;
    }

    /// `keyless` of the records in `texts` have no key.
    pub fn count(&mut self, name: &str, texts: KeyTexts<'_>, keyless: usize) {
        self.keyless.count += keyless as u64;
        if keyless > 0 && self.keyless.first.is_none() {
            let first = (0..texts.len()).find(|&index| !texts.has_key(index));
            self.keyless.first =
                first.map(|index| format!("line {} of {name}", texts.records.line(index)));
        }
        // Records with no key at all have their own warning.
        self.has_keys |= keyless < texts.len();
        if texts.len() > 0 {
            self.unseen.retain(|&(part, _)| {
                let is_missing = |index| texts.detail(index, part) == Some(&CellDetail::Missing);
                part < texts.width() && (0..texts.len()).all(is_missing)
            });
        }
    }

    pub fn count_skipped(&mut self, name: &str, count: u64, first: Option<&str>) {
        self.malformed.count += count;
        if self.malformed.first.is_none() {
            self.malformed.first = first.map(|fault| format!("{name}, {fault}"));
        }
    }

    /// Whether no record gave a key for a reason that may be a wrong flag, as empty fields are not.
    pub fn has_only_faults(&self) -> bool {
        let lack_fields = self.keyless.count > 0 && self.unseen.len() == self.fields.len();
        !self.has_keys && (lack_fields || self.malformed.count > 0)
    }

    pub fn warnings_so_far(&mut self) -> Vec<Warning> {
        self.due_warnings(false)
    }

    pub fn final_warnings(&mut self) -> Vec<Warning> {
        self.due_warnings(true)
    }

    fn due_warnings(&mut self, has_ended: bool) -> Vec<Warning> {
        let mut warnings = Vec::new();
        let so_far = if has_ended { "" } else { " so far" };
        if let Some((count, first)) = self.keyless.due(has_ended) {
            let field = self.fields.join(",");
            let cause = match self.fields.len() {
                0 => "they were empty".into(),
                all if all == self.unseen.len() => format!("no record had the --field {field:?}"),
                _ => format!("their --field {field:?} was missing or empty"),
            };
            warnings.push(format!(
                "{count} of the records{so_far} had no key, since {cause}; the first was {first}"
            ));
        }
        if let Some((count, first)) = self.malformed.due(has_ended) {
            warnings.push(format!(
                "skipped {count} of the records{so_far} as malformed; the first was in {first}"
            ));
        }
        if self.has_keys {
            for (_, field) in self.unseen.drain(..) {
                warnings.push(format!(
                    "no record{so_far} had the --field {field:?}, so that part of each key \
                     is None"
                ));
            }
        }
        warnings.into_iter().map(Warning).collect()
    }
}
