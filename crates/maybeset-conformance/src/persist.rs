//! A stored filter comes back whole, in every form.

use std::io::{self, Read};

use maybeset_core::{Filter, FilterExt, Lookup, Persist};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::Subject;
use crate::forgery::Forgery;

/// What the checks of storing and loading need.
pub trait Storable: Filter + Persist + Serialize + DeserializeOwned + Clone + PartialEq {}

impl<F: Filter + Persist + Serialize + DeserializeOwned + Clone + PartialEq> Storable for F {}

/// The same for a filter that need not insert.
pub trait Stores: Lookup + Persist + Serialize + DeserializeOwned + Clone + PartialEq {}

impl<F: Lookup + Persist + Serialize + DeserializeOwned + Clone + PartialEq> Stores for F {}

pub(crate) fn to_cbor(value: &impl Serialize) -> Vec<u8> {
    let mut bytes = Vec::new();
    ciborium::into_writer(value, &mut bytes).expect("CBOR can be written");
    bytes
}

pub(crate) fn to_postcard(value: &impl Serialize) -> Vec<u8> {
    postcard::to_allocvec(value).expect("postcard can be written")
}

pub(crate) fn to_json(value: &impl Serialize) -> Vec<u8> {
    serde_json::to_vec(value).expect("JSON can be written")
}

fn through_self_describing<T: Serialize + DeserializeOwned>(value: &T) -> [T; 3] {
    // A `Value` puts the fields in another order.
    let sorted = serde_json::to_value(value).expect("JSON can be written");
    [
        ciborium::from_reader(&to_cbor(value)[..]).expect("CBOR can be read"),
        serde_json::from_slice(&to_json(value)).expect("JSON can be read"),
        serde_json::from_value(sorted).expect("sorted JSON can be read"),
    ]
}

pub(crate) fn through_every_form<F: Stores>(filter: &F) -> Vec<F> {
    let mut streamed = Vec::new();
    filter.write_to(&mut streamed).expect("a vector can be written");
    assert!(streamed == filter.to_bytes());
    let mut copies = Vec::from(through_self_describing(filter));
    copies.extend([
        F::from_bytes(&streamed).expect("bytes can be read"),
        F::read_from(&streamed[..]).expect("a stream can be read"),
        postcard::from_bytes(&to_postcard(filter)).expect("postcard can be read"),
    ]);
    copies
}

/// Empty, full and overfull filters come back equal, and give the same bytes again.
pub fn every_form_round_trips<F: Storable>(subject: &Subject<F>) {
    // The last is read in several stages, and its rate has no short decimal form.
    let cases = [(1, 0.5, 0), (7, 0.01, 7), (10, 1e-9, 500), (900_000, 0.1 / 3.7, 1_000)];
    for (capacity, fp_rate, keys) in cases {
        let mut filter = subject.empty(capacity, fp_rate);
        filter.insert_batch(&(0..keys).collect::<Vec<u64>>());
        for copy in through_every_form(&filter) {
            assert!(copy == filter && copy.to_bytes() == filter.to_bytes(), "{copy:?}");
        }
    }
}

/// A key label comes back from every form, outlasts clearing, and changes nothing once removed.
pub fn a_label_is_carried<F: Storable>(subject: &Subject<F>) {
    let plain = subject.holding(100, 0..300);
    let mut filter = plain.clone();
    filter.set_key_label(Some("text,\u{1b}[2J")).expect("it is short");
    assert!(filter != plain && !filter.stats().to_string().contains('\u{1b}'));
    for mut copy in through_every_form(&filter) {
        assert_eq!(copy, filter);
        copy.clear();
        assert_eq!(copy.key_label(), Some("text,\u{1b}[2J"));
        assert_eq!(copy.stats().key_label.as_deref(), copy.key_label());
    }
    filter.set_key_label(None).expect("none is no error");
    assert!(filter.to_bytes() == plain.to_bytes());
}

