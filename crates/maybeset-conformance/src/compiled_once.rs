//! The checks on trait objects are the same code whatever the filter. A debug build reuses the
//! generic code that a dependency has compiled, so naming them here spares every test program that
//! work. A check that is missing from these lists still runs.

use maybeset_core::{Filter, Remove};

use crate::{Subject, everyday, membership, parameters, rate, remove};

type Check<F> = fn(&Subject<Box<F>>);

#[used]
static ON_FILTERS: &[Check<dyn Filter>] = &[
    everyday::adaptors_match_single_calls,
    everyday::adaptors_read_a_bounded_way_ahead,
    everyday::keep_new_marks_only_what_it_yields,
    everyday::only_an_empty_filter_is_empty,
    membership::batches_match_single_calls,
    membership::behaves_like_a_set,
    membership::debug_hides_bits_and_secret,
    membership::digests_work_with_any_hasher,
    membership::equal_keys_of_any_type_agree,
    membership::overfilling_keeps_every_key,
    membership::stats_follow_the_contents,
    membership::tuples_are_framed,
    parameters::bad_capacity_and_rate_are_named,
    rate::loose_rates_work,
    rate::ordinary_rates_are_met,
    rate::patterned_keys_meet_the_rate,
    rate::stats_tell_the_real_rate,
    rate::tiny_filters_meet_the_rate,
];

#[used]
static ON_FILTERS_THAT_REMOVE: &[Check<dyn Remove>] = &[
    remove::absent_keys_change_nothing,
    remove::behaves_like_a_multiset,
    remove::overflow_loses_no_key,
    remove::removal_undoes_insertion,
];
