//! The life groups can fail: each catches a filter that is wrong in a way that it is meant for.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};
use std::time::Duration;

use maybeset_classic::ClassicFilter;
use maybeset_conformance::{Life, Subject, life};
use maybeset_core::engine::format::{ArrayRef, Header, Stored};
use maybeset_core::engine::{AlignedBytes, Label};
use maybeset_core::{Build, EncodedKey, Error, Filter, FilterExt, Lookup, Persist, Remove, Stats};

const TTL: Duration = Duration::from_secs(1_000);
const BYTES_PER_KEY: u64 = 2;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    None,
    RepeatsTakeMemory,
    RepeatsCostTheRate,
    CountsOnlyToSixteen,
    ExpiresAnInstantEarly,
    LongGapsExpireNothing,
    RemovalsLeakTheRate,
    RemovalsLeakMemory,
    NeverShrinks,
    OverloadSpoilsItForGood,
    OverloadDropsKeys,
}

/// An exact multiset of integers, which can also expire them, and imitates a filter's faults.
#[derive(Debug)]
struct Exact {
    fault: Fault,
    /// Each key's count, and when it was last inserted.
    keys: HashMap<u64, (u64, Duration), BuildHasherDefault<Multiplied>>,
    now: Duration,
    repeats: u64,
    removals: u64,
    most_keys: u64,
}

impl Exact {
    fn advance_to(&mut self, now: Duration) {
        let gap = now - self.now;
        self.now = now;
        match self.fault {
            Fault::LongGapsExpireNothing if gap > 2 * TTL => {}
            Fault::ExpiresAnInstantEarly => self.keys.retain(|_, (_, at)| *at + TTL > now),
            _ => self.keys.retain(|_, (_, at)| *at + TTL >= now),
        }
    }

    /// Whether one absent key in fifty tests present.
    fn has_lost_its_rate(&self) -> bool {
        match self.fault {
            Fault::RepeatsCostTheRate => self.repeats > 50_000,
            Fault::RemovalsLeakTheRate => self.removals > 300_000,
            Fault::OverloadSpoilsItForGood => self.most_keys > 100_000 && self.keys.len() < 40_000,
            _ => false,
        }
    }
}

fn number(key: EncodedKey<'_>) -> u64 {
    key.as_integer().expect("these groups use only integers") as u64
}

/// The standard hasher would take most of these tests' time.
#[derive(Default)]
struct Multiplied(u64);

impl Hasher for Multiplied {
    fn write(&mut self, _: &[u8]) {
        unreachable!("the keys are integers");
    }

