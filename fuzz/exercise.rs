//! What every filter that a decoder accepts must survive.

use maybeset::prelude::*;

/// Uses the filter as a receiver would, and checks that it loses no key.
pub fn fill_and_ask(filter: &mut dyn Filter) {
    let keys: Vec<u64> = (0..40).collect();
    let mut found = vec![false; keys.len()];
    filter.insert_batch_report(&keys, &mut found);
    filter.insert("one");
    filter.contains_batch(&keys, &mut found);
    let forgets = filter.stats().variant == Kind::Window.name();
    assert!(filter.contains("one") && (forgets || !found.contains(&false)));
    assert!(filter.stats().to_string().contains("memory"));
}

/// As [`fill_and_ask`], and the result can be stored again.
pub fn exercise(mut filter: AnyFilter) {
    let before = filter.clone();
    fill_and_ask(&mut filter);
    assert!(filter.try_remove("one").unwrap_or(true));
    if let AnyFilter::Window(window) = &mut filter {
        window.advance_to(std::time::Duration::from_secs(1 << 31));
        window.insert("two");
    }
    let merges =
        ![Kind::Scalable, Kind::Window, Kind::Cuckoo, Kind::Elastic].contains(&filter.kind());
    assert_eq!(filter.union_with(&before).is_ok(), merges);
    if filter.shrink_to_fit().is_ok() {
        assert!((0..40).all(|key| filter.contains(key)));
    }
    assert_eq!(AnyFilter::from_bytes(&filter.to_bytes()).expect("it was just stored"), filter);
}

/// Asks a filter that cannot insert, and checks that it can be stored again.
pub fn ask<F: Lookup + Persist + PartialEq>(filter: F) {
    assert!(filter.keep_present(0..100).eq((0..100).filter(|key| filter.contains(key))));
    assert!(filter.stats().to_string().contains("memory"));
    assert_eq!(F::from_bytes(&filter.to_bytes()).expect("it was just stored"), filter);
}
