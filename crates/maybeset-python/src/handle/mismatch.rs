//! What Python says when a filter holds its keys in another spelling.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use maybeset::Lookup;
use maybeset_frontend::{Candidate, Detector, Form, KeyValue, Sample};

use crate::readers::Batch;

/// Numbers and other keys are sampled apart, so that a long right use of one does not thin out the
/// samples of the other.
#[derive(Default)]
pub struct SpellingWatch {
    numbers: Detector,
    others: Detector,
    has_warned: AtomicBool,
}

impl SpellingWatch {
    #[inline(always)]
    pub fn detector(&self, key: KeyValue<'_>) -> &Detector {
        if matches!(key, KeyValue::Bytes(_)) { &self.others } else { &self.numbers }
    }

    /// Takes keys that are about to be asked, and returns a warning if one is due.
    pub fn observe(&self, filter: &dyn Lookup, batch: Batch<'_>) -> Option<String> {
        let sample_at = |index| batch.get(index).map(Sample::new);
        let found = self.detector(batch.get(0)?).observe(filter, batch.len(), sample_at)?;
        (!self.has_warned.swap(true, Relaxed)).then(|| warning(&found))
    }
}

fn warning(found: &Candidate) -> String {
    if found.timestamp_style.is_some() {
        return "some of these instants are absent, but the filter has them as text that a CSV or \
                JSON writer printed. Build it with --key-type timestamp, or key_label='timestamp'"
            .into();
    }
    if let [Some(form)] = found.forms[..] {
        let (held, hint) = wording(form);
        return format!("these keys are absent, but the filter has them as {held}. {hint}");
    }
    let mut changes = Vec::new();
    let mut targets = Vec::new();
    for (place, form) in found.forms.iter().enumerate() {
        let Some((held, _)) = form.map(wording) else { continue };
        changes.push(format!("column {place} (counting from 0) as {held}"));
        targets.push(held);
    }
    if found.is_swapped {
        changes.push("their columns swapped".into());
        targets.push("that order");
    }
    targets.dedup();
    format!(
        "these rows are absent, but the filter has them with {}. Convert those columns to {}",
        changes.join(" and "),
        targets.join(" and ")
    )
}

/// What the filter holds, and the hint for a lone key.
fn wording(form: Form) -> (&'static str, &'static str) {
    match form {
        Form::Text => ("text", "Ask with str(key), or build it from ints (as by --key-type int64)"),
        Form::Integer => ("ints", "Ask with int(key) or astype('Int64'), or set key_label='int64'"),
        Form::Boolean => ("bools", "Ask with True and False"),
        Form::Double => {
            ("floats", "One null turns ints into floats; build it from astype('Int64')")
        }
        Form::Float => ("32-bit floats", "Ask with astype('float32'), or set key_label='float'"),
        Form::Bytes => ("UUIDs or bytes", "Ask with uuid.UUID(key), or set key_label='hex'"),
        Form::WithFraction => ("text like '1.0' for 1", "Build it from astype('Int64')"),
        Form::WithoutFraction => ("text like '1' for 1.0", "Ask with key.removesuffix('.0')"),
        Form::LowerCase => ("lower-case text", "Ask with key.lower()"),
        Form::UpperCase => ("upper-case text", "Ask with key.upper()"),
        Form::WithNewline => ("lines that end in a newline", "Build it from line.rstrip()"),
        Form::WithoutNewline => ("lines without their newline", "Ask with line.rstrip()"),
        Form::Instant => {
            ("instants", "Parse the text by pd.to_datetime, or set key_label='timestamp'")
        }
    }
}
