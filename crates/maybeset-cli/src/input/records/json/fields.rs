//! From a JSON record to cells.

use std::sync::atomic::Ordering::Relaxed;

use serde_json::value::RawValue;

use super::key_text::Record;
use super::long_string::LongString;
use super::path::{self, Counting};
use super::{scan, values};
use crate::input::records::cells::{CellDetail, Cells, Findings};
use crate::input::records::reader::{Choice, FieldChooser};

pub struct Paths {
    /// An empty one chooses the whole record.
    paths: Vec<String>,
    counting: Counting,
}

impl FieldChooser for Paths {
    type Scratch = LongString;

    fn width(&self) -> usize {
        self.paths.len()
    }

    #[inline]
    fn choose(
        &self,
        record: &[u8],
        long: &mut LongString,
        cells: &mut Cells,
    ) -> Result<Choice, String> {
        // An error is found again in the whole record, so that it names the right column.
        match long.lift(record) {
            Some(long) if self.choose_from(&long.rest, Some(long), cells).is_ok() => {}
            _ => self.choose_from(record, None, cells)?,
        }
        Ok(Choice::Fields)
    }

    fn add_findings(&self, findings: &mut Findings) {
        findings.indexed_from_one = self.counting.has_counted_from_one.load(Relaxed);
    }
}

impl Paths {
    /// Numbers after dots count from 1, like all fields, unless a 0 among them shows otherwise.
    pub fn new<'a>(paths: impl Iterator<Item = &'a str>) -> Self {
        let mut paths = Vec::from_iter(paths.map(String::from));
        if paths.is_empty() {
            paths.push(String::new());
        }
        let has_zero = |path: &String| path.split(['.', '[']).skip(1).any(|step| step == "0");
        let is_from_zero = paths.iter().any(has_zero);
        Self { paths, counting: Counting { is_from_zero, has_counted_from_one: false.into() } }
    }

    fn choose_from(
        &self,
        written: &[u8],
        lifted: Option<&LongString>,
        cells: &mut Cells,
    ) -> Result<(), String> {
        if scan::is_too_deep(written) {
            return Err(format!("the JSON is nested more than {} deep", scan::DEEPEST));
        }
        let before = cells.len();
        let mut push = |parsed: &[u8]| {
            let pushed = self.push_values(Record { written, parsed, lifted }, cells);
            pushed.inspect_err(|_| cells.truncate(before))
        };
        let pushed = push(written).or_else(|error| match scan::with_finite_numbers(written) {
            Some(patched) => push(&patched),
            None => Err(error),
        });
        pushed.map_err(|error| describe(error, written))
    }

    #[inline(always)]
    fn push_values(&self, record: Record<'_>, cells: &mut Cells) -> serde_json::Result<()> {
        for path in &self.paths {
            let before = cells.bytes.len();
            match path::find(record.parsed, path, &self.counting)? {
                None => cells.describe_next(CellDetail::Missing),
                Some(value) if value.get() == "null" => {}
                Some(value) => {
                    record.append_key(value, &mut cells.bytes)?;
                    if cells.bytes.len() == before {
                        cells.describe_next(CellDetail::EmptyText);
                    }
                }
            }
            cells.end_cell();
        }
        Ok(())
    }
}

/// Gives the path and the key of a record, whose path is empty, and of up to `most` of its values,
/// the outer ones first. Of an inner array only the first item is entered. A malformed record gives
/// nothing.
pub fn for_each_field(written: &[u8], most: usize, mut visit: impl FnMut(&str, &[u8])) {
    let patched = scan::with_finite_numbers(written);
    let record = Record { written, parsed: patched.as_deref().unwrap_or(written), lifted: None };
    let whole = serde_json::from_slice(record.parsed).ok().filter(|_| !scan::is_too_deep(written));
    let Some(whole): Option<&RawValue> = whole else { return };
    let mut fields = vec![(String::new(), whole)];
    let mut key = Vec::new();
    for at in 0..=most {
        let Some((path, value)) = fields.get(at) else { break };
        key.clear();
        if value.get() != "null" && record.append_key(value, &mut key).is_ok() {
            visit(path, &key);
        }
        let below = fields_of(path, value);
        fields.extend(below);
    }
}

fn fields_of<'a>(path: &str, value: &'a RawValue) -> Vec<(String, &'a RawValue)> {
    let dot = if path.is_empty() { "" } else { "." };
    match value.get().as_bytes() {
        [b'{', ..] => {
            let members = values::members(value).unwrap_or_default().into_iter();
            let path_of = |name: &[u8]| format!("{path}{dot}{}", String::from_utf8_lossy(name));
            members.map(|(name, member)| (path_of(&name.0), member)).collect()
        }
        [b'[', ..] => {
            let items = values::items(value).unwrap_or_default().into_iter();
            match path {
                "" => (1..).map(|number: usize| number.to_string()).zip(items).collect(),
                _ => items.take(1).map(|item| (format!("{path}[0]"), item)).collect(),
            }
        }
        _ => Vec::new(),
    }
}

/// A record's contents are not shown: they may be passwords.
fn describe(error: serde_json::Error, record: &[u8]) -> String {
    if str::from_utf8(record).is_err() {
        return "the JSON is not UTF-8; --encoding can name its code page".into();
    }
    if error.is_eof() {
        // The first line of a document that is spread over many.
        let advice = match record.trim_ascii() {
            b"[" | b"[{" | [b'[', b'{', .., b','] => {
                "; `jq -c '.[]'` makes such lines from an array"
            }
            b"{" => "; `jq -c .` makes such lines",
            _ => "",
        };
        return format!(
            "not JSON: the line ends inside a value. Each line must be a whole record{advice}"
        );
    }
    let message = error.to_string();
    let column = error.column();
    let is_at_letter = record.get(column.saturating_sub(1)).is_some_and(u8::is_ascii_alphabetic);
    match message.rsplit_once(" at line ") {
        Some((fault, _))
            if fault == "expected ident" || (fault == "expected value" && is_at_letter) =>
        {
            format!(
                "not JSON: the word at column {column} has no quotes, and is not exactly true, \
                 false, null, NaN or Infinity"
            )
        }
        Some((fault, _)) if !error.is_data() => format!("not JSON: {fault} at column {column}"),
        _ => "not a JSON object or array".into(),
    }
}
