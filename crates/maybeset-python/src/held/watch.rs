//! Noticing ints that are asked of a filter of text, and the reverse, alone or as parts of rows.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};

use maybeset::{FilterExt, Lookup};
use maybeset_frontend::{Mismatch, Spelled, frame, respell};

use crate::columns::Batch;

/// The other spellings of a miss, by their number for [`Mismatch`], and what to say of each.
const AS_TEXT: usize = 0;
const AS_INTEGER: usize = 1;
const PARTS_AS_TEXT: usize = 2;
const PARTS_AS_INTEGERS: usize = 3;
const CURES: [&str; 4] = [
    "these ints are absent, but the filter has them as text, and 42 is not the key '42'. Ask with \
     str(key) or astype(str), or build the filter from ints (the command's --key-type int64)",
    "these texts are absent, but the filter has them as ints, and '42' is not the key 42. Ask with \
     int(key) or astype('int64'), or set the filter's key_label to 'int64'",
    "these rows are absent, but the filter has them with their ints as text, as the command reads \
     them. Convert those columns to text, as with astype('string')",
    "these rows are absent, but the filter has them with ints where they have digits as text. \
     Convert those columns to ints, as with astype('Int64')",
];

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
    pub fn look_at(&self, filter: &dyn Lookup, batch: Batch<'_>) -> Option<&'static str> {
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
        let cure = CURES[verdict?];
        self.integers.is_over.store(true, Relaxed);
        self.others.is_over.store(true, Relaxed);
        Some(cure)
    }
}

fn try_other_spellings(evidence: &mut Mismatch, filter: &dyn Lookup, key: Spelled<'_>) {
    if let Some(other) = respell(key, &mut Vec::new()) {
        let spelling = if matches!(other, Spelled::Bytes(_)) { AS_TEXT } else { AS_INTEGER };
        evidence.try_other(filter, spelling, other);
    } else if let Some(parts) = parts_of(key) {
        for (spelling, from_text) in [(PARTS_AS_TEXT, false), (PARTS_AS_INTEGERS, true)] {
            if let Some(row) = respell_parts(&parts, from_text) {
                evidence.try_other(filter, spelling, row);
            }
        }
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

/// The row with its digits as ints, or its ints as text. `None` if it has none to change.
fn respell_parts(parts: &[Spelled<'_>], from_text: bool) -> Option<Vec<u8>> {
    let (mut row, mut buffer, mut has_changed) = (Vec::new(), Vec::new(), false);
    for &part in parts {
        let is_text = matches!(part, Spelled::Bytes(_));
        let other = if is_text == from_text { respell(part, &mut buffer) } else { None };
        has_changed |= other.is_some();
        frame(other.unwrap_or(part), &mut row);
    }
    has_changed.then_some(row)
}
