//! The slice, stream and view decoders agree, and accept only canonical bytes. Whatever opens
//! unverified is safe to ask.

#![no_main]

use maybeset::SharedView;
use maybeset::prelude::*;
use maybeset_conformance::forgery::reseal;
use maybeset_fuzz::{ask, exercise};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    decode(bytes);
    if let Some(sealed) = reseal(bytes) {
        decode(&sealed);
    }
});

fn decode(bytes: &[u8]) {
    let mut unread = bytes;
    let streamed = AnyFilter::read_from(&mut unread).ok().filter(|_| unread.is_empty());
    let copied = AnyFilter::from_bytes(bytes).ok();
    assert_eq!(streamed, copied);
    let fixed = StaticFilter::from_bytes(bytes).map(ask).or(StaticMap::from_bytes(bytes).map(ask));
    assert_eq!(FilterView::from_bytes(bytes).is_ok(), copied.is_some() || fixed.is_ok());
    let borrowed = FilterView::from_bytes_unverified(bytes);
    let shared = SharedView::new_unverified(bytes.to_vec());
    assert_eq!(borrowed.is_ok(), shared.is_ok());
    if let (Ok(borrowed), Ok(shared)) = (borrowed, shared) {
        assert!(borrowed.keep_present(0..40).eq((0..40).filter(|key| shared.contains(key))));
        let mut values = [None];
        let in_a_batch = shared.get_batch(&[1], &mut values).map(|()| values[0]);
        assert_eq!(borrowed.get(1).ok(), in_a_batch.ok());
    }
    if let Some(filter) = copied {
        assert!(filter.to_bytes() == bytes);
        exercise(filter);
    }
}
