//! Noticing keys that the filter holds as another type: ints as text, say, alone or as parts of rows.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};

use maybeset::{FilterExt, Lookup};
use maybeset_frontend::{Mismatch, Spelled, frame, parse_hex, respell};

use crate::readers::Batch;

/// The other spellings of a miss, by their number for [`Mismatch`], and what to say of each.
const AS_TEXT: usize = 0;
const AS_INTEGER: usize = 1;
const PARTS_AS_TEXT: usize = 2;
const PARTS_AS_INTEGERS: usize = 3;
const AS_FLOAT: usize = 4;
const AS_WHOLE: usize = 5;
const AS_UUID: usize = 6;
/// From here on, the row with only its first part respelled, then only its second, and so on.
const ONE_PART: usize = 7;
const MOST_PARTS: usize = 16;
const HINTS: [&str; ONE_PART] = [
    "these ints are absent, but the filter has them as text, and 42 is not the key '42'. Ask with \
     str(key) or astype(str), or build the filter from ints (the command's --key-type int64)",
    "these texts are absent, but the filter has them as ints, and '42' is not the key 42. Ask with \
     int(key) or astype('int64'), or set the filter's key_label to 'int64'",
    "these rows are absent, but the filter has them with their ints as text, as the command reads \
     them. Convert those columns to text, as with astype('string')",
    "these rows are absent, but the filter has them with ints where they have digits as text. \
     Convert those columns to ints, as with astype('Int64')",
    "these ints are absent, but the filter has them as floats, and 1 is not the key 1.0. One null \
     turns a pandas column of ints into floats; build the filter from astype('Int64')",
    "these floats are absent, but the filter has them as ints, and 1.0 is not the key 1. One null \
     turns a pandas column of ints into floats; ask with astype('Int64')",
    "these texts are absent, but the filter has the UUIDs that they spell. Ask with uuid.UUID(key), \
     or set the filter's key_label to 'hex'",
];

fn hint(spelling: usize) -> String {
    match HINTS.get(spelling) {
        Some(&hint) => hint.into(),
        None => format!(
            "these rows are absent, but the filter has them with column {} (counting from 0) as \
             text where they have ints, or as ints where they have text. Convert that column",
            spelling - ONE_PART
        ),
    }
}

/// It looks at a filter's first questions, and warns once at most.
///
/// Ints and other keys are watched apart, so that a right use of one does not use up the watch for
/// a wrong use of the other.
#[derive(Default)]
pub struct Watch {
    integers: Lane,
    others: Lane,
}

#[derive(Default)]
struct Lane {
    is_over: AtomicBool,
    evidence: Mutex<Mismatch>,
}

impl Watch {
    #[inline(always)]
    fn lane(&self, key: Spelled<'_>) -> &Lane {
        if matches!(key, Spelled::Bytes(_)) { &self.others } else { &self.integers }
    }

    #[inline(always)]
    pub fn wants(&self, key: Spelled<'_>) -> bool {
        !self.lane(key).is_over.load(Relaxed)
    }

    /// Takes keys that are about to be asked, and returns a warning if one is due.
    pub fn look_at(&self, filter: &dyn Lookup, batch: Batch<'_>) -> Option<String> {
        let lane = self.lane(batch.get(0).filter(|&first| self.wants(first))?);
        let mut evidence = lane.evidence.lock().unwrap_or_else(PoisonError::into_inner);
        for key in (0..).map_while(|at| batch.get(at)) {
            if !evidence.is_watching() {
                break;
            } else if evidence.note(key, filter.contains(key)) {
                try_other_spellings(&mut evidence, filter, key);
            }
        }
        let verdict = evidence.verdict(filter);
        if !evidence.is_watching() {
            lane.is_over.store(true, Relaxed);
        }
        let hint = hint(verdict?);
        self.integers.is_over.store(true, Relaxed);
        self.others.is_over.store(true, Relaxed);
        Some(hint)
    }
}

fn try_other_spellings(evidence: &mut Mismatch, filter: &dyn Lookup, key: Spelled<'_>) {
    let mut buffer = Vec::new();
    match key {
        Spelled::Signed(integer) => evidence.try_other(filter, AS_FLOAT, integer as f64),
        Spelled::Unsigned(integer) => evidence.try_other(filter, AS_FLOAT, integer as f64),
        Spelled::Float(float) if float.fract() == 0.0 => {
            evidence.try_other(filter, AS_WHOLE, float as i64);
        }
        Spelled::Float(_) => {}
        Spelled::Bytes(text) => {
            if let Some(uuid) = parse_hex(text, &mut buffer).filter(|bytes| bytes.len() == 16) {
                evidence.try_other(filter, AS_UUID, uuid);
            }
        }
    }
    if let Some(other) = respell(key, &mut buffer) {
        let spelling = if matches!(other, Spelled::Bytes(_)) { AS_TEXT } else { AS_INTEGER };
        evidence.try_other(filter, spelling, other);
    } else if let Some(parts) = parts_of(key) {
        try_other_rows(evidence, filter, &parts);
    }
}

fn try_other_rows(evidence: &mut Mismatch, filter: &dyn Lookup, parts: &[Spelled<'_>]) {
    let is_text = |place: usize| matches!(parts[place], Spelled::Bytes(_));
    let mut try_row = |spelling: usize, changes: &dyn Fn(usize) -> bool| {
        if let Some(row) = respell_parts(parts, changes) {
            evidence.try_other(filter, spelling, row);
        }
    };
    try_row(PARTS_AS_TEXT, &|place| !is_text(place));
    try_row(PARTS_AS_INTEGERS, &is_text);
    for only in 0..parts.len().min(MOST_PARTS) {
        try_row(ONE_PART + only, &|place| place == only);
    }
}

/// The parts of an encoded tuple. The encoding does not say which were ints, so a part is taken for
/// one if it has their length and ends in a byte that text does not. A wrong guess finds nothing.
fn parts_of(key: Spelled<'_>) -> Option<Vec<Spelled<'_>>> {
    let Spelled::Bytes(mut rest) = key else { return None };
    let mut parts = Vec::new();
    while let Some((len, after)) = rest.split_first_chunk() {
        let part;
        (part, rest) = after.split_at_checked(u64::from_le_bytes(*len).try_into().ok()?)?;
        parts.push(match <[u8; 8]>::try_from(part) {
            Ok(word @ [.., 0..0x20 | 0xff]) => Spelled::Signed(i64::from_le_bytes(word)),
            _ => Spelled::Bytes(part),
        });
    }
    rest.is_empty().then_some(parts)
}

/// The row with digits as ints, and ints as text, in the places that `changes` chooses. `None` if
/// that changes nothing.
fn respell_parts(parts: &[Spelled<'_>], changes: &dyn Fn(usize) -> bool) -> Option<Vec<u8>> {
    let (mut row, mut buffer, mut has_changed) = (Vec::new(), Vec::new(), false);
    for (place, &part) in parts.iter().enumerate() {
        let other = if changes(place) { respell(part, &mut buffer) } else { None };
        has_changed |= other.is_some();
        frame(other.unwrap_or(part), &mut row);
    }
    has_changed.then_some(row)
}
