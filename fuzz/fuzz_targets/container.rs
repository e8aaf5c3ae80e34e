//! The slice, stream and view decoders agree, and accept only canonical bytes.

#![no_main]

use maybeset::prelude::*;
use maybeset_fuzz::{ask, exercise, reseal};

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
    if let Ok(view) = FilterView::from_bytes_unverified(bytes) {
        view.contains_batch(&[1, 2], &mut [false; 2]);
        let _ = view.get(1);
    }
    if let Some(filter) = copied {
        assert!(filter.to_bytes() == bytes);
        exercise(filter);
    }
}
