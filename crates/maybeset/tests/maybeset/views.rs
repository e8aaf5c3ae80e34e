use maybeset::Error;
use maybeset::prelude::*;
use maybeset_conformance::forgery;

use crate::kinds;

fn sample(kind: Kind) -> AnyFilter {
    let mut filter = Config::new(500, 0.01).seed(3).build(kind).unwrap();
    filter.extend(0..1_000);
    filter
}

/// Every variant, in both formats where it has two, holding 999 at least.
pub fn stored_samples() -> Vec<Vec<u8>> {
    let mut samples = Vec::new();
    for kind in kinds::inserting() {
        let mut filter = sample(kind);
        samples.push(filter.to_bytes());
        filter.set_key_label(Some("int64")).unwrap();
        samples.push(filter.to_bytes());
    }
    let mut growing = WindowFilter::growing(100, 0.01, std::time::Duration::from_secs(9)).unwrap();
    growing.extend(0..1_000);
    samples.push(growing.to_bytes());
    samples.push(StaticFilter::from_keys(0..1_000, 0.01).unwrap().to_bytes());
    samples.push(StaticMap::from_pairs((0..1_000).zip(0..), 0.01).unwrap().to_bytes());
    samples
}

#[test]
fn opening_a_filter_of_one_array_allocates_nothing() {
    for bytes in stored_samples() {
        let kind = FilterView::from_bytes(&bytes).unwrap().kind();
        let allocations = allocation_counter::measure(|| {
            assert!(FilterView::from_bytes_unverified(&bytes).unwrap().contains(999));
            assert!(FilterView::from_bytes(&bytes).unwrap().contains(999));
        });
        let has_several =
            [Kind::Scalable, Kind::Window, Kind::Cuckoo, Kind::Elastic].contains(&kind);
        assert!(has_several || allocations.count_total == 0, "{kind}");
    }
}

fn use_if_it_opens(bytes: &[u8]) -> bool {
    let Ok(view) = FilterView::from_bytes_unverified(bytes) else { return false };
    assert!(view.keep_present(0..100).eq((0..100).filter(|key| view.contains(key))));
    assert_eq!(view.get(1).is_ok(), view.kind() == Kind::StaticMap);
    assert!(view.stats().memory_bytes < bytes.len() as u64);
    true
}

#[test]
fn any_head_with_a_right_checksum_is_refused_or_safe_and_canonical() {
    for bytes in stored_samples() {
        let (head, arrays) = forgery::split(&bytes).unwrap();
        for at in 8..head.len() {
            for value in [0, 1, 2, 0x7f, 0x80, 0xff, head[at] ^ 1, head[at] ^ 0x80] {
                let mut head = head.to_vec();
                head[at] = value;
                let bytes = forgery::seal(&head, arrays);
                if use_if_it_opens(&bytes) {
                    let copy = maybeset::StoredFilter::from_bytes(&bytes);
                    assert!(copy.is_err() || copy.unwrap().to_bytes() == bytes, "{at} {value}");
                }
            }
        }
    }
}

#[test]
fn a_number_that_is_longer_than_it_need_be_is_refused() {
    let bytes = ClassicFilter::with_shape(10, 3).unwrap().to_bytes();
    let seed_at = 16 + "7classic0".len();
    let with_seed = |seed: &[u8]| {
        let mut head = [&bytes[..seed_at], seed, &bytes[seed_at + 1..]].concat()[..60].to_vec();
        head[12] += seed.len() as u8 - 1;
        let bytes = forgery::seal(&head, forgery::split(&bytes).unwrap().1);
        FilterView::from_bytes_unverified(&bytes).map(|view| view.stats().hasher.unwrap())
    };
    let ten_bytes = |last: u8| [&[0xff; 9][..], &[last]].concat();
    assert_eq!(with_seed(&ten_bytes(1)).unwrap(), KeyHasher::seeded(u64::MAX));
    for seed in [vec![0x80, 0], ten_bytes(0), ten_bytes(2), ten_bytes(0x81)] {
        assert!(matches!(with_seed(&seed), Err(Error::Inconsistent(_))), "{seed:?}");
    }
}

#[test]
fn any_arrays_are_safe_to_ask_unverified() {
    let mut random = fastrand::Rng::with_seed(1);
    for mut bytes in stored_samples() {
        let start = forgery::split(&bytes).unwrap().0.len() + 4;
        let mut opened = 0;
        for _ in 0..60 {
            let from = random.usize(start..bytes.len());
            let to = bytes.len().min(from + random.usize(1..300));
            let (before, noise) = (bytes.clone(), [0, 0xff, random.u8(..)][random.usize(..3)]);
            bytes[from..to].fill(noise);
            match use_if_it_opens(&bytes) {
                true => opened += 1,
                false => bytes = before,
            }
        }
        assert!(opened > 0);
    }
}

#[test]
fn a_view_answers_as_its_filter_at_any_alignment() {
    let keys: Vec<u64> = (0..3_000).collect();
    for kind in kinds::inserting() {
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
    for kind in kinds::inserting() {
        let bytes = Config::new(1_000_000, 0.01).build(kind).unwrap().to_bytes();
        let memory = allocation_counter::measure(|| drop(FilterView::from_bytes(&bytes).unwrap()));
        // These keep a list of their several arrays.
        let most = if matches!(kind, Kind::Window | Kind::Elastic) { 4_000 } else { 2_000 };
        assert!(memory.bytes_max < most, "{kind}: {memory:?}");
    }
}

#[test]
fn an_unverified_view_skips_only_the_arrays() {
    for kind in kinds::inserting() {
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
