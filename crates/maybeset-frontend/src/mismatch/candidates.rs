//! The other spellings that a key, or a part of a row, may have had when a filter was built.

use std::borrow::Cow;

use self::Form::*;
use crate::key_type::{KeyType, parse_hex};
use crate::list::{KeyList, KeyValue, frame, unframe};

/// One way to make a key of a text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Text,
    Integer,
    /// `true` or `false`, which the library takes for 1 and 0.
    Boolean,
    Double,
    Float,
    /// The bytes that hexadecimal or a UUID spells.
    Bytes,
    /// The text `1001.0` for `1001`.
    WithFraction,
    WithoutFraction,
    LowerCase,
    UpperCase,
    WithNewline,
    WithoutNewline,
    /// The text of an instant's key, for one that a CSV writer printed in its own way.
    Instant,
}

const TYPES: [Form; 6] = [Text, Integer, Boolean, Double, Float, Bytes];
const EDITS: [Form; 7] =
    [WithFraction, WithoutFraction, LowerCase, UpperCase, WithNewline, WithoutNewline, Instant];

impl Form {
    pub fn key_type(self) -> KeyType {
        match self {
            Integer | Boolean => KeyType::Int64,
            Double => KeyType::Double,
            Float => KeyType::Float,
            Bytes => KeyType::Hex,
            _ => KeyType::Text,
        }
    }

    /// `None` if the text cannot take this form.
    fn key<'a>(self, text: &'a [u8], buffer: &'a mut Vec<u8>) -> Option<KeyValue<'a>> {
        let digits = text.strip_prefix(b"-").unwrap_or(text);
        let is_numeric = digits.first().is_some_and(u8::is_ascii_digit);
        let is_whole = || is_numeric && digits.iter().all(u8::is_ascii_digit);
        *buffer = match self {
            Text => return Some(KeyValue::Bytes(text)),
            Integer | Double if is_numeric => {
                return self.key_type().key(text.strip_suffix(b".0").unwrap_or(text), buffer).ok();
            }
            Boolean if text.eq_ignore_ascii_case(b"true") => return Some(KeyValue::Signed(1)),
            Boolean if text.eq_ignore_ascii_case(b"false") => return Some(KeyValue::Signed(0)),
            Float if is_numeric && !is_whole() => return KeyType::Float.key(text, buffer).ok(),
            // Short hexadecimal can spell a real text key by chance, as `3a` spells `:`.
            Bytes if text.len() >= 8 && !is_whole() => parse_hex(text, buffer)?.to_vec(),
            WithFraction if is_whole() => [text, b".0"].concat(),
            WithoutFraction if is_numeric => text.strip_suffix(b".0")?.to_vec(),
            LowerCase if text.iter().any(u8::is_ascii_uppercase) => text.to_ascii_lowercase(),
            UpperCase if text.iter().any(u8::is_ascii_lowercase) => text.to_ascii_uppercase(),
            WithNewline if !text.ends_with(b"\n") => [text, b"\n"].concat(),
            WithoutNewline if text.ends_with(b"\n") => text.trim_ascii_end().to_vec(),
            Instant if is_numeric && text.get(4) == Some(&b'-') => instant_key(text)?.into_bytes(),
            _ => return None,
        };
        Some(KeyValue::Bytes(buffer))
    }
}

fn instant_key(text: &[u8]) -> Option<String> {
    let (date, time) = str::from_utf8(text).ok()?.split_once(['T', ' '])?;
    let without_zone =
        ["Z", "+00:00", "+0000", "+00"].iter().find_map(|utc| time.strip_suffix(utc));
    let mut time = without_zone.unwrap_or(time);
    if time.contains('.') {
        time = time.trim_end_matches('0').trim_end_matches('.');
    }
    Some(if time == "00:00:00" { date.into() } else { format!("{date} {time}") })
}

/// A way to make another key of a sample.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Candidate {
    /// For each part, its form if that is not the one it was asked in. A lone key is one part.
    pub forms: Vec<Option<Form>>,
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
        self.named.iter().zip(self.named_keys.keys()).for_each(|(named, key)| visit(named, key));
        let (mut buffer, mut row) = (Vec::new(), Vec::new());
        if let [part] = &self.parts[..]
            && part.key == self.key
        {
            let mut candidate = Candidate { forms: vec![None], ..Candidate::default() };
            for form in TYPES.into_iter().chain(EDITS) {
                candidate.forms[0] = Some(form);
                part.respelled(form, &mut buffer).inspect(|&key| visit(&candidate, key));
            }
            return;
        }
        for candidate in row_candidates(&self.parts) {
            row.clear();
            for place in 0..self.parts.len() {
                let place = if candidate.is_swapped { 1 - place } else { place };
                let (part, form) = (&self.parts[place], candidate.forms[place]);
                let key = form.and_then(|form| part.respelled(form, &mut buffer));
                frame(key.unwrap_or(part.key), &mut row);
            }
            visit(&candidate, KeyValue::Bytes(&row));
        }
    }
}

impl Part<'_> {
    /// `None` unless that gives another key.
    fn respelled<'a>(&'a self, form: Form, buffer: &'a mut Vec<u8>) -> Option<KeyValue<'a>> {
        form.key(self.text.as_deref()?, buffer).filter(|&other| other != self.key)
    }

    fn is_changed_by(&self, form: Form) -> bool {
        self.respelled(form, &mut Vec::new()).is_some()
    }

    fn first_fit(&self, forms: &[Form]) -> Option<Form> {
        let text = self.text.as_deref()?;
        forms.iter().copied().find(|form| form.key(text, &mut Vec::new()).is_some())
    }
}

fn row_candidates(parts: &[Part<'_>]) -> Vec<Candidate> {
    let as_asked = Candidate { forms: vec![None; parts.len()], ..Candidate::default() };
    let mut all = Vec::new();
    // One form, in some of the parts that it changes.
    for form in TYPES.into_iter().chain(EDITS) {
        let places = (0..parts.len()).filter(|&place| parts[place].is_changed_by(form));
        for chosen in likely_subsets(places.collect()) {
            let mut candidate = as_asked.clone();
            chosen.into_iter().for_each(|place| candidate.forms[place] = Some(form));
            all.push(candidate);
        }
    }
    // Each part in the type that it looks like, as in a data frame.
    for types in [&[Integer, Boolean, Double, Bytes][..], &[Float, Double]] {
        let form_of = |part: &Part<'_>| part.first_fit(types).filter(|&it| part.is_changed_by(it));
        let typed = Candidate { forms: parts.iter().map(form_of).collect(), ..as_asked.clone() };
        let mut mixes = vec![typed.clone()];
        // Two parts that look alike, such as the ends of a link, may rightly come in both orders.
        if matches!(parts, [first, second] if first.first_fit(types) != second.first_fit(types)) {
            mixes.push(Candidate { is_swapped: true, ..typed });
            mixes.push(Candidate { is_swapped: true, ..as_asked.clone() });
        }
        for mix in mixes {
            if mix != as_asked && !all.contains(&mix) {
                all.push(mix);
            }
        }
    }
    all
}

/// Every subset of up to four places. Of more: all of them, and each of the first sixteen alone.
fn likely_subsets(places: Vec<usize>) -> Vec<Vec<usize>> {
    if places.len() > 4 {
        return places.iter().take(16).map(|&place| vec![place]).chain([places.clone()]).collect();
    }
    let subset = |bits: u8| (0..4).filter(move |bit| bits >> bit & 1 == 1).map(|bit| places[bit]);
    (1..1 << places.len()).map(|bits| subset(bits).collect()).collect()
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
