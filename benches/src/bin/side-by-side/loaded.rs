//! The optional peers, which `benches/peers/build` makes as shared libraries.

#![allow(unsafe_code)]

use std::ffi::{CString, c_char, c_void};
use std::path::Path;

use libloading::Library;
use maybeset_benches::FP_RATE;

use crate::contender::{Contender, Entry};

#[derive(Clone, Copy)]
struct Calls {
    new: unsafe extern "C" fn(*const c_char, u64, f64) -> *mut c_void,
    insert: unsafe extern "C" fn(*mut c_void, *const u64, usize),
    contains: unsafe extern "C" fn(*const c_void, *const u64, usize, *mut bool),
    bytes: unsafe extern "C" fn(*const c_void) -> u64,
    free: unsafe extern "C" fn(*mut c_void),
}

fn load(name: &str) -> Result<Calls, libloading::Error> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../target/peers").join(name);
    // SAFETY: the library is built from `benches/peers`, whose functions have these types. It is
    // leaked, so they stay valid.
    unsafe {
        let library = Box::leak(Box::new(Library::new(path)?));
        Ok(Calls {
            new: *library.get(b"peer_new")?,
            insert: *library.get(b"peer_insert")?,
            contains: *library.get(b"peer_contains")?,
            bytes: *library.get(b"peer_bytes")?,
            free: *library.get(b"peer_free")?,
        })
    }
}

pub fn entries() -> Vec<Entry<u64>> {
    let release = ["release blocked, batch", "release classic, batch", "release scalable, batch"];
    let mut entries = Vec::new();
    for (library, rows) in [
        ("boost.so", &["Boost.Bloom, one key", "Boost.Bloom, range"][..]),
        ("release.so", &release),
    ] {
        let Ok(calls) = load(library) else {
            eprintln!("{library} is left out; benches/peers/build makes it");
            continue;
        };
        entries.extend(rows.iter().map(|&row| {
            let name = CString::new(row).expect("it has no NUL");
            // SAFETY: the name is a C string that outlives the call.
            let new = move |keys| Peer(unsafe { (calls.new)(name.as_ptr(), keys, FP_RATE) }, calls);
            Entry { largest: if row.contains("scalable") { 7 } else { 8 }, ..Entry::new(row, new) }
        }));
    }
    entries
}

struct Peer(*mut c_void, Calls);

impl Contender<u64> for Peer {
    fn insert_all(&mut self, keys: &[u64]) {
        // SAFETY: the filter lives until `drop`, and the pointer and length are a slice's.
        unsafe { (self.1.insert)(self.0, keys.as_ptr(), keys.len()) }
    }

    fn contains_all(&self, keys: &[u64], found: &mut [bool]) {
        assert_eq!(keys.len(), found.len());
        // SAFETY: as above, and it writes one `bool` per key.
        unsafe { (self.1.contains)(self.0, keys.as_ptr(), keys.len(), found.as_mut_ptr()) }
    }

    fn bytes(&self) -> u64 {
        // SAFETY: the filter lives until `drop`.
        unsafe { (self.1.bytes)(self.0) }
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        // SAFETY: the filter came from `new`, and is freed once.
        unsafe { (self.1.free)(self.0) }
    }
}
