//! The other crates, each with its fastest call and hasher.
//!
//! bloomcraft's batch calls loop over its single ones and allocate their answers, so they are not
//! used. Its wyhash is as fast as its XXH3.

use std::collections::HashSet;

use bloomcraft::core::BloomFilter as _;
use bloomcraft::filters::counting::CounterSize;
use bloomcraft::filters::{CountingBloomFilter, RegisterBlockedBloomFilter, ScalableBloomFilter};
use bloomcraft::hash::{BloomHasher, WyHasher};
use foldhash::fast::FixedState;
use growable_bloom_filter::GrowableBloom;
use maybeset_benches::FP_RATE;

use crate::contender::Entry;
use crate::keys::KeySet;
use crate::ours::FIRST_LAYER;

/// The size at which a split block filter has a rate of 1%.
const SBBF_BITS_PER_KEY: f64 = 10.53;

pub fn entries<S: KeySet>() -> Vec<Entry<S::Key>> {
    let mut entries = vec![
        Entry::per_key(
            "sbbf-rs, XXH3",
            |keys| sbbf_rs_safe::Filter::new(1, (keys as f64 * SBBF_BITS_PER_KEY) as usize),
            |filter, &key| _ = filter.insert_hash(S::xxh3(key)),
            |filter, &key| filter.contains_hash(S::xxh3(key)),
            |filter| filter.as_bytes().len(),
        ),
        fastbloom::<S, _>("fastbloom, foldhash", FixedState::default()),
        fastbloom::<S, _>("fastbloom, default", fastbloom::DefaultHasher::seeded(&[0; 16])).slow(),
        Entry::per_key(
            "bloomfilter",
            |keys| bloomfilter::Bloom::new_for_fp_rate(keys as usize, FP_RATE).expect("it fits"),
            |filter, key| filter.set(key),
            |filter, key| filter.check(key),
            |filter| filter.as_slice().len(),
        )
        .slow(),
        Entry::per_key(
            "qfilter, foldhash",
            |keys| {
                qfilter::Filter::new_with_hasher(keys, FP_RATE, FixedState::default())
                    .expect("it fits")
            },
            |filter, key| _ = filter.insert_duplicated(key),
            |filter, key| filter.contains(key),
            |filter| filter.memory_usage(),
        )
        .slow(),
        Entry::per_key(
            "growable-bloom-filter",
            |_| GrowableBloom::new(FP_RATE, FIRST_LAYER as usize),
            |filter, key| _ = filter.insert(key),
            |filter, key| filter.contains(key),
            |filter| postcard::to_allocvec(filter).map_or(0, |bytes| bytes.len()),
        )
        .slow(),
    ];
    entries.push(two_in_turn::<S>().up_to(7));
    entries.extend(bloomcraft::<S, WyHasher>("wyhash"));
    entries.push(
        Entry::per_key(
            "`HashSet`, foldhash",
            |keys| HashSet::with_capacity_and_hasher(keys as usize, FixedState::default()),
            |set, &key| _ = set.insert(key),
            |set, key| set.contains(key),
            // Seven buckets in eight are usable, and each has a control byte. Text is not counted.
            |set| set.capacity() / 7 * 8 * (size_of::<S::Key>() + 1),
        )
        .slow(),
    );
    entries
}

fn fastbloom<S: KeySet, H>(name: &str, hasher: H) -> Entry<S::Key>
where
    H: std::hash::BuildHasher + Clone + 'static,
{
    Entry::per_key(
        name,
        move |keys| {
            let builder = fastbloom::BloomFilter::with_false_pos(FP_RATE);
            builder.hasher(hasher.clone()).expected_items(keys as usize)
        },
        |filter, key| _ = filter.insert(key),
        |filter, key| filter.contains(key),
        |filter| filter.num_bits() / 8,
    )
}

/// The usual way to get a window: when the newer filter is full, the older is cleared to follow it.
fn two_in_turn<S: KeySet>() -> Entry<S::Key> {
    Entry::per_key(
        "two fastblooms in turn",
        |keys| {
            let builder = || {
                fastbloom::BloomFilter::with_false_pos(FP_RATE / 2.0).hasher(FixedState::default())
            };
            (
                [builder().expected_items(keys as usize), builder().expected_items(keys as usize)],
                keys / 2,
                keys,
            )
        },
        // It starts half way through a turn, so that both have keys when it is asked.
        |(filters, room, capacity), key| {
            if *room == 0 {
                filters.swap(0, 1);
                filters[0].clear();
                *room = *capacity;
            }
            filters[0].insert(key);
            *room -= 1;
        },
        |(filters, ..), key| {
            let hash = filters[0].source_hash(key);
            filters[0].contains_hash(hash) || filters[1].contains_hash(hash)
        },
        |(filters, ..)| 2 * filters[0].num_bits() / 8,
    )
}

fn bloomcraft<S: KeySet, H>(hasher: &str) -> [Entry<S::Key>; 3]
where
    H: BloomHasher + Clone + Default + 'static,
{
    [
        Entry::per_key(
            &format!("bloomcraft blocked, {hasher}"),
            |keys| {
                RegisterBlockedBloomFilter::with_hasher(keys as usize, FP_RATE, H::default())
                    .expect("it fits")
            },
            |filter, key| filter.insert(key),
            |filter, key| filter.contains(key),
            |filter| filter.bit_count() / 8,
        ),
        Entry::per_key(
            &format!("bloomcraft counting, {hasher}"),
            |keys| {
                let (keys, size) = (keys as usize, CounterSize::FourBit);
                CountingBloomFilter::with_counter_size_and_hasher(keys, FP_RATE, size, H::default())
            },
            |filter, key| filter.insert_fast(key),
            |filter, key| filter.contains(key),
            |filter| filter.memory_usage(),
        ),
        Entry::per_key(
            &format!("bloomcraft scalable, {hasher}"),
            |_| {
                ScalableBloomFilter::with_hasher(FIRST_LAYER as usize, FP_RATE, H::default())
                    .expect("it fits")
            },
            |filter, key| filter.insert_fast(key),
            |filter, key| filter.contains(key),
            |filter| filter.memory_usage(),
        ),
    ]
    .map(Entry::slow)
}
