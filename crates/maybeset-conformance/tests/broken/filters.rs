//! The suite can fail: each deliberate fault is caught by the check that is meant for it.

use maybeset_classic::ClassicFilter;
use maybeset_conformance::{Subject, membership, rate};
use maybeset_core::{Build, Config, EncodedKey, Filter, FilterExt, Keys, Lookup, Stats, textbook};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    None,
    DropsAKey,
    FivePercentTooSmall,
    TextbookSize,
    BatchInsertSkipsLastKey,
    BatchReportsRepeatsAsNew,
    BatchLookupOnlyWritesHits,
    StatsHideOverfilling,
}

#[derive(Debug)]
struct Broken(ClassicFilter, Fault);

impl Lookup for Broken {
    fn contains_encoded(&self, key: EncodedKey<'_>) -> bool {
        self.0.contains(key)
    }

    fn contains_keys(&self, keys: Keys<'_>, found: &mut [bool]) {
        keys.for_each(0..keys.len(), |at, key| {
            let stale = self.1 == Fault::BatchLookupOnlyWritesHits && found[at];
            found[at] = stale || self.0.contains(key);
        });
    }

    fn stats(&self) -> Stats {
        let mut stats = self.0.stats();
        stats.meets_target |= self.1 == Fault::StatsHideOverfilling;
        stats
    }
}

impl Filter for Broken {
    fn insert_encoded(&mut self, key: EncodedKey<'_>) -> bool {
        if self.1 == Fault::DropsAKey && key.as_integer() == Some(77) {
            return !self.contains(key);
        }
        self.0.insert(key)
    }

    fn insert_keys(&mut self, keys: Keys<'_>, new: Option<&mut [bool]>) {
        match (self.1, new) {
            (Fault::BatchInsertSkipsLastKey, None) if keys.len() > 512 => {
                keys.for_each(0..keys.len() - 1, |_, key| _ = self.0.insert(key));
            }
            (Fault::BatchReportsRepeatsAsNew, Some(new)) => {
                keys.for_each(0..keys.len(), |at, key| new[at] = !self.0.contains(key));
                self.0.insert_keys(keys, None);
            }
            (_, new) => self.0.insert_keys(keys, new),
        }
    }

    fn clear(&mut self) {
        self.0.clear();
    }
}

fn with(fault: Fault) -> Subject<Broken> {
    Subject::new(move |capacity, fp_rate, hasher| {
        let bits = textbook::optimal_bits(capacity, fp_rate)?;
        let hashes = textbook::optimal_hashes(bits, capacity)?;
        let config = match fault {
            Fault::FivePercentTooSmall => Config::with_shape(bits * 95 / 100, hashes),
            Fault::TextbookSize => Config::with_shape(bits, hashes),
            _ => Config::new(capacity, fp_rate),
        };
        Ok(Broken(ClassicFilter::with_config(config.hasher(hasher))?, fault))
    })
}

#[test]
fn the_same_wrapper_passes_without_a_fault() {
    let sound = with(Fault::None);
    membership::behaves_like_a_set(&sound);
    membership::batches_match_single_calls(&sound);
    rate::ordinary_rates_are_met(&sound);
    rate::tiny_filters_meet_the_rate(&sound);
    rate::stats_tell_the_real_rate(&sound);
}

#[test]
#[should_panic = "false negative"]
fn a_dropped_key_is_caught() {
    membership::behaves_like_a_set(&with(Fault::DropsAKey));
}

#[test]
#[should_panic = "allowed"]
fn an_undersized_filter_is_caught() {
    rate::ordinary_rates_are_met(&with(Fault::FivePercentTooSmall));
}

#[test]
#[should_panic = "allowed"]
fn the_textbook_size_is_caught_on_tiny_filters() {
    rate::tiny_filters_meet_the_rate(&with(Fault::TextbookSize));
}

#[test]
#[should_panic = "set other bits"]
fn a_batch_that_sets_other_bits_is_caught() {
    membership::batches_match_single_calls(&with(Fault::BatchInsertSkipsLastKey));
}

#[test]
#[should_panic = "reported other keys as new"]
fn a_batch_that_misreports_repeats_is_caught() {
    membership::batches_match_single_calls(&with(Fault::BatchReportsRepeatsAsNew));
}

#[test]
#[should_panic = "other answers"]
fn a_batch_that_leaves_stale_answers_is_caught() {
    membership::batches_match_single_calls(&with(Fault::BatchLookupOnlyWritesHits));
}

#[test]
#[should_panic = "hits for"]
fn stats_that_hide_overfilling_are_caught() {
    rate::stats_tell_the_real_rate(&with(Fault::StatsHideOverfilling));
}
