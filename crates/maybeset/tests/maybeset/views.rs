use maybeset::Error;
use maybeset::prelude::*;

fn sample(kind: Kind) -> AnyFilter {
    let mut filter = Config::new(500, 0.01).seed(3).build(kind).unwrap();
    filter.extend(0..1_000);
    filter
}

#[test]
fn a_view_answers_as_its_filter_at_any_alignment() {
    let keys: Vec<u64> = (0..3_000).collect();
    for &kind in Kind::ALL.iter().chain(&[Kind::Window, Kind::Cuckoo]) {
        let filter = sample(kind);
        let expected: Vec<bool> = keys.iter().map(|key| filter.contains(key)).collect();
        for offset in 0..64 {
            let shifted = [vec![0; offset], filter.to_bytes()].concat();
            let view = FilterView::from_bytes(&shifted[offset..]).unwrap();
            let mut found = vec![false; keys.len()];
            view.contains_batch(&keys, &mut found);
            assert!(found == expected && keys.iter().map(|key| view.contains(key)).eq(found));
            assert_eq!((view.kind(), view.stats()), (kind, filter.stats()));
        }
    }
}

#[test]
fn a_view_copies_nothing() {
    for &kind in Kind::ALL {
        let bytes = Config::new(1_000_000, 0.01).build(kind).unwrap().to_bytes();
        let memory = allocation_counter::measure(|| drop(FilterView::from_bytes(&bytes).unwrap()));
        assert!(memory.bytes_max < 2_000, "{memory:?}");
    }
}

#[test]
fn an_unverified_view_skips_only_the_arrays() {
    for &kind in Kind::ALL {
        let bytes = sample(kind).to_bytes();
        let flipped = |at: usize| {
            let mut bytes = bytes.clone();
            bytes[at] ^= 1;
            bytes
        };
        assert!(matches!(FilterView::from_bytes(&flipped(300)), Err(Error::Checksum)));
        assert!(FilterView::from_bytes_unverified(&flipped(300)).is_ok());
        assert!((0..64).all(|at| FilterView::from_bytes_unverified(&flipped(at)).is_err()));
        for len in 0..bytes.len() {
            let view = FilterView::from_bytes_unverified(&bytes[..len]);
            assert!(matches!(view, Err(Error::Truncated)));
        }
    }
}

#[test]
fn bits_past_the_end_of_the_array_are_refused() {
    let mut bytes = ClassicFilter::with_shape(10, 3).unwrap().to_bytes();
    bytes[64 + 1] |= 1 << 2;
    assert!(matches!(FilterView::from_bytes_unverified(&bytes), Err(Error::Inconsistent(_))));
}

/// A stored filter, as the read-only checks need one: with a life of its own.
fn view_of(
    keys: &[Vec<u8>],
    fp_rate: f64,
    hasher: KeyHasher,
) -> Result<FilterView<'static>, Error> {
    let mut filter =
        Config::new(keys.len().max(1) as u64, fp_rate).hasher(hasher).build(Kind::Classic)?;
    filter.extend(keys);
    FilterView::from_bytes(filter.to_bytes().leak())
}

maybeset_conformance::conformance!(maybeset_conformance::ReadOnlySubject::new(view_of); read_only);
