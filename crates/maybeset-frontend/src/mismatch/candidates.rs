//! The other spellings that a key, or a part of a row, may have had when a filter was built.

use std::borrow::Cow;

use super::form::{Form, WRITERS_STYLES, restyled};
use crate::list::{KeyList, KeyValue, frame, unframe};
use crate::timestamp::TimestampStyle;

/// A way to make another key of a sample.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Candidate {
    /// For each part, its form if that is not the one it was asked in. A lone key is one part.
    pub forms: Vec<Option<Form>>,
    /// How the parts in [`Form::Instant`] are written, if they are a writer's text and not keys.
    pub timestamp_style: Option<TimestampStyle>,
    /// Whether a row of two has its parts in the other order.
    pub is_swapped: bool,
    /// What a front end calls a key that only it can make, such as another field of a record.
    pub name: Option<String>,
}

/// A key that was asked.
pub struct Sample<'a> {
    pub key: KeyValue<'a>,
    pub parts: Vec<Part<'a>>,
    named: Vec<Candidate>,
    named_keys: KeyList,
}

pub struct Part<'a> {
    key: KeyValue<'a>,
    /// What it was read from, or else how it would be printed. A null has none.
    pub text: Option<Cow<'a, [u8]>>,
}

/// A form, with the style that [`Form::Instant`] may have.
type Respelling = (Form, Option<TimestampStyle>);

impl<'a> Sample<'a> {
    pub fn new(key: KeyValue<'a>) -> Self {
        let keys = unframe(key).unwrap_or_else(|| vec![key]);
        let parts = keys.into_iter().map(|key| Part { key, text: printed(key) }).collect();
        Self { key, parts, named: Vec::new(), named_keys: KeyList::default() }
    }

    pub fn add_candidate(&mut self, name: String, key: KeyValue<'_>) {
        if key != self.key {
            self.named.push(Candidate { name: Some(name), ..Candidate::default() });
            self.named_keys.push(key);
        }
    }

