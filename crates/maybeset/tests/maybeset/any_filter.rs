use maybeset::Error;
use maybeset::prelude::*;

use crate::kinds;

fn holding_keys(kind: Kind) -> AnyFilter {
    let mut filter = kinds::of_shape(kind, 4_096, 8);
    filter.extend(0..100);
    filter
}

#[test]
fn each_name_builds_its_variant() {
    for kind in kinds::inserting() {
        assert_eq!(kind.to_string().to_uppercase().parse::<Kind>().unwrap(), kind);
        let filter = holding_keys(kind);
        assert_eq!((filter.kind(), filter.stats().variant), (kind, kind.name()));
        assert_eq!(filter.empty_like().unwrap(), kinds::of_shape(kind, 4_096, 8));

        let config = Config::new(1_000, 0.01);
        let planned = config.plan(kind).unwrap().memory_bytes;
        // A cuckoo filter's plan has room for an overflow, which an empty one lacks.
        let overflow = if kind == Kind::Cuckoo { 768 } else { 0 };
        assert_eq!(planned, config.build(kind).unwrap().stats().memory_bytes + overflow, "{kind}");
    }
    let unknown = "ribbon".parse::<Kind>().unwrap_err().to_string();
    assert!(Kind::KNOWN.iter().all(|kind| unknown.contains(kind.name())), "{unknown}");
}

#[test]
fn only_equal_variants_merge() {
    for ours in kinds::inserting() {
        let merges = kinds::merging().any(|kind| kind == ours);
        for theirs in kinds::inserting() {
            let mut filter = holding_keys(ours);
            match filter.intersect_with(&holding_keys(theirs)) {
                Ok(()) => assert!(ours == theirs && merges),
                Err(Error::Unsupported(_)) => assert!(ours == theirs && !merges),
                Err(Error::Incompatible { what: "variant", .. }) => assert_ne!(ours, theirs),
                Err(error) => panic!("{error}"),
            }
            assert_eq!(filter, holding_keys(ours));
        }
    }
}

#[test]
fn equal_sizes_with_other_hash_counts_do_not_merge() {
    let mut ours = ClassicFilter::with_shape(100, 3).unwrap();
    let error = ours.union_with(&ClassicFilter::with_shape(100, 4).unwrap()).unwrap_err();
    assert_eq!(error.to_string(), "the filters differ in hashes: 3 against 4");
}

#[test]
fn a_stored_filter_opens_whatever_its_variant() {
    for bytes in crate::views::stored_samples() {
        let filter = maybeset::StoredFilter::from_bytes(&bytes).unwrap();
        assert_eq!(filter.kind(), FilterView::from_bytes(&bytes).unwrap().kind());
        assert!(filter.contains(999) && filter.to_bytes() == bytes);
        let json = serde_json::to_string(&filter).unwrap();
        assert_eq!(serde_json::from_str::<maybeset::StoredFilter>(&json).unwrap(), filter);
    }
}

#[test]
fn a_kind_is_serialized_as_its_name() {
    for &kind in Kind::KNOWN {
        assert_eq!(serde_json::to_value(kind).unwrap(), kind.name());
        let bytes = postcard::to_allocvec(&kind).unwrap();
        assert_eq!(postcard::from_bytes::<Kind>(&bytes).unwrap(), kind);
    }
    let error = serde_json::from_str::<Kind>(r#""bloomy""#).unwrap_err();
    assert!(error.to_string().contains("one of: classic"), "{error}");
}

#[test]
fn every_kind_of_trait_object_extends() {
    let mut filter = CuckooFilter::new(1_000, 0.01).unwrap();
    (&mut filter as &mut dyn Remove).extend(0..10);
    (&mut filter as &mut (dyn Remove + Send)).extend(10..20);
    (&mut filter as &mut (dyn Filter + Send + Sync)).extend(20..30);
    let mut boxed: Box<dyn Filter + Send> = Box::new(filter);
    boxed.extend(30..2_000);
    assert_eq!(boxed.keep_absent(0..2_000).count(), 0);
}

#[test]
fn a_union_that_is_refused_for_its_variant_or_size_names_a_way_out() {
    let build = |capacity, kind| Config::new(capacity, 0.01).build(kind).unwrap();
    for kind in kinds::inserting() {
        let other_kind = if kind == Kind::Blocked { Kind::Classic } else { Kind::Blocked };
        for other in [build(5_000, kind), build(1_000, other_kind)] {
            let error = build(1_000, kind).union_with(&other).unwrap_err().to_string();
            assert!(error.contains("ask each in turn, or"), "{error}");
        }
    }
}
