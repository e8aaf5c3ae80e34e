use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use allocation_counter::measure;
use maybeset::prelude::*;
use maybeset::{Error, MappedFilter, SharedView};

use crate::views::stored_samples;

#[test]
fn a_shared_view_answers_as_a_borrowed_one() {
    for bytes in stored_samples() {
        let borrowed = FilterView::from_bytes(&bytes).unwrap();
        let shared = SharedView::new(Arc::<[u8]>::from(&bytes[..])).unwrap();
        assert_eq!((shared.kind(), shared.stats()), (borrowed.kind(), borrowed.stats()));
        assert!(shared.keep_present(0..3_000).eq((0..3_000).filter(|key| borrowed.contains(key))));
        assert!((0..3_000).all(|key| shared.contains(key) == borrowed.contains(key)));
        assert!(shared.as_bytes() == bytes);
    }
}

#[test]
fn nothing_is_copied_and_the_last_clone_frees_the_owner() {
    let bytes: Arc<[u8]> = BlockedFilter::from_keys(0..100_000, 0.01).unwrap().to_bytes().into();
    let mut view = None;
    assert!(measure(|| view = SharedView::new(bytes.clone()).ok()).bytes_total < 100);
    let mut clone = None;
    assert_eq!(measure(|| clone = view.clone()).count_total, 0);
    drop(view);

    let clone = clone.unwrap();
    assert_eq!((clone.as_bytes().as_ptr(), Arc::strong_count(&bytes)), (bytes.as_ptr(), 2));
    assert!(std::thread::spawn(move || clone.contains(7)).join().unwrap());
    assert_eq!(Arc::strong_count(&bytes), 1);
}

#[test]
fn an_owner_may_hold_its_bytes_in_line() {
    let bytes = ClassicFilter::from_keys(["apple"], 0.01).unwrap().to_bytes();
    let array: [u8; 76] = bytes.try_into().unwrap();
    let moved = Box::new(SharedView::new(array).unwrap());
    assert!(moved.contains("apple") && moved.as_bytes() == array);
}

#[test]
fn an_owner_that_changes_its_answer_is_asked_once() {
    struct Fickle(Vec<u8>, Arc<AtomicUsize>);

    impl AsRef<[u8]> for Fickle {
        fn as_ref(&self) -> &[u8] {
            if self.1.fetch_add(1, Ordering::SeqCst) == 0 { &self.0 } else { &[] }
        }
    }

    let (bytes, asked) =
        (BlockedFilter::from_keys(0..999, 0.01).unwrap().to_bytes(), Arc::default());
    let view = SharedView::new(Fickle(bytes.clone(), Arc::clone(&asked))).unwrap();
    assert!((0..999).all(|key| view.clone().contains(key)) && view.as_bytes() == bytes);
    assert_eq!(asked.load(Ordering::SeqCst), 1);
}

#[test]
fn only_an_unverified_one_lets_damaged_arrays_through() {
    for mut bytes in stored_samples() {
        assert!(matches!(SharedView::new_unverified(bytes[..99].to_vec()), Err(Error::Truncated)));
        bytes[200] ^= 1;
        assert!(matches!(SharedView::new(bytes.clone()), Err(Error::Checksum)));
        assert!(SharedView::new_unverified(bytes).is_ok());
    }
}

#[test]
fn every_view_of_a_map_gets_batches() {
    let map = StaticMap::from_pairs((0..500).map(|key| (key, key * 3)), 1e-6).unwrap();
    let directory = tempfile::tempdir().unwrap();
    let (bytes, path) = (map.to_bytes(), directory.path().join("map"));
    map.save(&path).unwrap();
    let keys: Vec<u64> = (0..1_000).collect();
    let mut values = [(); 3].map(|()| vec![Some(0); keys.len()]);
    FilterView::from_bytes(&bytes).unwrap().get_batch(&keys, &mut values[0]).unwrap();
    MappedFilter::open(&path).unwrap().get_batch(&keys, &mut values[1]).unwrap();
    SharedView::new(bytes).unwrap().get_batch(&keys, &mut values[2]).unwrap();
    let expected: Vec<_> = keys.iter().map(|&key| (key < 500).then_some(key * 3)).collect();
    assert!(values.iter().all(|values| *values == expected));

    let no_map = SharedView::new(BlockedFilter::new(9, 0.01).unwrap().to_bytes()).unwrap();
    assert!(matches!(no_map.get_batch(&[1], &mut [None]), Err(Error::Unsupported(_))));
}