    fn write_u64(&mut self, number: u64) {
        self.0 = number.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

impl Lookup for Exact {
    fn contains_encoded(&self, key: EncodedKey<'_>) -> bool {
        self.keys.contains_key(&number(key))
            || (self.has_lost_its_rate() && number(key).is_multiple_of(50))
    }

    fn stats(&self) -> Stats {
        let len = self.keys.len() as u64;
        let mut stats = Stats::from_fill("exact", 1 << 30, 1, len);
        stats.memory_bytes = match self.fault {
            Fault::RepeatsTakeMemory => BYTES_PER_KEY * (len + self.repeats),
            Fault::RemovalsLeakMemory => len + self.removals / 100,
            Fault::NeverShrinks => self.most_keys / 10,
            _ => BYTES_PER_KEY * len,
        };
        stats
    }
}

impl Filter for Exact {
    fn insert_encoded(&mut self, key: EncodedKey<'_>) -> bool {
        if self.fault == Fault::OverloadDropsKeys && self.keys.len() > 100_000 {
            return true;
        }
        let (count, at) = self.keys.entry(number(key)).or_default();
        let is_new = *count == 0;
        *at = self.now;
        if self.fault != Fault::CountsOnlyToSixteen || *count < 16 {
            *count += 1;
        }
        self.repeats += u64::from(!is_new);
        self.most_keys = self.most_keys.max(self.keys.len() as u64);
        is_new
    }

    fn clear(&mut self) {
        self.keys.clear();
    }
}

impl Remove for Exact {
    fn remove_encoded(&mut self, key: EncodedKey<'_>) -> bool {
        let Some((count, _)) = self.keys.get_mut(&number(key)) else { return false };
        *count -= 1;
        if *count == 0 {
            self.keys.remove(&number(key));
        }
        self.removals += 1;
        true
    }
}

fn keeping(fault: Fault) -> Life<Exact> {
    let subject = Subject::new(move |_, _, _| {
        let (keys, now) = Default::default();
        Ok(Exact { fault, keys, now, repeats: 0, removals: 0, most_keys: 0 })
    });
    Life::of(subject).growing(BYTES_PER_KEY)
}

fn removing(fault: Fault) -> Life<Exact> {
    keeping(fault).removing()
}

fn timed(fault: Fault) -> Life<Exact> {
    keeping(fault).forgetting_by_time(TTL, Exact::advance_to)
}

#[test]
fn the_same_multiset_passes_without_a_fault() {
    life::zipf_repeats_cost_nothing(&removing(Fault::None));
    life::whole_passes_cost_nothing(&keeping(Fault::None));
    life::bursts_and_idle_gaps_lose_no_key(&timed(Fault::None));
    life::steady_churn_wears_nothing_out(&removing(Fault::None));
    life::an_overload_leaves_no_trace(&removing(Fault::None));
}

#[test]
#[should_panic = "over the model's"]
fn repeats_that_take_memory_are_caught() {
    life::zipf_repeats_cost_nothing(&keeping(Fault::RepeatsTakeMemory));
}

#[test]
#[should_panic = "false negative"]
fn a_count_that_cannot_follow_a_hot_key_is_caught() {
    life::zipf_repeats_cost_nothing(&removing(Fault::CountsOnlyToSixteen));
}

#[test]
#[should_panic = "allowed"]
fn passes_that_cost_the_rate_are_caught() {
    life::whole_passes_cost_nothing(&keeping(Fault::RepeatsCostTheRate));
}

#[test]
#[should_panic = "false negative"]
fn a_key_that_expires_an_instant_early_is_caught() {
    life::bursts_and_idle_gaps_lose_no_key(&timed(Fault::ExpiresAnInstantEarly));
}

#[test]
#[should_panic = "over the model's"]
fn a_burst_that_outlasts_a_long_gap_is_caught() {
    life::bursts_and_idle_gaps_lose_no_key(&timed(Fault::LongGapsExpireNothing));
}

#[test]
#[should_panic = "allowed"]
fn churn_that_wears_out_the_rate_is_caught() {
    life::steady_churn_wears_nothing_out(&removing(Fault::RemovalsLeakTheRate));
}

#[test]
#[should_panic = "memory crept"]
fn churn_that_leaks_memory_is_caught() {
    life::steady_churn_wears_nothing_out(&removing(Fault::RemovalsLeakMemory));
}

#[test]
#[should_panic = "stayed at"]
fn memory_that_stays_after_an_overload_is_caught() {
    life::an_overload_leaves_no_trace(&removing(Fault::NeverShrinks));
}

#[test]
#[should_panic = "allowed"]
fn a_rate_that_does_not_recover_is_caught() {
    life::an_overload_leaves_no_trace(&removing(Fault::OverloadSpoilsItForGood));
}

#[test]
#[should_panic = "false negative"]
fn an_overload_that_drops_keys_is_caught() {
    life::an_overload_leaves_no_trace(&removing(Fault::OverloadDropsKeys));
}

/// A classic filter that, once loaded, may quietly hash its new keys twice.
#[derive(Debug)]
struct Reloadable<const IS_BROKEN: bool> {
    filter: ClassicFilter,
    was_loaded: bool,
}

impl<const IS_BROKEN: bool> Lookup for Reloadable<IS_BROKEN> {
    fn contains_encoded(&self, key: EncodedKey<'_>) -> bool {
        self.filter.contains(key)
    }

    fn stats(&self) -> Stats {
        self.filter.stats()
    }
}

impl<const IS_BROKEN: bool> Filter for Reloadable<IS_BROKEN> {
    fn insert_encoded(&mut self, key: EncodedKey<'_>) -> bool {
        if IS_BROKEN && self.was_loaded {
            self.filter.insert(("again", number(key)));
        }
        self.filter.insert(key)
    }

    fn clear(&mut self) {
        self.filter.clear();
    }
}

impl<const IS_BROKEN: bool> Stored for Reloadable<IS_BROKEN> {
    type Array = AlignedBytes;

    fn header(&self) -> Header {
        self.filter.header()
    }

    fn arrays(&self) -> Vec<ArrayRef<'_>> {
        self.filter.arrays()
    }

    fn label_mut(&mut self) -> &mut Label {
        self.filter.label_mut()
    }

    fn check(header: &Header) -> Result<(), Error> {
        ClassicFilter::check(header)
    }

    fn assemble(header: &Header, arrays: Vec<AlignedBytes>) -> Result<Self, Error> {
        Ok(Self { filter: ClassicFilter::assemble(header, arrays)?, was_loaded: true })
    }
}

impl<const IS_BROKEN: bool> Persist for Reloadable<IS_BROKEN> {}

fn reloadable<const IS_BROKEN: bool>() -> Life<Reloadable<IS_BROKEN>> {
    Life::of(Subject::new(|capacity, fp_rate, _| {
        Ok(Reloadable { filter: ClassicFilter::new(capacity, fp_rate)?, was_loaded: false })
    }))
}

#[test]
fn the_same_wrapper_reloads_without_a_fault() {
    life::reloading_changes_nothing(&reloadable::<false>());
}

#[test]
#[should_panic = "the reloaded filter differs"]
fn a_filter_that_carries_on_differently_once_loaded_is_caught() {
    life::reloading_changes_nothing(&reloadable::<true>());
}
