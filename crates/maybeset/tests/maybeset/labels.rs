use maybeset::Error;
use maybeset::prelude::*;
use maybeset_conformance::forgery;

use crate::kinds;

fn labelled(kind: Kind, label: Option<&str>) -> AnyFilter {
    let mut filter = Config::new(100, 0.01).build(kind).unwrap();
    filter.set_key_label(label).unwrap();
    filter
}

#[test]
fn a_label_is_carried_into_copies_views_and_other_forms() {
    for kind in kinds::inserting() {
        let mut filter = labelled(kind, Some("int64"));
        filter.extend(0..1_000);
        assert_eq!(filter.empty_like().unwrap(), labelled(kind, Some("int64")));
        assert_eq!(FilterView::from_bytes(&filter.to_bytes()).unwrap().key_label(), Some("int64"));
        let plain_version = if Kind::ALL.contains(&kind) { 1 } else { 2 };
        assert_eq!([filter.to_bytes()[8], labelled(kind, None).to_bytes()[8]], [2, plain_version]);
    }
    let AnyFilter::Counting(counting) = labelled(Kind::Counting, Some("hex")) else { panic!() };
    let shared = AtomicClassicFilter::from(counting.to_classic().unwrap());
    assert_eq!(shared.empty_like().unwrap().stats().key_label.unwrap(), "hex");
    assert_eq!(shared.snapshot().unwrap().key_label(), Some("hex"));
    assert_eq!(shared.into_inner().key_label(), Some("hex"));
}

#[test]
fn only_different_labels_do_not_merge() {
    let make = |label| labelled(Kind::Blocked, label);
    for merge in [AnyFilter::union_with, AnyFilter::intersect_with] {
        for (ours, theirs) in [(None, Some("a")), (Some("a"), None), (Some("a"), Some("a"))] {
            let mut filter = make(ours);
            merge(&mut filter, &make(theirs)).unwrap();
            assert_eq!(filter.key_label(), Some("a"));
        }
        let error = merge(&mut make(Some("a")), &make(Some("b\n"))).unwrap_err();
        assert_eq!(error.to_string(), r"the filters differ in key label: a against b\n");
    }
}

#[test]
fn a_label_has_1_to_48_bytes_in_a_call_and_in_a_file() {
    let longest = "x".repeat(48);
    let mut filter = labelled(Kind::Classic, Some(&longest));
    for label in ["", &"é".repeat(25)] {
        assert!(matches!(filter.set_key_label(Some(label)), Err(Error::InvalidParameter { .. })));
    }
    assert_eq!(filter.key_label(), Some(&*longest));

    // Forged, since no writer makes these.
    let sealed = |label: &str| {
        let header = ("classic", 0u8, 0u8, 0u8, Some(label), vec![8u64], vec![1u64, 10, 3]);
        let head = forgery::head(2, &postcard::to_allocvec(&header).unwrap());
        AnyFilter::from_bytes(&forgery::seal(&head, &[0; 8]))
    };
    assert_eq!(sealed(&longest).unwrap().key_label(), Some(&*longest));
    assert!(matches!(sealed(&"x".repeat(49)), Err(Error::Inconsistent(_))));
    assert!(matches!(sealed(""), Err(Error::Inconsistent(_))));
}

#[test]
fn the_json_of_format_2_has_no_number_that_a_parser_could_round() {
    let json = serde_json::to_value(labelled(Kind::Scalable, Some("hex"))).unwrap();
    let header = json["header"].to_string();
    assert!(
        header.split('"').step_by(2).all(|outside| !outside.contains(char::is_numeric)),
        "{header}"
    );
}
