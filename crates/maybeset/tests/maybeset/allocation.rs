use allocation_counter::measure;
use maybeset::prelude::*;
use maybeset::{HashKey, SerdeKey};

use crate::kinds;

#[test]
fn lookups_and_batches_allocate_nothing() {
    let numbers: Vec<u64> = (0..3_000).collect();
    let words: Vec<String> = numbers.iter().map(u64::to_string).collect();
    let mut answers = vec![false; numbers.len()];
    for kind in kinds::inserting() {
        for hasher in [KeyHasher::default(), KeyHasher::keyed([1; 16])] {
            let mut filter = Config::new(10_000, 1e-4).hasher(hasher).build(kind).unwrap();
            let allocations = measure(|| {
                filter.insert_batch(&numbers);
                filter.insert_batch_report(&words, &mut answers);
                filter.extend(&words);
                filter.insert(("a", 1));
                filter.contains(HashKey(Some(1)));
                filter.contains(SerdeKey::new(&(1, "a")).unwrap());
                (&filter as &dyn Filter).contains_batch(&words, &mut answers);
            });
            assert_eq!(allocations.count_total, 0, "{kind}");
        }
    }
}

#[test]
fn memory_is_the_array_plus_a_constant() {
    const HUGE_PAGE: u64 = 2 << 20;
    for kind in kinds::inserting() {
        for (capacity, constant) in [(10, 256), (100_000, 256), (10_000_000, HUGE_PAGE + 256)] {
            let config = Config::new(capacity, 0.01);
            let planned = config.plan(kind).unwrap().memory_bytes;
            let (least, most) = match kind {
                // Its plan has room for an overflow, which an empty one lacks.
                Kind::Cuckoo => (planned - 768, planned + constant),
                // These have several arrays, and a list of them.
                Kind::Window => (planned, planned + 5 * constant + 4_000),
                Kind::Elastic => (planned, planned + 8 * constant + 4_000),
                _ => (planned, planned + constant),
            };
            let peak = measure(|| drop(config.build(kind).unwrap())).bytes_max;
            assert!((least..=most).contains(&peak), "{kind}: {peak} for {planned}");
        }
    }
}

#[test]
fn planning_allocates_nothing() {
    for kind in kinds::inserting() {
        let allocations = measure(|| _ = Config::new(10_000_000_000, 1e-6).plan(kind).unwrap());
        assert_eq!(allocations.count_total, 0, "{kind}");
    }
}
