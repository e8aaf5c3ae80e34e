//! The serde form, through postcard, JSON and CBOR.

#![no_main]

use maybeset::{AnyFilter, StaticFilter, StaticMap};
use maybeset_conformance::forgery;
use maybeset_fuzz::{ask, exercise};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let decoded: [Option<AnyFilter>; 4] = [
        postcard::from_bytes(bytes).ok(),
        reseal(bytes).and_then(|sealed| postcard::from_bytes(&sealed).ok()),
        serde_json::from_slice(bytes).ok(),
        ciborium::from_reader(bytes).ok(),
    ];
    decoded.into_iter().flatten().for_each(exercise);
    if let Some(sealed) = reseal(bytes) {
        let _ = postcard::from_bytes::<StaticFilter>(&sealed).map(ask);
        let _ = postcard::from_bytes::<StaticMap>(&sealed).map(ask);
    }
});

type Doubles = [u8; 8];
type Growth = (u32, Doubles, Option<u64>, u64);
/// Each version's header after its hasher.
type Rest2<'a> = (Option<(u64, Doubles)>, Option<&'a str>, Vec<u64>, Vec<u64>);
type Rest1 = (Option<(u64, Doubles)>, u8, Vec<(u64, u32)>, Option<Growth>);

/// The postcard form with its checksum made right, so that mutations reach the validator.
fn reseal(form: &[u8]) -> Option<Vec<u8>> {
    let (version, from_header) = postcard::take_from_bytes::<u32>(form).ok()?;
    let ((_name, hasher), rest) = postcard::take_from_bytes::<(&str, u32)>(from_header).ok()?;
    let rest = match hasher {
        0 => postcard::take_from_bytes::<u64>(rest).ok()?.1,
        _ => rest.get(16..)?,
    };
    let from_arrays = match version {
        1 => postcard::take_from_bytes::<Rest1>(rest).ok()?.1,
        _ => postcard::take_from_bytes::<Rest2<'_>>(rest).ok()?.1,
    };
    let (arrays, from_checksum) = postcard::take_from_bytes::<Vec<&[u8]>>(from_arrays).ok()?;

    let header = &from_header[..from_header.len() - from_arrays.len()];
    let checksum = forgery::final_checksum(&forgery::head(version, header), &arrays.concat());
    postcard::to_extend(&checksum, form[..form.len() - from_checksum.len()].to_vec()).ok()
}
