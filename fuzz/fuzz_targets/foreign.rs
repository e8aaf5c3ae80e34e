//! The Parquet, Guava and Spark decoders agree, and what they accept can be used and written.

#![no_main]

use maybeset::interop::{ForeignFilter, ForeignView, KeyType};
use maybeset_fuzz::fill_and_ask;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let keys = KeyType::Int32;
    let mut unread = bytes;
    let Ok(mut filter) = ForeignFilter::read_from(&mut unread, keys) else {
        assert!(ForeignFilter::from_bytes(bytes, keys).is_err());
        return;
    };
    let exact = &bytes[..bytes.len() - unread.len()];
    assert_eq!(ForeignFilter::from_bytes(exact, keys).ok().as_ref(), Some(&filter));
    assert_eq!(ForeignView::from_bytes(bytes, keys).is_ok(), unread.is_empty());
    fill_and_ask(&mut filter);
    assert_eq!(ForeignFilter::from_bytes(&filter.to_bytes(), keys).ok(), Some(filter));
});
