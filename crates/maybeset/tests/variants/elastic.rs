//! The conformance suite, sizing, growth under a cap, and forged contents.

use maybeset::Error;
use maybeset::prelude::*;
use maybeset_conformance::forgery::Forgery;
use maybeset_conformance::{Subject, conformance, count_hits};
use maybeset_core::engine::Target;
use maybeset_core::engine::format::Header;

conformance!(
    Subject::<ElasticFilter>::built();
    membership, everyday, parameters,
    build(
        plans_match_filters => a_plan_gives_the_narrowest_slot_that_keeps_the_rate,
        budgets_are_kept => a_budget_leaves_room_for_the_overflow,
    ),
    persist(forms_are_compact => the_header_of_sixteen_arrays_is_short)
);
conformance!(tiny(); damage);

const WIDTHS: [u32; 4] = [16, 21, 32, 64];

/// A copy with its header and arrays edited.
fn forged(
    filter: &ElasticFilter,
    edit: impl FnOnce(&mut Header, &mut [Vec<u8>]),
) -> Result<ElasticFilter, Error> {
    Forgery::with_arrays(filter, edit).load()
}

/// A sixth of the size that any capacity gives, since every one of its bits is flipped in turn.
fn tiny() -> Subject<ElasticFilter> {
    Subject::new(|capacity, fp_rate, hasher| {
        let filter = ElasticFilter::with_config(Config::with_shape(1, 16).hasher(hasher))?;
        forged(&filter, |header, _| header.target = Some(Target { capacity, fp_rate }))
    })
}

fn the_header_of_sixteen_arrays_is_short(_: &Subject<ElasticFilter>) {
    let filter: ElasticFilter = (0..100_000).collect();
    assert!(filter.to_bytes().len() as u64 <= filter.stats().memory_bytes + 256);
}

pub fn a_plan_gives_the_narrowest_slot_that_keeps_the_rate<F: Build>(_: &Subject<F>) {
    let rates = [(0.9, 16), (0.01, 16), (9e-3, 21), (3e-4, 21), (2e-4, 32), (1e-7, 32), (5e-8, 64)];
    for (fp_rate, width) in rates {
        for capacity in [1, 2_000] {
            let plan = F::plan(Config::new(capacity, fp_rate)).unwrap();
            let stats = F::new(capacity, fp_rate).unwrap().stats();
            assert_eq!(
                (plan.bits, plan.hashes, plan.memory_bytes),
                (stats.bits, width, stats.memory_bytes)
            );
        }
    }
    // A large start has fewer doublings ahead of it.
    let large = F::plan(Config::new(10_000_000_000, 0.006)).unwrap();
    assert_eq!((large.hashes, large.memory_bytes * 8 / 10_000_000_000), (16, 25));
}

pub fn a_budget_leaves_room_for_the_overflow<F: Build + Extend<u64>>(_: &Subject<F>) {
    for (bytes, width) in [(45_000, 16), (60_000, 21), (90_000, 32), (170_000, 64)] {
        let config = Config::with_budget(10_000, bytes).max_memory(bytes);
        let mut strict = ElasticFilter::with_config(config).unwrap();
        assert!((0..10_000).all(|key| strict.try_insert(key).is_ok()));
        let mut filter = F::with_config(config).unwrap();
        filter.extend(0..10_000);
        let stats = filter.stats();
        assert_eq!(stats.hashes, width);
        assert!(stats.meets_target && (bytes * 4 / 5..=bytes).contains(&stats.memory_bytes));
    }
    for (capacity, bytes, parameter) in [(0, 9_000, "capacity"), (10_000, 30_000, "bytes")] {
        let error = F::with_budget(capacity, bytes).unwrap_err();
        assert!(matches!(error, Error::InvalidParameter { name, .. } if name == parameter));
    }
}

#[test]
fn the_least_cap_that_is_accepted_holds_the_capacity() {
    for fp_rate in [0.01, 1e-3, 1e-6, 1e-9] {
        for capacity in [400, 1_500, 9_000, 60_000] {
            let config = Config::new(capacity, fp_rate);
            let Err(Error::MemoryLimit { needed, .. }) = ElasticFilter::plan(config.max_memory(1))
            else {
                panic!("a cap of one byte was accepted");
            };
            let mut filter = ElasticFilter::with_config(config.max_memory(needed)).unwrap();
            assert!((0..capacity).all(|key| filter.try_insert(key).is_ok()), "{}", filter.stats());
        }
    }
}

