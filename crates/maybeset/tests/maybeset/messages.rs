//! `#[serde(with = "maybeset::as_bytes")]`.

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use maybeset::StoredFilter;
use maybeset::prelude::*;
use serde::{Deserialize, Serialize};

use crate::kinds;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Message {
    #[serde(with = "maybeset::as_bytes")]
    seen: StoredFilter,
    after: u8,
}

#[derive(Debug, Serialize, Deserialize)]
struct Derived {
    seen: StoredFilter,
    after: u8,
}

fn cbor(value: &impl Serialize) -> Vec<u8> {
    let mut bytes = Vec::new();
    ciborium::into_writer(value, &mut bytes).unwrap();
    bytes
}

fn every_filter() -> impl Iterator<Item = StoredFilter> {
    let inserting = kinds::inserting().map(|kind| {
        let mut filter = Config::new(5_000, 0.01).build(kind).unwrap();
        filter.extend(0..6_000);
        StoredFilter::Any(filter)
    });
    inserting.chain([
        StoredFilter::Static(StaticFilter::from_keys(0..99, 0.01).unwrap()),
        StoredFilter::StaticMap(StaticMap::from_pairs([("ann", 3)], 0.01).unwrap()),
    ])
}

#[test]
fn the_field_is_the_stored_bytes_in_every_format() {
    for seen in every_filter() {
        let stored = seen.to_bytes();
        let message = Message { seen, after: 7 };

        let json = serde_json::to_string(&message).unwrap();
        assert!(json == format!(r#"{{"seen":"{}","after":7}}"#, BASE64.encode(&stored)));
        assert_eq!(serde_json::from_str::<Message>(&json).unwrap(), message);
        assert_eq!(serde_json::from_reader::<_, Message>(json.as_bytes()).unwrap(), message);

        let packed = postcard::to_allocvec(&message).unwrap();
        assert!(
            packed.ends_with(&[&stored[..], &[7]].concat()) && packed.len() <= stored.len() + 4
        );
        assert_eq!(postcard::from_bytes::<Message>(&packed).unwrap(), message);

        assert!(cbor(&message).len() < stored.len() + 20);
        assert_eq!(ciborium::from_reader::<Message, _>(&cbor(&message)[..]).unwrap(), message);
    }
}

#[test]
fn given_the_other_form_each_side_names_the_attribute() {
    let seen = every_filter().next().unwrap();
    let derived = Derived { seen: seen.clone(), after: 7 };
    let message = Message { seen, after: 7 };
    let errors = [
        serde_json::from_str::<Message>(&serde_json::to_string(&derived).unwrap())
            .unwrap_err()
            .to_string(),
        serde_json::from_str::<Derived>(&serde_json::to_string(&message).unwrap())
            .unwrap_err()
            .to_string(),
    ];
    for error in errors {
        assert!(error.contains("maybeset::as_bytes"), "{error}");
    }
    // These formats replace the message with their own.
    assert!(postcard::from_bytes::<Message>(&postcard::to_allocvec(&derived).unwrap()).is_err());
    assert!(postcard::from_bytes::<Derived>(&postcard::to_allocvec(&message).unwrap()).is_err());
    assert!(ciborium::from_reader::<Message, _>(&cbor(&derived)[..]).is_err());
    assert!(ciborium::from_reader::<Derived, _>(&cbor(&message)[..]).is_err());
}

#[test]
fn a_bad_field_names_its_cause() {
    let mut stored = every_filter().next().unwrap().to_bytes();
    let error = |field: &str| {
        let json = format!(r#"{{"seen":"{field}","after":7}}"#);
        serde_json::from_str::<Message>(&json).unwrap_err().to_string()
    };
    assert!(error(&BASE64.encode(&stored[..200])).contains("truncated"));
    assert!(error("a b?").contains("Invalid"));
    assert!(error(&BASE64.encode("no filter is in here")).contains("not a filter"));
    stored[100] ^= 1;
    assert!(error(&BASE64.encode(&stored)).contains("checksum"));
}
