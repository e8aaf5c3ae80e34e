//! Which keys to sample, and when their answers show another spelling.
//!
//! Each miss is asked in its other spellings, beside control keys that nobody inserted. Those give
//! the filter's real rate at that moment, whether it is overfull, filling or emptying. A spelling
//! that is present far more often than they are is the filter's.
//!
//! A *round* samples every key while some spelling is ahead of chance. The first gives them a head
//! start, and so takes a thousand misses or more, or fewer rows. Then come gaps, which grow.

use std::cmp::Ordering;
use std::collections::HashSet;

use maybeset_core::{FilterExt, Key, KeyHasher, Lookup};

use super::candidates::{Candidate, Sample};
use super::form::Form;
use crate::list::KeyValue;

/// Chance gives an [`excess`](Count::excess_over) of `x` about once in `e^x` rounds.
const CONVINCING: f64 = 23.0;
const SUGGESTIVE: f64 = 9.0;
const CONTROLS_PER_MISS: u32 = 4;
const CONTROLS_PER_SUSPECT: u32 = 4_096;
/// A spelling stays ahead if it is found once for this much effort, beyond chance.
const EFFORT_PER_FIND: f64 = 220.0;
/// An instant has many styles. At their full cost, a round would end before it had met enough of
/// the midnights in hourly data, which may be the only misses.
const STYLES_PER_CANDIDATE: u64 = 16;
/// The names of JSON fields may vary from record to record.
const MOST_CANDIDATES: usize = 256;

#[derive(Default)]
pub struct Evidence {
    pub has_warned: bool,
    tallies: Vec<Tally>,
    /// What this round has counted. A repeat is no new evidence: a false positive recurs every time.
    counted: HashSet<u64>,
    /// This round's samples, weighted by their cost.
    effort: u64,
    is_past_first_round: bool,
    keys_passed: u64,
    controls_used: u64,
    first_miss: Option<Vec<u8>>,
}

#[derive(Default)]
struct Tally {
    candidate: Candidate,
    /// The keys that it would change, as they were asked, in every round.
    asked: Count,
    /// This round's misses in its spelling, and the controls that were asked beside them.
    respelled: Count,
    controls: Count,
    /// The filter holds both spellings on purpose.
    is_excused: bool,
}

impl Evidence {
    /// Returns the number of keys to let pass before the next sample.
    pub fn add(&mut self, filter: &dyn Lookup, sample: &Sample<'_>) -> usize {
        let is_present = filter.contains(sample.key);
        let is_repeat = !self.counted.insert(digest(sample.key));
        let candidates = if is_repeat { 0 } else { self.tally(filter, sample, is_present) };
        if !is_present && let KeyValue::Bytes(miss) = sample.key {
            self.first_miss.get_or_insert_with(|| miss.to_vec());
        }
        // A dear sample counts as several, and so does a hit, which makes a mismatch less likely.
        let candidates_per_unit = if sample.parts.len() > 1 { 2 } else { 4 };
        let cost = (candidates / candidates_per_unit).clamp(1, 16);
        self.effort += if is_present { 4 * cost } else { cost };
        let gap = if self.is_any_ahead() { 0 } else { cost * self.end_round() };
        self.keys_passed += 1 + gap;
        gap as usize
    }

    /// Counts a sample in the tally of each of its candidates. Returns how many to charge for.
    fn tally(&mut self, filter: &dyn Lookup, sample: &Sample<'_>, is_present: bool) -> u64 {
        let controls = self.ask_controls(filter, if is_present { 0 } else { CONTROLS_PER_MISS });
        let mut candidates = 0;
        let mut styles = 0;
        sample.for_each_candidate(|candidate, key| {
            match candidate.timestamp_style {
                Some(_) => styles += 1,
                None => candidates += 1,
            }
            let Some(place) = self.place_of(candidate) else { return };
            let tally = &mut self.tallies[place];
            tally.asked.add(Count::one(is_present));
            if !is_present && !tally.is_excused {
                let is_new = filter.contains(key) && self.counted.insert(digest((place, key)));
                tally.respelled.add(Count::one(is_new));
                tally.controls.add(controls);
            }
        });
        candidates + styles / STYLES_PER_CANDIDATE
    }

    fn place_of(&mut self, candidate: &Candidate) -> Option<usize> {
        let known = self.tallies.iter().position(|tally| tally.candidate == *candidate);
        if known.is_some() || self.tallies.len() == MOST_CANDIDATES {
            return known;
        }
        self.tallies.push(Tally { candidate: candidate.clone(), ..Tally::default() });
        Some(self.tallies.len() - 1)
    }