#[test]
fn memory_follows_the_keys() {
    for (fp_rate, most_bits) in [(0.01, 30), (1e-6, 60)] {
        let mut filter = ElasticFilter::new(2_000, fp_rate).unwrap();
        filter.extend(0..100_000);
        for keys in (101_000..220_000).step_by(1_000) {
            filter.extend(keys - 1_000..keys);
            let stats = filter.stats();
            assert!(stats.memory_bytes * 8 <= most_bits * keys, "{stats}");
            assert!(stats.load_factor.is_some_and(|load| (0.6..0.8).contains(&load)), "{stats}");
        }
    }
}

#[test]
fn at_its_cap_try_insert_refuses_and_insert_keeps_the_key() {
    const CAP: u64 = 100_000;
    for fp_rate in [0.01, 1e-3, 1e-6, 1e-9] {
        let config = Config::new(1_000, fp_rate).max_memory(CAP);
        let mut filter = ElasticFilter::with_config(config).unwrap();
        let refused = (0u64..).find(|key| filter.try_insert(key).is_err()).unwrap();
        let before = filter.clone();
        assert!(matches!(filter.try_insert(refused), Err(Error::MemoryLimit { limit: CAP, .. })));
        assert!((0..refused).all(|key| filter.try_insert(key).is_ok_and(|is_new| !is_new)));
        assert_eq!(filter, before);
        assert!(filter.stats().meets_target && filter.stats().memory_bytes > CAP * 3 / 4);

        let mut one_at_a_time = filter.clone();
        (refused..2 * refused).for_each(|key| _ = one_at_a_time.insert(key));
        filter.extend(refused..2 * refused);
        assert_eq!(filter, one_at_a_time);
        filter.check_memory().unwrap();
        let stats = filter.stats();
        assert!(!stats.meets_target && stats.len_is_lower_bound && stats.memory_bytes <= CAP);
        let measured = count_hits(&filter, 1 << 40..(1 << 40) + 20_000) as f64 / 2e4;
        assert!((measured - stats.current_fp_rate).abs() < 0.015, "{measured} for\n{stats}");

        // The void slots are then split.
        filter.set_max_memory(None);
        assert!((2 * refused..10 * refused).all(|key| filter.try_insert(key).is_ok()));
        assert!(filter.stats().memory_bytes > 2 * CAP);
        assert_eq!(filter.keep_absent(0..10 * refused).count(), 0);
    }
}

#[test]
fn room_errs_low_by_at_most_a_quarter_all_the_way_to_the_cap() {
    for fp_rate in [0.05, 0.01, 1e-3, 1e-6, 1e-9] {
        for cap in [70_000, 90_000, 120_000] {
            let config = Config::new(1_000, fp_rate).max_memory(cap);
            let mut filter = ElasticFilter::with_config(config).unwrap();
            let mut keys = 0;
            let mut promised_totals = Vec::new();
            loop {
                let stats = filter.stats();
                let room = stats.room.unwrap();
                if !stats.meets_target {
                    assert_eq!(room, 0);
                    break;
                }
                promised_totals.push(keys + room);
                let more = (room / 2).max(keys / 100);
                filter.extend(keys..keys + more);
                keys += more;
                filter = ElasticFilter::from_bytes(&filter.to_bytes()).unwrap();
            }
            let is_sound = |total| (keys * 3 / 4..keys).contains(total);
            assert!(promised_totals.iter().all(is_sound), "{promised_totals:?} of {keys}");
        }
    }
}

#[test]
fn room_follows_the_cap_and_the_limits_of_the_rate() {
    let mut filter: ElasticFilter = (0..5_000).collect();
    assert_eq!((filter.stats().room, filter.stats().grows), (None, Some(true)));
    filter.set_max_memory(Some(0));
    let room = filter.stats().room.unwrap();
    filter.extend(5_000..5_000 + room);
    assert!(filter.stats().meets_target);

    // With memory to spare, the fingerprints run out, or the digests.
    filter.set_max_memory(Some(u64::MAX));
    assert!((1 << 32..1 << 40).contains(&filter.stats().room.unwrap()), "{}", filter.stats());
    let strict = ElasticFilter::with_config(Config::new(100, 1e-15).max_memory(u64::MAX)).unwrap();
    assert!((14_000..18_446).contains(&strict.stats().room.unwrap()), "{}", strict.stats());

    let no_target = ElasticFilter::with_config(Config::with_shape(500, 16).max_memory(1 << 20));
    assert_eq!(no_target.unwrap().stats().room, None);
}