    pub(super) fn for_each_candidate(&self, mut visit: impl FnMut(&Candidate, KeyValue<'_>)) {
        for (candidate, key) in self.named.iter().zip(self.named_keys.keys()) {
            visit(candidate, key);
        }
        match &self.parts[..] {
            [lone] if lone.key == self.key => self.for_each_of_lone_key(lone, visit),
            _ => self.for_each_of_row(visit),
        }
    }

    fn for_each_of_lone_key(
        &self,
        part: &Part<'_>,
        mut visit: impl FnMut(&Candidate, KeyValue<'_>),
    ) {
        let mut buffer = Vec::new();
        let mut candidate = Candidate { forms: vec![None], ..Candidate::default() };
        for (form, style) in self.respellings() {
            if let Some(key) = part.respelled((form, style), &mut buffer) {
                candidate.forms[0] = Some(form);
                candidate.timestamp_style = style;
                visit(&candidate, key);
            }
        }
    }

    fn for_each_of_row(&self, mut visit: impl FnMut(&Candidate, KeyValue<'_>)) {
        let mut candidates = self.rows_with_one_form();
        self.add_typed_rows(&mut candidates);
        let mut buffer = Vec::new();
        let mut row = Vec::new();
        for candidate in candidates {
            row.clear();
            for place in 0..self.parts.len() {
                let place = if candidate.is_swapped { 1 - place } else { place };
                let part = &self.parts[place];
                let respelled = candidate.forms[place].and_then(|form| {
                    part.respelled((form, candidate.timestamp_style), &mut buffer)
                });
                frame(respelled.unwrap_or(part.key), &mut row);
            }
            visit(&candidate, KeyValue::Bytes(&row));
        }
    }

    /// Every form, and then every writer's style if a part is an instant.
    fn respellings(&self) -> impl Iterator<Item = Respelling> {
        let has_instant = self.parts.iter().any(|part| part.first_fit(&[Form::Instant]).is_some());
        let styles: &[_] = if has_instant { &WRITERS_STYLES } else { &[] };
        let forms = Form::ALL.into_iter().map(|form| (form, None));
        forms.chain(styles.iter().map(|&style| (Form::Instant, Some(style))))
    }

    fn row_as_asked(&self) -> Candidate {
        Candidate { forms: vec![None; self.parts.len()], ..Candidate::default() }
    }

    /// Each form, in some of the parts that it changes.
    fn rows_with_one_form(&self) -> Vec<Candidate> {
        let mut candidates = Vec::new();
        for (form, timestamp_style) in self.respellings() {
            let is_changed =
                |&place: &usize| self.parts[place].is_changed_by((form, timestamp_style));
            let places: Vec<_> = (0..self.parts.len()).filter(is_changed).collect();
            for subset in likely_subsets(&places) {
                let mut candidate = Candidate { timestamp_style, ..self.row_as_asked() };
                for place in subset {
                    candidate.forms[place] = Some(form);
                }
                candidates.push(candidate);
            }
        }
        candidates
    }

    /// Adds the rows with each part in the type that it looks like, as in a data frame.
    fn add_typed_rows(&self, candidates: &mut Vec<Candidate>) {
        const WIDE_TYPES: &[Form] = &[Form::Integer, Form::Boolean, Form::Double, Form::Bytes];
        const FLOAT_TYPES: &[Form] = &[Form::Float, Form::Double];
        let as_asked = self.row_as_asked();
        for types in [WIDE_TYPES, FLOAT_TYPES] {
            let form_of = |part: &Part<'_>| {
                part.first_fit(types).filter(|&form| part.is_changed_by((form, None)))
            };
            let forms = self.parts.iter().map(form_of).collect();
            let typed = Candidate { forms, ..Candidate::default() };
            let mut rows = vec![typed.clone()];
            // Two parts that look alike, such as the ends of a link, may rightly come in both orders.
            if let [first, second] = &self.parts[..]
                && first.first_fit(types) != second.first_fit(types)
            {
                rows.push(Candidate { is_swapped: true, ..typed });
                rows.push(Candidate { is_swapped: true, ..as_asked.clone() });
            }
            for row in rows {
                if row != as_asked && !candidates.contains(&row) {
                    candidates.push(row);
                }
            }
        }
    }
}

impl Part<'_> {
    /// `None` unless that gives another key.
    fn respelled<'a>(
        &'a self,
        (form, style): Respelling,
        buffer: &'a mut Vec<u8>,
    ) -> Option<KeyValue<'a>> {
        let text = self.text.as_deref()?;
        let key = match style {
            Some(style) => restyled(text, style, buffer)?,
            None => form.key(text, buffer)?,
        };
        (key != self.key).then_some(key)
    }

    fn is_changed_by(&self, respelling: Respelling) -> bool {
        self.respelled(respelling, &mut Vec::new()).is_some()
    }

    fn first_fit(&self, forms: &[Form]) -> Option<Form> {
        let text = self.text.as_deref()?;
        forms.iter().copied().find(|form| form.key(text, &mut Vec::new()).is_some())
    }
}

/// Every subset of up to four places. Of more: each of the first sixteen alone, and all of them.
fn likely_subsets(places: &[usize]) -> Vec<Vec<usize>> {
    if places.len() > 4 {
        let mut subsets: Vec<_> = places.iter().take(16).map(|&place| vec![place]).collect();
        subsets.push(places.to_vec());
        return subsets;
    }
    let subset = |mask: u8| {
        let chosen = (0..places.len()).filter(|bit| (mask >> bit) & 1 == 1);
        chosen.map(|bit| places[bit]).collect()
    };
    (1..(1 << places.len())).map(subset).collect()
}

/// A row's encoding does not say what its parts were, so bytes that are no text are taken for a
/// number or a UUID by their length. A wrong guess finds nothing.
fn printed(key: KeyValue<'_>) -> Option<Cow<'_, [u8]>> {
    let text = match key {
        KeyValue::Signed(integer) => integer.to_string(),
        KeyValue::Unsigned(integer) => integer.to_string(),
        KeyValue::Float(float) => format!("{float:?}"),
        KeyValue::Bytes(text) if !text.contains(&0) && str::from_utf8(text).is_ok() => {
            return Some(text.into());
        }
        KeyValue::Bytes(uuid) if uuid.len() == 16 => {
            let hex = format!("{:032x}", u128::from_be_bytes(uuid.try_into().ok()?));
            [&hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..]].join("-")
        }
        KeyValue::Bytes(word) => match f64::from_le_bytes(word.try_into().ok()?) {
            float if (1e-6..1e18).contains(&float.abs()) => format!("{float:?}"),
            _ => i64::from_le_bytes(word.try_into().ok()?).to_string(),
        },
    };
    Some(text.into_bytes().into())
}
