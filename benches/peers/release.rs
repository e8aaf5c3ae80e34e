//! An earlier maybeset's batch calls, behind the functions that `boost.cpp` has.

use std::ffi::{CStr, c_char};
use std::slice::{from_raw_parts, from_raw_parts_mut};

use maybeset::prelude::*;

/// A row is named `release VARIANT, batch`.
#[unsafe(no_mangle)]
unsafe extern "C" fn peer_new(row: *const c_char, keys: u64, rate: f64) -> Box<AnyFilter> {
    // SAFETY: the benchmark passes a C string.
    let row = unsafe { CStr::from_ptr(row) }.to_string_lossy();
    let kind = *Kind::ALL.iter().find(|kind| row.contains(kind.name())).expect("it names one");
    let capacity = if kind == Kind::Scalable { 1_000 } else { keys };
    Box::new(Config::new(capacity, rate).build(kind).expect("it fits"))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn peer_insert(peer: &mut AnyFilter, keys: *const u64, count: usize) {
    // SAFETY: the benchmark passes a slice of `count` keys.
    peer.insert_batch(unsafe { from_raw_parts(keys, count) });
}

#[unsafe(no_mangle)]
unsafe extern "C" fn peer_contains(peer: &AnyFilter, keys: *const u64, count: usize, to: *mut bool) {
    // SAFETY: as above, and as many answers.
    unsafe { peer.contains_batch(from_raw_parts(keys, count), from_raw_parts_mut(to, count)) };
}

#[unsafe(no_mangle)]
extern "C" fn peer_bytes(peer: &AnyFilter) -> u64 {
    peer.stats().memory_bytes
}

#[unsafe(no_mangle)]
extern "C" fn peer_free(_: Box<AnyFilter>) {}

/// Opens a stored filter once for each of the keys below `count`, and counts those that are present.
#[unsafe(no_mangle)]
unsafe extern "C" fn peer_reopen(bytes: *const u8, len: usize, count: u64) -> usize {
    // SAFETY: the benchmark passes a slice of `len` bytes.
    let bytes = unsafe { from_raw_parts(bytes, len) };
    let open = || FilterView::from_bytes_unverified(std::hint::black_box(bytes));
    (0..count).filter(|key| open().expect("it was just stored").contains(key)).count()
}
