//! What the command tells the detector of other spellings, and the flags that it then names.

use maybeset::Lookup;
use maybeset_frontend::{Candidate, Detector, Form, KeyType, Sample, fold_case};

use crate::input::keys::batch::{Batch, KeySource};
use crate::input::keys::options::type_list;
use crate::input::records::csv::options::DELIMITERS;
use crate::input::records::csv::syntax::{Dialect, SplitRecord};
use crate::input::records::json;
use crate::report::Warning;

/// This bounds the work for a sample.
const MOST_FIELDS: usize = 32;

#[derive(Default)]
pub struct MismatchWatch {
    detector: Detector,
    /// The commonest in the first CSV record that has any.
    delimiter: Option<u8>,
}

impl MismatchWatch {
    /// The batch must not have been inserted yet.
    pub fn observe(&mut self, batch: &Batch<'_>, filter: &dyn Lookup) -> Option<Warning> {
        // A Parquet column's schema says how its keys are spelled.
        batch.parser.key_type(0)?;
        let sample_at = |index| sample(batch, index, filter.key_label(), &mut self.delimiter);
        let found = self.detector.observe(filter, batch.texts.len(), sample_at)?;
        let hint = found.name.clone().unwrap_or_else(|| hint(&found, batch));
        let doubt = format!("the filter lacks these keys as they are read, but holds {hint}");
        Some(Warning::about(batch.name, doubt))
    }
}

fn sample<'a>(
    batch: &Batch<'a>,
    index: usize,
    label: Option<&str>,
    delimiter: &mut Option<u8>,
) -> Option<Sample<'a>> {
    let key_type = batch.parser.key_type(0).filter(|_| batch.has_key.get(index) != Some(&false))?;
    // Records with no key have no place among the keys.
    let has_gaps = batch.keys.len() < batch.texts.len();
    let earlier = if has_gaps { &batch.has_key[..index] } else { &[] };
    let mut sample = Sample::new(batch.keys[index - earlier.iter().filter(|&&it| !it).count()]);
    let recorded = label.map_or(Some(KeyType::Text), KeyType::from_label);
    // A flag that contradicts a label other than text has had its warning.
    let width = if recorded.is_some_and(KeyType::is_text) { batch.texts.width() } else { 0 };
    sample.parts.truncate(width);
    for (place, part) in sample.parts.iter_mut().enumerate() {
        part.text = match batch.texts.part(index, place) {
            [] => None,
            text if [recorded, Some(key_type)].contains(&Some(KeyType::FoldedText)) => {
                Some(fold_case(text, &mut Vec::new()).to_vec().into())
            }
            text => Some(text.into()),
        };
    }
    let record = batch.texts.records.trimmed_at(index);
    for_each_other_reading(record, batch.key_source, delimiter, |hint, text| {
        if text.is_empty() {
            return;
        }
        if let Ok(key) = key_type.key(text, &mut Vec::new()) {
            sample.add_candidate(hint, key);
        }
    });
    Some(sample)
}

/// Gives the hint and the text for each other choice of `--field`.
fn for_each_other_reading(
    record: &[u8],
    source: KeySource,
    delimiter: &mut Option<u8>,
    mut visit: impl FnMut(String, &[u8]),
) {
    const FIELD: &str = "one of their fields; pass";
    match source {
        KeySource::Fields => visit("their whole lines; leave out --field".into(), record),
        KeySource::Whole if !record.starts_with(b"{") => {}
        KeySource::Whole | KeySource::WholeJson => {
            let format = if source == KeySource::Whole { "--jsonl " } else { "" };
            visit("their lines as they are written; leave out --jsonl".into(), record);
            json::for_each_field(record, MOST_FIELDS, |path, text| match path {
                "" => visit("them as JSON values; pass --jsonl".into(), text),
                _ => visit(format!("{FIELD} {format}--field {}", path.escape_debug()), text),
            });
        }
        KeySource::WholeCsv => {
            let count = |&delimiter: &u8| memchr::memchr_iter(delimiter, record).count();
            let commonest = DELIMITERS.into_iter().rev().max_by_key(count);
            let Some(commonest) = commonest.filter(|it| count(it) > 0) else { return };
            let mut csv = SplitRecord::default();
            // A line that ends inside quotes still has the cells before them.
            _ = csv.split(record, Dialect::with_delimiter(*delimiter.get_or_insert(commonest)));
            for place in 0..csv.width().min(MOST_FIELDS) {
                visit(format!("{FIELD} --field {}", place + 1), csv.trimmed(place));
            }
        }
    }
}

/// What the filter holds, and how to ask it.
fn hint(found: &Candidate, batch: &Batch<'_>) -> String {
    let (held, advice) = match found.forms.iter().flatten().next() {
        Some(Form::WithFraction) => ("as 1.0 for 1", Some("build it with --key-type int64")),
        Some(Form::WithoutFraction) => ("as 1 for 1.0", Some("build it with --key-type int64")),
        Some(Form::LowerCase) => ("in lower case", Some("convert them, or build it with -i")),
        Some(Form::UpperCase) => ("in upper case", Some("convert them, or build it with -i")),
        Some(Form::WithNewline) => ("with a newline at the end", Some("build it without those")),
        Some(Form::WithoutNewline) => ("with no newline at the end", Some("strip those")),
        Some(Form::Instant) if found.timestamp_style.is_some() => {
            ("as times in another style", Some("build it with --key-type timestamp"))
        }
        _ if found.is_swapped => ("with their fields in the other order", None),
        _ if found.forms.len() > 1 => ("with other types", None),
        Some(Form::Integer | Form::Boolean) => ("as integers", None),
        Some(Form::Double | Form::Float) => ("as floats", None),
        Some(Form::Instant) => ("as 2026-01-31 09:30:00.5, or 2026-01-31 at midnight", None),
        Some(Form::Bytes) => ("as bytes or UUIDs", None),
        Some(Form::Text) | None => ("as text", None),
    };
    let type_of = |(place, form): (usize, &Option<Form>)| {
        form.map(Form::key_type).or(batch.parser.key_type(place)).unwrap_or_default()
    };
    let types = found.forms.iter().enumerate().map(type_of);
    let (order, types) = match (found.is_swapped, batch.fields) {
        (true, [first, second]) => (format!("--field {second},{first} "), type_list(types.rev())),
        _ => (String::new(), type_list(types)),
    };
    let has_boolean = found.forms.contains(&Some(Form::Boolean));
    let rewrite = if has_boolean { "write true and false as 1 and 0, and " } else { "" };
    let flags = format!("{rewrite}pass {order}--key-type {types}");
    format!("them {held}; {}", advice.unwrap_or(&flags))
}