    fn ask_controls(&mut self, filter: &dyn Lookup, tried: u32) -> Count {
        let first = (u128::MAX / 3) + u128::from(self.controls_used);
        self.controls_used += u64::from(tried);
        let present = (first..first + u128::from(tried)).filter(|key| filter.contains(key)).count();
        Count { present: present as f64, tried: tried.into() }
    }

    /// The first round finds one member in a hundred at a rate of 1%. Later ones must be cheap, and
    /// go on only for a spelling that is found four times as often as the controls.
    fn is_any_ahead(&self) -> bool {
        let head_start = if self.is_past_first_round { 0.0 } else { 8.0 };
        let margin = if self.is_past_first_round { 4.0 } else { 1.0 };
        let chance = |tally: &Tally| tally.controls.share() * tally.respelled.tried;
        let leads =
            self.tallies.iter().map(|tally| tally.respelled.present - margin * chance(tally));
        head_start + leads.fold(0.0, f64::max) > self.effort as f64 / EFFORT_PER_FIND
    }

    /// Returns the gap before the next, which is random so that no pattern in the keys hides them.
    fn end_round(&mut self) -> u64 {
        for tally in &mut self.tallies {
            tally.respelled = Count::default();
            tally.controls = Count::default();
        }
        self.counted = HashSet::new();
        self.effort = 0;
        self.is_past_first_round = true;
        // From 80 keys to 32,000, where a sample costs under 1% of the fastest lookups.
        let mean_gap = self.keys_passed.clamp(5_000, 100_000).pow(2) / 312_500;
        digest(self.keys_passed) % (2 * mean_gap + 1)
    }

    /// The spelling that the filter evidently holds.
    pub fn verdict(&mut self, filter: &dyn Lookup) -> Option<Candidate> {
        for place in 0..self.tallies.len() {
            if self.tallies[place].excess() >= SUGGESTIVE {
                self.examine_suspect(filter, place);
            }
        }
        let shown = self.tallies.iter().filter(|tally| tally.excess() > CONVINCING);
        let best = shown.max_by(|a, b| a.compare_fit(b))?;
        Some(best.candidate.clone())
    }

    /// Measures the filter's rate more closely, and excuses a spelling that it holds on purpose.
    fn examine_suspect(&mut self, filter: &dyn Lookup, place: usize) {
        if self.tallies[place].controls.tried < CONTROLS_PER_SUSPECT.into() {
            let controls = self.ask_controls(filter, CONTROLS_PER_SUSPECT);
            self.tallies[place].controls.add(controls);
        }
        // Where misses get inserted, the other case may have come from the same stream.
        let inserts_misses = self.first_miss.as_ref().is_some_and(|key| filter.contains(key));
        let tally = &mut self.tallies[place];
        let is_case = |form| matches!(form, &Some(Form::LowerCase | Form::UpperCase));
        let differs_in_case = tally.candidate.forms.iter().any(is_case);
        let holds_keys_as_asked = tally.asked.excess_over(tally.controls) > SUGGESTIVE;
        tally.is_excused = holds_keys_as_asked || (inserts_misses && differs_in_case);
        if tally.is_excused {
            tally.respelled = Count::default();
        }
    }
}

impl Tally {
    /// One that is right for only some of the keys has a smaller share. A writer's style may give
    /// the very keys of the instants, and then those are the simpler explanation.
    fn compare_fit(&self, other: &Self) -> Ordering {
        let is_plain = |tally: &Self| tally.candidate.timestamp_style.is_none();
        let by_share = self.respelled.share().total_cmp(&other.respelled.share());
        by_share.then(is_plain(self).cmp(&is_plain(other)))
    }

    fn excess(&self) -> f64 {
        self.respelled.excess_over(self.controls)
    }
}

fn digest(key: impl Key) -> u64 {
    KeyHasher::default().hash(key)
}

#[derive(Clone, Copy, Default)]
struct Count {
    present: f64,
    tried: f64,
}

impl Count {
    fn one(is_present: bool) -> Self {
        Self { present: is_present.into(), tried: 1.0 }
    }

    fn add(&mut self, other: Self) {
        self.present += other.present;
        self.tried += other.tried;
    }

    fn share(self) -> f64 {
        self.present / self.tried.max(1.0)
    }

    /// The G-test: the logarithm of how much likelier both counts are if this one's rate is higher.
    fn excess_over(self, controls: Self) -> f64 {
        if self.share() <= controls.share() {
            return 0.0;
        }
        let mut both = self;
        both.add(controls);
        self.log_likelihood() + controls.log_likelihood() - both.log_likelihood()
    }

    fn log_likelihood(self) -> f64 {
        let term = |count: f64| if count > 0.0 { count * (count / self.tried).ln() } else { 0.0 };
        term(self.present) + term(self.tried - self.present)
    }
}