/// A loaded filter answers, fills and grows exactly as the original does.
pub fn a_loaded_filter_carries_on<F: Storable>(subject: &Subject<F>) {
    let carry_on = |mut filter: F| {
        let new: Vec<bool> = (100..2_000).map(|key| filter.insert(key)).collect();
        (new, filter.stats(), filter)
    };
    for keys in [50, 100, 250] {
        let original = subject.holding(100, 0..keys);
        let expected = carry_on(original.clone());
        assert!(through_every_form(&original).into_iter().all(|copy| carry_on(copy) == expected));
    }
}

/// A filter can be a field of a message, even one that serde buffers.
pub fn it_works_as_a_field<F: Storable>(subject: &Subject<F>) {
    let filters = [subject.holding(100, 0..300), subject.empty(1, 0.1)];
    for filter in &filters {
        assert!(to_postcard(filter) == to_postcard(&Forgery::of(filter, |_| {})));
    }
    forms_work_as_fields(filters.map(|filter| filter.to_bytes()));
}

/// Serde sees only a filter's header and arrays, so this need not be generic. That makes it the one
/// place where each format's code is compiled, which a debug build of every test program then shares.
fn forms_work_as_fields([full, empty]: [Vec<u8>; 2]) {
    #[derive(PartialEq, Serialize, Deserialize)]
    struct Message {
        before: u8,
        filters: Vec<Option<Forgery>>,
        after: String,
    }
    #[derive(PartialEq, Serialize, Deserialize)]
    #[serde(tag = "type")]
    enum Tagged {
        Update { filter: Forgery },
    }

    let open = |bytes: &[u8]| Forgery::from_bytes(bytes).expect("it takes any header");
    let filters = vec![Some(open(&full)), None, Some(open(&empty))];
    let message = Message { before: 1, filters, after: "end".into() };
    assert!(postcard::from_bytes(&to_postcard(&message)).as_ref() == Ok(&message));
    assert!(through_self_describing(&message).iter().all(|copy| *copy == message));
    let tagged = Tagged::Update { filter: open(&full) };
    assert!(through_self_describing(&tagged).iter().all(|copy| *copy == tagged));
}

/// Binary forms cost the arrays plus 256 bytes, and 36 per layer. JSON has base64 and parameters.
pub fn forms_are_compact<F: Storable>(subject: &Subject<F>) {
    for filter in [subject.empty(100_000, 0.01), subject.holding(100, 0..100_000)] {
        let stats = filter.stats();
        let most = stats.memory_bytes as usize + 256 + 36 * stats.layers.unwrap_or(0);
        for form in [filter.to_bytes(), to_postcard(&filter), to_cbor(&filter)] {
            assert!(form.len() <= most, "{} bytes, over {most}", form.len());
        }
        let json = String::from_utf8(to_json(&filter)).expect("JSON is text");
        assert!(json.len() <= most * 4 / 3 + 100);
        assert!(json.contains(stats.variant) && json.contains(r#""fp_rate":"0.01""#));
    }
}

/// A reader may yield one byte per call, or be interrupted. What follows the filter is left unread.
pub fn streams_are_read_exactly<F: Storable>(subject: &Subject<F>) {
    struct Trickle<'a>(&'a [u8], bool);

    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.1 = !self.1;
            if self.1 {
                Err(io::ErrorKind::Interrupted.into())
            } else {
                (&mut self.0).take(1).read(buffer)
            }
        }
    }

    let (first, second) = (subject.holding(100, 0..300), subject.holding(10, 0..5));
    let bytes = [first.to_bytes(), second.to_bytes(), b"rest".to_vec()].concat();
    let mut reader = Trickle(&bytes, false);
    assert_eq!(F::read_from(&mut reader).expect("the first is whole"), first);
    assert_eq!(F::read_from(&mut reader).expect("the second is whole"), second);
    assert_eq!(reader.0, b"rest");
}
