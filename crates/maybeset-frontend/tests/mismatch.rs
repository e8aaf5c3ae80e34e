//! When the detector of other spellings speaks, and when it must not.

use maybeset::prelude::*;
use maybeset_frontend::{Mismatch, Spelled, respell};

fn text_filter(numbers: std::ops::Range<i64>, capacity: u64) -> BlockedFilter {
    let mut filter = BlockedFilter::new(capacity, 0.01).unwrap();
    for number in numbers {
        filter.insert(number.to_string());
    }
    filter
}

/// The warnings from asking for integers, `batch` at a time.
fn warnings(filter: &BlockedFilter, asked: impl IntoIterator<Item = i64>, batch: usize) -> usize {
    let (mut mismatch, mut buffer, mut warnings) = (Mismatch::default(), Vec::new(), 0);
    for numbers in Vec::from_iter(asked).chunks(batch) {
        for &number in numbers {
            if mismatch.note(number, filter.contains(number)) {
                let text = respell(Spelled::Signed(number), &mut buffer).unwrap();
                mismatch.try_other(filter, 0, text);
            }
        }
        warnings += usize::from(mismatch.verdict(filter).is_some());
    }
    warnings
}

#[test]
fn another_spelling_is_reported_once() {
    let filter = text_filter(0..1_000, 1_000);
    for batch in [1, 7, 10_000] {
        assert_eq!(warnings(&filter, 0..5_000, batch), 1);
        assert_eq!(warnings(&filter, 0..6, batch), 1, "a few keys are enough");
        assert_eq!(warnings(&filter, 900..5_000, batch), 1, "so is a tenth of them");
    }
}

#[test]
fn false_positives_raise_no_alarm_however_full_the_filter() {
    for keys in [1_000, 3_000, 6_000, 20_000] {
        let filter = text_filter(-keys..0, 1_000);
        for start in 0..20 {
            assert_eq!(warnings(&filter, start * 10_000..start * 10_000 + 2_000, 10), 0);
        }
    }
}

#[test]
fn a_repeated_false_positive_counts_once() {
    let filter = text_filter(-1_000..0, 1_000);
    let unlucky = (0i64..).find(|n| filter.contains(n.to_string()) && !filter.contains(n)).unwrap();
    assert_eq!(warnings(&filter, [unlucky; 500], 1), 0);

    // Many records can share one field.
    let mut mismatch = Mismatch::default();
    for record in 0..500 {
        mismatch.note(record, false);
        mismatch.try_other(&filter, 3, unlucky.to_string());
    }
    assert_eq!(mismatch.verdict(&filter), None);
}

#[test]
fn a_filter_may_hold_both_spellings() {
    let mut filter = text_filter(0..500, 1_000);
    filter.insert_batch(&Vec::from_iter(500..1_000));
    assert_eq!(warnings(&filter, 0..1_000, 1_000), 0);
    assert_eq!(warnings(&filter, (0..1_000).rev(), 1), 0);
}

#[test]
fn the_watch_ends() {
    for (is_present, distinct) in [(false, 10_000), (true, 10_000), (false, 1)] {
        let mut mismatch = Mismatch::default();
        let tried = (0..10_000).filter(|key| mismatch.note(key % distinct, is_present)).count();
        assert!(tried <= 1_000 && !mismatch.is_watching());
    }
}
