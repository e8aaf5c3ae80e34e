/// Defines a test for each check in the named groups, run with every hasher.
///
/// | Group | Needs | Also run as |
/// |---|---|---|
/// | [`membership`](crate::membership), [`rate`](crate::rate), [`parameters`](crate::parameters) | `Filter` | `Box<dyn Filter>` |
/// | [`build`](crate::build) | `Build + Clone + PartialEq + Extend<u64>` | |
/// | [`merge`](crate::merge) | `Merge + Clone + PartialEq` | |
/// | [`remove`](crate::remove) | `Remove` | `Box<dyn Remove>` |
/// | [`persist`](crate::persist), [`damage`](crate::damage) | [`Storable`](crate::persist::Storable) | |
/// | [`room`](crate::room) | `Filter` | |
/// | `room_after_removals`, `room_after_reloading` | `Remove`; `Persist` | |
/// | [`everyday`](crate::everyday) | `Filter` | `Box<dyn Filter>` |
/// | [`forgetting`](crate::forgetting), in place of `membership` and `rate` | `Filter` | `Box<dyn Filter>` |
/// | [`patterns`](crate::rate::patterned_integers_meet_the_rate) | `Filter` | |
/// | [`read_only`](crate::read_only) | `Lookup`, and a [`ReadOnlySubject`](crate::ReadOnlySubject) | |
/// | `read_only_persist` | [`Stores`](crate::persist::Stores), and the same | |
///
/// A group's runs on trait objects are the tests of its module `as_trait_objects`. The `rate` group
/// also has two long tests, which are ignored by default and run only on the concrete type.
///
/// Where a check does not suit a filter, name a function of your own to run in its place, as in
/// `persist(forms_are_compact => it_has_a_longer_header)`. It takes the subject, as the check does.
/// The rest of the group still runs, with any check that a later release adds.
///
/// The groups of [`life`](crate::life) take a [`Life`](crate::Life), and run with its own hasher.
///
/// | Group | For |
/// |---|---|
/// | `repeats` | any `Filter` |
/// | `reloading` | one that is also `Persist` |
/// | `churn`, `overload` | one that keys leave |
/// | `bursts` | one that forgets by time |
#[macro_export]
macro_rules! conformance {
    ($subject:expr; $($group:ident $(($($check:ident => $own:ident),+ $(,)?))?),+ $(,)?) => {
        $($crate::conformance!(@$group [$($($check => $own),+)?] $subject);)+
    };
    (@membership $replaced:tt $subject:expr) => {
        $crate::conformance!(@tests membership $replaced [as_dyn_filter] $subject;
            behaves_like_a_set, equal_keys_of_any_type_agree, tuples_are_framed,
            batches_match_single_calls, digests_work_with_any_hasher, overfilling_keeps_every_key,
            stats_follow_the_contents, debug_hides_bits_and_secret);
    };
    (@rate $replaced:tt $subject:expr) => {
        #[cfg(test)]
        mod rate {
            use super::*;
            $crate::conformance!(@checks rate $replaced);
            $crate::conformance!(@each_form [as_dyn_filter] $subject;
                ordinary_rates_are_met, patterned_keys_meet_the_rate, tiny_filters_meet_the_rate,
                loose_rates_work, stats_tell_the_real_rate);
            // A trait object would only count the same hits again.
            $crate::conformance!(@functions $subject;
                #[ignore] long_low_rates_are_met, #[ignore] long_tiny_filters_meet_a_low_rate);
        }
    };
    (@patterns [] $subject:expr) => {
        #[cfg(test)]
        mod patterns {
            use super::*;
            $crate::conformance!(@tests rate [] [] $subject; patterned_integers_meet_the_rate);
        }
    };
    (@room $replaced:tt $subject:expr) => {
        $crate::conformance!(@tests room $replaced [] $subject;
            the_room_is_what_it_takes, a_tiny_filters_room_can_be_used);
    };
    (@room_after_removals [] $subject:expr) => {
        #[cfg(test)]
        mod after_removals {
            use super::*;
            $crate::conformance!(@tests room [] [] $subject; removals_give_room_back);
        }
    };
    (@room_after_reloading [] $subject:expr) => {
        #[cfg(test)]
        mod after_reloading {
            use super::*;
            $crate::conformance!(@tests room [] [] $subject; a_loaded_filter_has_the_same_room);
        }
    };
    (@parameters $replaced:tt $subject:expr) => {
        $crate::conformance!(@tests parameters $replaced [as_dyn_filter] $subject;
            bad_capacity_and_rate_are_named);
    };
    (@build $replaced:tt $subject:expr) => {
        $crate::conformance!(@tests build $replaced [] $subject;
            plans_match_filters, budgets_are_kept, shapes_are_checked, impossible_requests_fail,
            every_way_in_sets_the_same_bits, empty_like_copies_all_but_the_keys,
            from_keys_sizes_exactly);
    };
    (@merge $replaced:tt $subject:expr) => {
        $crate::conformance!(@tests merge $replaced [] $subject;
            union_equals_inserting_both, intersection_keeps_common_keys, union_stats_are_honest,
            other_shapes_are_refused, other_hashers_are_refused);
    };
    (@remove $replaced:tt $subject:expr) => {
        $crate::conformance!(@tests remove $replaced [as_dyn_remove] $subject;
            behaves_like_a_multiset, overflow_loses_no_key, absent_keys_change_nothing,
            removal_undoes_insertion);
    };
    (@persist $replaced:tt $subject:expr) => {
        $crate::conformance!(@tests persist $replaced [] $subject;
            every_form_round_trips, a_loaded_filter_carries_on, it_works_as_a_field,
            forms_are_compact, a_label_is_carried, streams_are_read_exactly);
    };
    (@damage $replaced:tt $subject:expr) => {
        $crate::conformance!(@tests damage $replaced [] $subject;
            every_truncation_fails, every_bit_flip_fails, causes_are_told_apart,
            sealed_nonsense_is_inconsistent, false_lengths_cost_little, readers_keep_their_limit);
    };
    (@everyday $replaced:tt $subject:expr) => {
        $crate::conformance!(@tests everyday $replaced [as_dyn_filter] $subject;
            adaptors_match_single_calls, keep_new_marks_only_what_it_yields,
            adaptors_read_a_bounded_way_ahead, only_an_empty_filter_is_empty);
    };
    (@forgetting $replaced:tt $subject:expr) => {
        $crate::conformance!(@tests forgetting $replaced [as_dyn_filter] $subject;
            recent_keys_are_present, old_keys_go_and_repeats_renew, the_rate_holds_at_every_moment,
            keys_and_batches_behave_as_in_any_filter);
    };
    (@read_only $replaced:tt $subject:expr) => {
        $crate::conformance!(@tests read_only $replaced [] $subject;
            every_key_is_present, keys_of_any_type_are_found, the_rate_is_met,
            bad_rates_are_named, debug_hides_bits_and_secret);
    };
    (@read_only_persist $replaced:tt $subject:expr) => {
        $crate::conformance!(@tests read_only_persist $replaced [] $subject;
            every_form_round_trips, damage_is_refused);
    };
    (@repeats [] $life:expr) => {
        $crate::conformance!(@life repeats $life;
            zipf_repeats_cost_nothing, whole_passes_cost_nothing);
    };
    (@bursts [] $life:expr) => {
        $crate::conformance!(@life bursts $life; bursts_and_idle_gaps_lose_no_key);
    };
    (@churn [] $life:expr) => {
        $crate::conformance!(@life churn $life; steady_churn_wears_nothing_out);
    };
    (@overload [] $life:expr) => {
        $crate::conformance!(@life overload $life; an_overload_leaves_no_trace);
    };
    (@reloading [] $life:expr) => {
        $crate::conformance!(@life reloading $life; reloading_changes_nothing);
    };
    (@life $group:ident $life:expr; $($check:ident),+) => {
        #[cfg(test)]
        mod $group {
            use super::*;
            $(
                #[test]
                fn $check() {
                    $crate::life::$check(&$life);
                }
            )+
        }
    };
    (@tests $group:ident $replaced:tt $erase:tt $subject:expr; $($check:ident),+) => {
        #[cfg(test)]
        mod $group {
            use super::*;
            $crate::conformance!(@checks $group $replaced);
            $crate::conformance!(@each_form $erase $subject; $($check),+);
        }
    };
    (@checks $group:ident [$($check:ident => $own:ident),*]) => {
        // A name that is imported alone shadows the group's.
        #[allow(unused_imports)]
        mod checks_to_run {
            pub(super) use $crate::$group::*;
            $(
                use $crate::$group::$check as _;
                pub(super) use super::super::$own as $check;
            )*
        }
    };
    (@each_form [] $subject:expr; $($check:ident),+) => {
        $crate::conformance!(@functions $subject; $($check),+);
    };
    (@each_form [$erase:ident] $subject:expr; $($check:ident),+) => {
        $crate::conformance!(@functions $subject; $($check),+);

        // The subject may have relative paths, so it must be evaluated in this module.
        struct AsTraitObjects;

        impl AsTraitObjects {
            $(
                fn $check() {
                    $crate::conformance!(@run $check, $subject.$erase());
                }
            )+
        }

        mod as_trait_objects {
            $(
                #[test]
                fn $check() {
                    super::AsTraitObjects::$check();
                }
            )+
        }
    };
    (@functions $subject:expr; $($(#[$attribute:meta])* $check:ident),+) => {
        $(
            #[test]
            $(#[$attribute])*
            fn $check() {
                $crate::conformance!(@run $check, $subject);
            }
        )+
    };
    (@run $check:ident, $subject:expr) => {
        let quick = $subject.with_quick_hasher();
        for subject in $subject.with_each_hasher().into_iter().chain([quick]) {
            println!("{:?}", subject);
            checks_to_run::$check(&subject);
        }
    };
}
