//! Noticing that a filter holds its keys in another spelling than the one it is asked in.
//!
//! For the first misses, the caller also tries other spellings: the integer for `"42"`, say. If one
//! of those is present far more often than keys that nobody inserted, the filter was built with it.
//! Those control keys measure the filter's real rate, so an overfull filter raises no alarm, and a
//! huge one need not be read whole for its stats.

use std::collections::HashSet;
use std::io::Write;

use maybeset_core::{FilterExt, Key, KeyHasher, Lookup};

use crate::list::Spelled;

/// The watch ends after this many distinct misses, or this many answers of any kind.
const MOST_MISSES: u32 = 1_000;
const MOST_ANSWERS: u32 = 8_000;
const CONTROLS: u32 = 4_096;
/// The chance that a right use is ever warned.
const FALSE_ALARM: f64 = 1e-6;
/// The chance that false positives pass for keys that were really found, and so end the watch.
const FALSE_CALM: f64 = 1e-4;

/// Watches the first answers of one filter. While it [`is_watching`](Self::is_watching), give it each
/// answer with [`note`](Self::note), and ask for the [`verdict`](Self::verdict) after each batch.
#[derive(Default)]
pub struct Mismatch {
    answers: u32,
    asked: Tally,
    /// By the number that the caller gives each spelling.
    others: Vec<Tally>,
    /// How many control keys were present when they were last tried.
    controls_present: u32,
    is_over: bool,
}

impl Mismatch {
    #[inline]
    pub fn is_watching(&self) -> bool {
        !self.is_over && self.answers < MOST_ANSWERS && self.asked.absent < MOST_MISSES
    }

    /// Takes the answer for a key as it was asked. Returns whether it is a new miss, whose other
    /// spellings should go to [`try_other`](Self::try_other).
    pub fn note(&mut self, key: impl Key, is_present: bool) -> bool {
        if !self.is_watching() {
            return false;
        }
        self.answers += 1;
        self.asked.count(key, is_present) && !is_present
    }

    /// Looks up another spelling of a miss. Spellings are numbered from 0, as the caller likes.
    pub fn try_other(&mut self, filter: &dyn Lookup, spelling: usize, key: impl Key) {
        if self.others.len() <= spelling {
            self.others.resize_with(spelling + 1, Tally::default);
        }
        self.others[spelling].count(&key, filter.contains(&key));
    }

    /// The number of the spelling that the filter evidently holds. It is given at most once.
    pub fn verdict(&mut self, filter: &dyn Lookup) -> Option<usize> {
        // The controls are tried only when they could matter, and afresh, as the filter may have filled.
        let mut suspect = None;
        if self.suspect().is_some() {
            self.controls_present = controls_present(filter);
            suspect = self.suspect();
        }
        if suspect.is_some() || !self.is_watching() {
            // A filter that also has keys as they were asked holds both spellings on purpose.
            suspect =
                suspect.filter(|_| self.asked.log_chance(self.controls_present) > FALSE_CALM.ln());
            *self = Self { is_over: true, ..Self::default() };
        }
        suspect
    }

    fn suspect(&self) -> Option<usize> {
        // Each spelling may be judged after each miss, and all those looks share the chance.
        let limit = FALSE_ALARM / f64::from(MOST_MISSES) / self.others.len() as f64;
        let chances = self.others.iter().map(|tally| tally.log_chance(self.controls_present));
        let (spelling, chance) = chances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1))?;
        (chance < limit.ln()).then_some(spelling)
    }
}

/// The answers for distinct keys. A repeat is no new evidence: a false positive recurs every time.
#[derive(Default)]
struct Tally {
    digests: HashSet<u64>,
    present: u32,
    absent: u32,
}

impl Tally {
    /// Returns whether the key is new.
    fn count(&mut self, key: impl Key, is_present: bool) -> bool {
        let is_new = self.digests.insert(KeyHasher::default().hash(key));
        if is_new && is_present {
            self.present += 1;
        } else if is_new {
            self.absent += 1;
        }
        is_new
    }

    /// A bound on the chance that so many of these keys are present, if they are no likelier to be
    /// than the controls: the ways to choose that many, times the chance that all of one choice are.
    /// As a logarithm, since two strong suspects would both round to 0, and the weaker might be named.
    fn log_chance(&self, controls_present: u32) -> f64 {
        let tried = self.present + self.absent;
        let (all_present, all_tried) = (self.present + controls_present, tried + CONTROLS);
        let step = |taken: u32| {
            let ways = f64::from(tried - taken) / f64::from(taken + 1);
            (ways * f64::from(all_present - taken) / f64::from(all_tried - taken)).ln()
        };
        (0..self.present).map(step).sum()
    }
}

fn controls_present(filter: &dyn Lookup) -> u32 {
    let is_present = |number: &u32| filter.contains((b"\xffcontrol", number));
    (0..CONTROLS).filter(is_present).count() as u32
}

/// The integer that text spells in decimal, or an integer's decimal text.
pub fn respell<'a>(key: Spelled<'_>, buffer: &'a mut Vec<u8>) -> Option<Spelled<'a>> {
    buffer.clear();
    match key {
        Spelled::Bytes(text) => {
            let text = str::from_utf8(text).ok()?;
            let signed = text.parse().map(Spelled::Signed);
            return signed.or_else(|_| text.parse().map(Spelled::Unsigned)).ok();
        }
        Spelled::Signed(integer) => write!(buffer, "{integer}").ok()?,
        Spelled::Unsigned(integer) => write!(buffer, "{integer}").ok()?,
        Spelled::Float(_) => return None,
    }
    Some(Spelled::Bytes(buffer))
}
