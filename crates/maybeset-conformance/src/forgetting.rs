//! For a filter that holds the keys of its last `capacity` inserts, and forgets a key before twice
//! as many others have come.

use maybeset_core::{Filter, FilterExt};
use proptest::prelude::*;

use crate::bulk::{count_hits, numbers};
use crate::rate::Trial;
use crate::subject::assert_holds;
use crate::{Subject, membership, model};

/// After any inserts, alone or in batches, the keys of the last `capacity` are present.
pub fn recent_keys_are_present<F: Filter>(subject: &Subject<F>) {
    let batches = prop::collection::vec(prop::collection::vec(model::keys(), 1..90), 0..20);
    model::for_all((model::sizes(), batches), |((capacity, fp_rate), batches)| {
        let (mut filter, mut history) = (subject.empty(capacity, fp_rate), Vec::new());
        for batch in batches {
            filter.insert_batch(&batch);
            history.extend(batch);
            assert_holds(&filter, history.iter().rev().take(capacity as usize));
        }
    });
    for capacity in (1..40).chain([101, 1_000]) {
        let mut filter = subject.empty(capacity, 1e-6);
        for key in 0..5 * capacity {
            filter.insert(key);
            assert!(filter.contains(key.saturating_sub(capacity)), "a key left early");
        }
    }
}

/// Old keys go, in constant memory, but not one that is inserted again and again.
pub fn old_keys_go_and_repeats_renew<F: Filter>(subject: &Subject<F>) {
    for capacity in [1, 7, 1_000] {
        let mut filter = subject.empty(capacity, 1e-9);
        let memory = filter.stats().memory_bytes;
        filter.insert("often");
        for key in 0..20 * capacity {
            filter.insert(key);
            assert!(key < 2 * capacity || !filter.contains(key - 2 * capacity), "a key stayed");
            assert!((key + 1) % capacity > 0 || !filter.insert("often"), "a repeat was new");
        }
        assert_eq!(filter.stats().memory_bytes, memory);
    }
}

/// However long the stream has run, the measured rate and the stats meet the target.
pub fn the_rate_holds_at_every_moment<F: Filter>(subject: &Subject<F>) {
    const CAPACITY: u64 = 40_000;
    const PROBES: u64 = 100_000;
    for fp_rate in [0.1, 0.01, 1e-3] {
        let (mut filter, allowed) = (
            subject.empty(CAPACITY, fp_rate),
            Trial::new(CAPACITY, fp_rate, PROBES).allowed_hits(),
        );
        for start in (0..3 * CAPACITY).step_by(5_000) {
            filter.insert_batch(&numbers(start..start + 5_000));
            let hits = count_hits(&filter, 1 << 40..(1 << 40) + PROBES);
            let stats = filter.stats();
            assert!(hits as f64 <= allowed && stats.meets_target, "{hits} hits for\n{stats}");
        }
    }
}

/// The checks of [`membership`] that do not need every key to be kept.
pub fn keys_and_batches_behave_as_in_any_filter<F: Filter>(subject: &Subject<F>) {
    membership::equal_keys_of_any_type_agree(subject);
    membership::tuples_are_framed(subject);
    membership::batches_match_single_calls(subject);
    membership::digests_work_with_any_hasher(subject);
    membership::debug_hides_bits_and_secret(subject);
}
