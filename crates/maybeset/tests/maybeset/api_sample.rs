//! The API that programs rely on, in one piece.

use maybeset::prelude::*;

#[test]
fn the_api_sample_runs() -> Result<(), Box<dyn std::error::Error>> {
    // Capacity (u64) and false positive rate. BlockedFilter, PartitionedFilter,
    // CountingFilter and ScalableFilter are made the same way.
    let mut seen = ClassicFilter::new(1_000_000, 0.01)?;
    assert!(seen.insert("apple")); // true: it was certainly new
    assert!(seen.contains(b"apple"));
    seen.insert(42u8);
    assert!(seen.contains(42i64));

    let ids: Vec<u64> = (0..1_000).collect();
    let mut found = vec![false; ids.len()];
    seen.insert_batch(&ids);
    seen.contains_batch(&ids, &mut found);

    seen.union_with(&ClassicFilter::new(1_000_000, 0.01)?)?;
    let stats = seen.stats(); // Display prints a report
    let _: (u64, f64, f64, f64) =
        (stats.bits, stats.fill_ratio, stats.estimated_len, stats.current_fp_rate);

    let tiny = ClassicFilter::with_shape(10, 3)?; // exactly 10 bits and 3 hashes

    let mut live = CountingFilter::new(1_000, 0.01)?;
    live.insert("a");
    assert!(live.remove("a"));

    // Chosen at run time.
    let kind: Kind = "scalable".parse()?;
    let any: AnyFilter = Config::new(1_000, 0.01).seed(7).build(kind)?;
    let mut boxed: Box<dyn Filter> = Box::new(any);
    boxed.insert("apple");

    // Between services.
    let bytes: Vec<u8> = seen.to_bytes();
    let same = AnyFilter::from_bytes(&bytes)?;
    assert_eq!(same, seen.clone().into());
    let same = AnyFilter::read_from(&bytes[..])?;
    assert_eq!(same, seen.clone().into());
    let same: ClassicFilter = postcard::from_bytes(&postcard::to_allocvec(&seen)?)?;
    assert_eq!(same, seen);

    assert_eq!(found, [true; 1_000]);
    assert_eq!((tiny.stats().bits, tiny.stats().hashes), (10, 3));
    assert!(boxed.contains("apple"));
    Ok(())
}

#[test]
fn the_same_calls_work_through_every_kind_of_handle() {
    fn generic<F: Filter + ?Sized>(filter: &mut F, key: u64) {
        assert!(filter.insert(key) && filter.contains(key));
        filter.insert_batch(&[key + 1]);
        let mut found = [false];
        filter.contains_batch(&[key + 1], &mut found);
        assert_eq!(found, [true]);
    }
    let mut filter = BlockedFilter::new(100, 1e-6).unwrap();
    generic(&mut filter, 0);
    generic(&mut filter as &mut dyn Filter, 10);
    let mut boxed: Box<dyn Filter> = Box::new(filter);
    generic(&mut boxed, 20);
    boxed.extend(30..40);
    assert!((30..40).all(|key| boxed.contains(key)));
}

#[test]
#[should_panic = "one answer slot per key"]
fn too_few_answer_slots_do_not_pass_quietly() {
    BlockedFilter::new(100, 0.01).unwrap().contains_batch(&[1, 2], &mut [false]);
}