#[test]
fn at_the_collision_floor_try_insert_refuses_and_insert_grows() {
    let mut filter = ElasticFilter::new(100, 1e-15).unwrap();
    let refusal = (0..100_000).find_map(|key| filter.try_insert(key).err());
    assert!(matches!(refusal, Some(Error::BelowCollisionFloor { .. })));
    assert!(filter.stats().meets_target);
    filter.extend(0..100_000);
    let stats = filter.stats();
    assert!(stats.current_fp_rate < 1e-14 && !stats.meets_target, "{stats}");
}

#[test]
fn keys_that_were_routed_by_their_digest_still_spread() {
    let routes: [fn(u64) -> bool; 2] = [|digest| digest >> 60 == 3, |digest| digest % 16 == 3];
    for is_routed_here in routes {
        let keys = (0u64..).filter(|key| is_routed_here(KeyHasher::default().hash(key)));
        let stats = keys.take(50_000).collect::<ElasticFilter>().stats();
        assert!(stats.memory_bytes * 8 < 30 * 50_000 && stats.current_fp_rate < 0.003, "{stats}");
    }
}

#[test]
fn each_rule_of_the_header_is_checked() {
    type Edit = fn(&mut Header, &mut [Vec<u8>]);
    let edits: [Edit; 7] = [
        |header, _| header.parameters[0] = 20,
        |header, _| header.parameters[22] += 32,
        |header, _| header.parameters[2] = 4,
        |header, _| header.parameters.extend([1, 1]),
        |header, _| header.parameters.truncate(24),
        |_, arrays| arrays[7].extend([0; 8]),
        |_, arrays| arrays[15].push(0),
    ];
    for (number, edit) in edits.into_iter().enumerate() {
        let outcome = forged(&ElasticFilter::default(), edit);
        assert!(matches!(outcome, Err(Error::Inconsistent(_))), "edit {number}");
    }
    let an_array_short =
        Forgery::of(&ElasticFilter::default(), |header| header.lengths.truncate(15));
    assert!(matches!(an_array_short.load::<ElasticFilter>(), Err(Error::Inconsistent(_))));
}

/// Noise leaves the overflows with no free entry, and the counts say anything.
#[test]
fn forged_contents_lose_no_later_key_and_cost_little_memory() {
    let mut random = fastrand::Rng::with_seed(1);
    for width in WIDTHS {
        for (used, noisy_bits) in [(0, 0xff), (u64::MAX, 0xff), (u64::MAX, 1), (7, 0x81)] {
            let sound = ElasticFilter::with_shape(500, width).unwrap();
            let mut filter = forged(&sound, |header, arrays| {
                header.parameters[3..].iter_mut().step_by(3).for_each(|count| *count = used);
                for (array, entries) in arrays[8..].iter_mut().zip([0, 1, 2, 3, 7, 8, 9, 100]) {
                    array.resize(8 * entries, 0);
                }
                arrays.iter_mut().flatten().for_each(|byte| *byte = random.u8(..) & noisy_bits);
            })
            .unwrap();

            let bytes = filter.to_bytes();
            let view = FilterView::from_bytes_unverified(&bytes).unwrap();
            assert!(view.keep_present(0..500).eq((0..500).filter(|key| filter.contains(key))));
            assert_eq!(view.stats(), filter.stats());

            filter.extend(0..3_000);
            assert_eq!(filter.keep_absent(0..3_000).count(), 0);
            assert!(filter.stats().memory_bytes < 150_000, "{}", filter.stats());
            assert_eq!(ElasticFilter::from_bytes(&filter.to_bytes()).unwrap(), filter);
            filter.clear();
            assert_eq!(filter, sound);
        }
    }
}

/// Seven of the first segment's eight buckets are full of slots that are void, or soon will be.
#[test]
fn void_slots_do_not_keep_a_segment_doubling() {
    for width in WIDTHS {
        for (bits_left, used) in [(0, 0), (0, u64::MAX), (1, u64::MAX), (2, u64::MAX)] {
            let slot = 1u64 << (width - 1 - bits_left);
            let word = (0..64 / width).fold(0, |word, place| word | slot << (place * width));
            let shape = 80 * 8 * u64::from(64 / width);
            let sound = ElasticFilter::with_shape(shape, width).unwrap();
            let mut filter = forged(&sound, |header, arrays| {
                header.parameters[3] = used;
                arrays[0][..448].copy_from_slice(&word.to_le_bytes().repeat(56));
            })
            .unwrap();
            let matched: Vec<_> = filter.keep_present(-2_000..0).collect();

            // Only to stop a failure from taking all the memory there is.
            filter.set_max_memory(Some(10 << 20));
            filter.extend(0..20_000);
            assert!(filter.stats().memory_bytes < 400_000, "{}", filter.stats());
            assert_eq!(filter.keep_absent((0..20_000).chain(matched)).count(), 0);
        }
    }
}
